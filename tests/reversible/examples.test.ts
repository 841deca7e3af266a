import { join } from "node:path";
import { test } from "node:test";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, ROOT, runScript } from "../support/harness.ts";
import { CODEC, load, REVERSE } from "./support.ts";

const example = (name) => join(ROOT, "examples/reversible", name);

function runLengths(row) {
  const runs = row.length > 0 ? [0] : [];
  row.forEach((pixel, index) => {
    if (pixel === (row[index - 1] ?? false)) runs[runs.length - 1]++;
    else runs.push(1);
  });
  return runs;
}

function randomRow(length) {
  const random = new SeededRandom(1);
  let pixel = false;
  return Array.from({ length }, () => pixel = random.chance(0.1) ? !pixel : pixel);
}

test("the codec gives the run lengths of every short row, and the row from them", async () => {
  const codec = await load(CODEC);
  for (let bits = 1; bits < 256; bits++) {
    const row = [...bits.toString(2).slice(1)].map((digit) => digit === "1");
    assertEquals(codec.callSync("encode", [row]), runLengths(row));
    assertEquals(codec.callSync("encode", [runLengths(row)], REVERSE), row);
  }
});

test("the codec refuses lengths that no row has", async () => {
  const codec = await load(CODEC);
  for (const runs of [[0], [2, 0], [1, 0, 1]]) {
    await assertFails(() => codec.call("encode", [runs], REVERSE), "ERRFRAC");
  }
});

test("the codec round-trips 100,000 pixels in linear steps, within the default limits", async () => {
  const codec = await load(CODEC);
  const stepsFor = async (length) => {
    const row = randomRow(length);
    const encoded = await codec.run("encode", [row]);
    const decoded = await codec.run("encode", [encoded.value], REVERSE);
    assertEquals(encoded.value, runLengths(row));
    assertEquals(decoded.value, row);
    return encoded.usage.steps + decoded.usage.steps;
  };
  const growth = await stepsFor(100_000) / await stepsFor(10_000);
  assert(growth > 9.9 && growth < 10.1, `ten times the pixels took ${growth} times the steps`);
});

test("the arithmetic example adds and subtracts", async () => {
  const plugin = await createRuntime().loadFile(example("arithmetic.rev"));
  for (const n of [0, 1, 9]) {
    assertEquals(plugin.callSync("add", [[n, -4]]), [n, n - 4]);
    assertEquals(plugin.callSync("add", [[n, 4]], REVERSE), [n, 4 - n]);
  }
});

test("the host example prints the runs and the row", () => {
  assertEquals(runScript(example("host.ts")).stdout, "[4,6,2,3,5]\n....######..###.....\n");
});
