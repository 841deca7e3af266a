// Follows a page as its reader would, one code block after another, in one folder.
//
//   A block whose first line is a comment with a file's name is saved as that file.
//   `console`  Each `$` line is run, and must print the lines under it. `…` stands for any text.
//   `ts`       Is run, and must print what the comments after its `console.log` calls say.
//   `iris`     Is a script with `-- expect:` comments, as in tests/scripts.
//   `sh`       Installs or builds, which tests cannot do. The scripts and the tarball that it names must be ours.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { assert, assertEquals } from "../support/assert.ts";
import { ENGINES, ROOT } from "../support/harness.ts";
import { checkScript } from "../support/scripts.ts";

const FENCE = /^```(\w*)\n(.*?)^```$/gms;
const FILE_NAME = /^(?:--|\/\/) ([\w./-]+\.\w+)\n/;

export function blocksOf(page) {
  const text = readFileSync(join(ROOT, page), "utf8");
  return [...text.matchAll(FENCE)].map(({ 1: language, 2: code, index }) => {
    return { language, code, place: `${page}:${text.slice(0, index).split("\n").length}` };
  });
}

/** Makes the checkout the installed package, and `bun` and `npx iris` run on whichever host runs the tests. */
export function installCheckout(folder) {
  const bin = join(folder, "node_modules/.bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(ROOT, join(folder, "node_modules/iris-sandbox"));
  const flags = process.versions.bun ? "" : `--quiet --no-check --config '${join(ROOT, "deno.json")}'`;
  const host = (permission) => `exec '${process.execPath}' run ${flags} ${process.versions.bun ? "" : permission}`;
  const command = (name, body) => writeFileSync(join(bin, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  command("bun", `${host("--allow-read")} "$@"`);
  command("npx", `test "$1" = iris || exit 127\nshift\n${host("-A")} '${join(ROOT, "lib/cli/main.ts")}' "$@"`);
}

function checkCommand(folder, command, expected) {
  const PATH = join(folder, "node_modules/.bin") + delimiter + process.env.PATH;
  const options = { cwd: folder, encoding: "utf8", timeout: 100_000, env: { ...process.env, PATH, NO_COLOR: "1" } };
  const { stdout, status } = spawnSync("sh", ["-c", `exec 2>&1\n${command}`], options);
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const pattern = new RegExp(`^${expected.trim().split("…").map(literal).join(".*")}$`, "s");
  assert(pattern.test(stdout.trim()), `\`${command}\` should print\n${expected}\nbut printed\n${stdout}`);
  assertEquals(status, /^ *error\[/m.test(expected) ? 1 : 0, `\`${command}\` exited with ${status}`);
}

function checkInstallation(code) {
  const { name, version, scripts } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const [tarball] of code.matchAll(/[\w.-]+\.tgz/g)) assertEquals(tarball, `${name}-${version}.tgz`);
  for (const [, script] of code.matchAll(/npm run (\w+)/g)) assert(script in scripts, `there is no script ${script}`);
  for (const line of code.trim().split("\n")) assert(/^(npm|mkdir) /.test(line), `use a console block for \`${line}\``);
}

function save(folder, name, code) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code);
  return path;
}

async function checkBlock(folder, { language, code }) {
  const [, name] = FILE_NAME.exec(code) ?? [];
  if (name !== undefined) return void save(folder, name, code);
  switch (language) {
    case "console":
      for (const [command, ...lines] of code.split(/^\$ /m).slice(1).map((entry) => entry.split("\n"))) {
        checkCommand(folder, command, lines.join("\n"));
      }
      return;
    case "ts": {
      const printed = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)$/gm)].map(([, line]) => line);
      save(folder, "example.ts", code);
      return checkCommand(folder, "bun example.ts", printed.join("\n"));
    }
    case "iris":
      for (const engine of ENGINES) await checkScript(save(folder, "example.iris", code), engine);
      return;
    case "sh":
      return checkInstallation(code);
    default:
      throw new Error(`a block marked "${language}" cannot be run`);
  }
}

export async function followPage(page, folder) {
  const blocks = blocksOf(page);
  assert(blocks.length > 0, `${page} has no code`);
  const failures = [];
  for (const block of blocks) {
    await checkBlock(folder, block).catch((error) => failures.push(`${block.place}: ${error.message}`));
  }
  assert(failures.length === 0, failures.join("\n\n"));
}
