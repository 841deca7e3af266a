import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { COMMANDS } from "../../lib/cli/commands.ts";
import { assert, assertEquals, assertMatch, assertStringIncludes } from "../support/assert.ts";
import { ROOT, runCli } from "../support/harness.ts";
import { HAS_TERMINAL, project } from "./support.ts";

const BOLD = "\x1b[1m";
const manual = readFileSync(join(ROOT, "docs/command-line.md"), "utf8");

test("the overview lists every command", () => {
  const { stdout, status } = runCli(["--help"]);
  assertEquals([stdout.match(/(?<=^ {2})\w+(?= {2})/gm), status], [Object.keys(COMMANDS), 0]);
  assertMatch(runCli(["--version"]).stdout, /^iris \d+\.\d+\.\d+\n$/);
});

for (const name of Object.keys(COMMANDS)) {
  test(`iris ${name} has help with an example, and the manual has it and its options`, () => {
    const { stdout, status } = runCli([name, "--help"]);
    assertEquals(status, 0);
    const [text, examples] = stdout.split("\nExamples:\n");
    assertStringIncludes(examples, `iris ${name}`);
    const options = text.split("\nOptions:\n")[1].match(/(?<=^ {2}(?:-\w, )?)--[\w-]+/gm);
    assert(manual.includes(`\`iris ${name}`), "the manual lacks the command");
    for (const option of options) assert(new RegExp(`\`${option}[\` ]`).test(manual), `the manual lacks ${option}`);
    for (const line of stdout.split("\n")) assert(line.length <= 100, `too wide: ${line}`);
  });
}

test("a pipe gets no colour unless FORCE_COLOR asks, and NO_COLOR wins", () => {
  const isColoured = (env) => runCli(["--help"], { env }).stdout.includes(BOLD);
  const settings = [{ NO_COLOR: "", FORCE_COLOR: "" }, { NO_COLOR: "", FORCE_COLOR: "1" }, { FORCE_COLOR: "1" }];
  assertEquals(settings.map(isColoured), [false, true, false]);
});

test("a terminal gets colour unless NO_COLOR is set or it is dumb", { skip: !HAS_TERMINAL }, async () => {
  using folder = project();
  const coloured = [];
  for (const env of [{ NO_COLOR: "" }, { NO_COLOR: "1" }, { NO_COLOR: "", TERM: "dumb" }]) {
    await using iris = folder.terminal(["run", "missing.iris"], { FORCE_COLOR: "", ...env });
    assertEquals(await iris.exit, 1);
    coloured.push(iris.raw().includes(BOLD));
  }
  assertEquals(coloured, [true, false, false]);
});
