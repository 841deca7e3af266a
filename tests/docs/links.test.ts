import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { assertEquals } from "../support/assert.ts";
import { ROOT } from "../support/harness.ts";

const manual = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`);
const proseOf = (path) => readFileSync(path, "utf8").replace(/^```.*?^```$/gms, "");
const anchorOf = (heading) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-");
const anchorsOf = (path) => [...proseOf(path).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => anchorOf(heading));
const linksOf = (page) =>
  [...proseOf(join(ROOT, page)).replace(/`[^`\n]*`/g, "").matchAll(/\]\(([^):]+)\)/g)].map(([, link]) => link);

function leadsSomewhere(page, link) {
  const [file, anchor] = link.split("#");
  const path = file === "" ? join(ROOT, page) : join(ROOT, dirname(page), file);
  return existsSync(path) && (anchor === undefined || anchorsOf(path).includes(anchor));
}

test("every link within the project leads to a file and a heading", () => {
  const broken = ["README.md", ...manual].flatMap((page) =>
    linksOf(page).filter((link) => !leadsSomewhere(page, link)).map((link) => `${page}: ${link}`)
  );
  assertEquals(broken, []);
});

test("the README lists every page", () => {
  assertEquals(manual.filter((page) => !linksOf("README.md").includes(page)), []);
});
