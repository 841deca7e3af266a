import { test } from "node:test";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { assert } from "../support/assert.ts";
import { assertEnginesMatchModel } from "./properties.ts";
import { RULES } from "./support.ts";

test("on random nets, every engine has the counts and values of a model that reduces in random order", async () => {
  const runs = [];
  for (let seed = 1000; seed < 1120; seed++) runs.push(await assertEnginesMatchModel(new SeededRandom(seed)));
  const finished = runs.filter(({ ending }) => ending === "value");
  assert(finished.length > runs.length / 2, `only ${finished.length} nets came to an end`);
  for (const rule of RULES) assert(finished.some(({ counts }) => counts[rule] > 100), `little use of ${rule}`);
});
