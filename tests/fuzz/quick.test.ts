import { test } from "node:test";
import { runCase, targetNames } from "./cases.ts";

const CASES = 100;

for (const name of targetNames) {
  test(`${CASES} seeded cases of ${name}`, async () => {
    for (let seed = 1; seed <= CASES; seed++) await runCase(name, seed);
  });
}
