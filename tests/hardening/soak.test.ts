import { test } from "node:test";
import { assert, assertEquals } from "../support/assert.ts";
import { checkCycles, checkHungryGuests } from "./soak.ts";
import { heapCap, runHost } from "./support.ts";

// The `soak` benchmark runs every guest in every way. Here each way gets a share of them.
const SAMPLES = [
  ["auto", "default", 512, "floats|bytes|a doubled string"],
  ["compiler", "lifted", 512, "strings|one list|recursion"],
  ["interpreter", "lifted", 256, "wide frames|a list|one list"],
];

test("hungry guests in every language end in MemoryLimit, and the next plugin runs", () => {
  const names = SAMPLES.flatMap(([engine, budget, heapMb, guests]) =>
    checkHungryGuests(engine, budget, heapMb, `^(${guests})\\.`)
  );
  assertEquals(new Set(names.map((name) => name.split(".")[1])), new Set(["iris", "iv", "aga", "rev"]));
});

test("after 5,000 cycles of load, call and close nothing has built up, and the process ends by itself", () => {
  assertEquals(checkCycles(5000).at(-1).cycles, 5000);
});

test("neither many waiting calls nor slices of large strings fill a 256 MB heap", () => {
  const { ends, slices, residentMb } = runHost("tenants.ts", [], heapCap(256));
  assertEquals(ends, [120_000, "MemoryLimit"]);
  assertEquals(slices, ["x".repeat(40), "x".repeat(40)]);
  assert(residentMb < 700, `the process holds ${residentMb} MB`);
});
