import { test } from "node:test";
import { assert, assertEquals } from "../support/assert.ts";
import { checkCycles, checkHungryGuests } from "./soak.ts";
import { heapCap, runHost } from "./support.ts";

const SAMPLE = "^(floats|strings|bytes|one list|wide frames|recursion|a list|a doubled string)\\.";

for (const run of [["auto", "default", 512], ["compiler", "lifted", 512], ["interpreter", "lifted", 256]]) {
  test(`hungry guests end in MemoryLimit, and the next plugin runs (${run.join(", ")} MB)`, () => {
    const languages = checkHungryGuests(...run, SAMPLE).map((name) => name.split(".")[1]);
    assertEquals(new Set(languages), new Set(["iris", "iv", "aga", "rev"]));
  });
}

test("after 5,000 cycles of load, call and close nothing has built up, and the process ends by itself", () => {
  assertEquals(checkCycles(5000).at(-1).cycles, 5000);
});

test("neither many waiting calls nor slices of large strings fill a 256 MB heap", () => {
  const { ends, slices, residentMb } = runHost("tenants.ts", [], heapCap(256));
  assertEquals(ends, [120_000, "MemoryLimit"]);
  assertEquals(slices, ["x".repeat(40), "x".repeat(40)]);
  assert(residentMb < 700, `the process holds ${residentMb} MB`);
});
