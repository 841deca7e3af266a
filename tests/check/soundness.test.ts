import { test } from "node:test";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { fuzz } from "../fuzz/targets/iris-check.ts";

test("inferred types cover the values of generated programs, and checking always ends", async () => {
  const random = new SeededRandom(6);
  for (let round = 0; round < 1000; round++) await fuzz(random);
});
