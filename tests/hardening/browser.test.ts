// The package, bundled for a browser, in a context that has only what a web page has.
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { ROOT, tempFolder } from "../support/harness.ts";
import { GUESTS } from "./guests.ts";

/** With nothing marked as external, an import of a `node:` module fails the build. */
const BUILD = `
  import { build } from "esbuild";
  import { bundle } from "./scripts/build/bundle.mjs";
  await bundle(process.argv[1]);
  await build({
    entryPoints: ["tests/hardening/hosts/page.js"],
    alias: { "iris-sandbox": process.argv[1] + "/mod.js" },
    define: { "import.meta.url": '"https://example.com/page.js"' },
    bundle: true, format: "esm", platform: "browser",
  });`;

const NEEDS_A_HOST = "this needs Deno or Bun, and cannot be done in a browser";
const ALAN = `import "stdlib/alan.iris" as Alan
  let pure = (Alan.hashv "größe", Alan.dssetv "a" "b" ("é", 1.5), Alan.dsgetv "a" "b")
  let start = Alan.execop "true"
  let listen = Alan.http_listen 0`;

const WEB = {
  AbortController,
  AbortSignal,
  TextDecoder,
  TextEncoder,
  URL,
  atob,
  clearTimeout,
  performance,
  setTimeout,
};

test("pure plugins load and run in a browser", async () => {
  using folder = tempFolder();
  const options = { cwd: ROOT, encoding: "utf8", maxBuffer: 2 ** 24 };
  const { status, stdout, stderr } = spawnSync("node", ["--input-type=module", "-e", BUILD, folder.path], options);
  assertEquals(status, 0, stderr);

  const guests = ["iris", "iv", "aga", "rev"].map((extension) => ({
    name: `guest.${extension}`,
    ...GUESTS[extension],
  }));
  const page = `(async (guests) => { "use strict"; ${stdout} })(${JSON.stringify(guests)})`;
  let results;
  await runInNewContext(page, {
    ...WEB,
    alanSource: ALAN,
    report: (found) => results = JSON.parse(JSON.stringify(found)),
  });

  const value = [5_000_050_000, 42, { tag: "Ok", value: { a: [1, true] } }];
  assertEquals(results, {
    hostNames: [],
    interpreter: value,
    compiler: value,
    aborted: "Aborted: the host aborted the call",
    hash: await (await createRuntime().load("let rec spin n = spin (n + 1)")).hash(),
    isSound: true,
    file: `IoError: cannot read a.iris: ${NEEDS_A_HOST}`,
    tool: "TypeError: `half`: input must be multiple of 2",
    hasCard: true,
    alan: {
      pure: await (await createRuntime().load(ALAN)).call("pure", [], { show: true }),
      denied: "PermissionDenied",
      start: [127, "", `cannot run "true": ${NEEDS_A_HOST}`],
      listen: `IoError: cannot start an HTTP server: ${NEEDS_A_HOST}`,
    },
    guests: guests.map(({ value }) => value),
  });
});
