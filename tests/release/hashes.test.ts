import { readdirSync } from "node:fs";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { runCli } from "../support/harness.ts";
import { fixture, readText } from "./support.ts";

/** The lines of `iris hash --definitions` by file: the module's own, and then one for each definition. */
const linesByFile = (output) => Map.groupBy(output.trim().split("\n"), (line) => / {2}([^:]+)/.exec(line)?.[1]);

const released = linesByFile(readText("hashes.txt"));
const files = [...released.keys()];

let printed;
function printedNow() {
  printed ??= runCli(["hash", "--definitions", "--store", fixture("store"), ...files], { cwd: fixture("sources") });
  assertEquals(printed.stderr, "");
  return linesByFile(printed.stdout);
}

test("every source has its hashes", () => {
  assertEquals(readdirSync(fixture("sources")).filter((name) => name.endsWith(".iris")).sort(), files);
});

for (const [file, lines] of released) {
  test(`${file} keeps its hash, and loads under it as a pin`, async () => {
    const [pin] = lines[0].split(" ");
    await using runtime = createRuntime({ store: fixture("store") });
    assertEquals(await (await runtime.loadFile(fixture("sources", file))).hash(), pin);
    await runtime.loadFile(fixture("sources", file), { pin });
  });

  test(`iris hash prints the same for ${file} and each of its graphs`, () => {
    assertEquals(printedNow().get(file), lines);
  });
}
