import { createRuntime, float, IrisError } from "../../../mod.ts";
import { assert } from "../../support/assert.ts";

const INTS = [0, 1, -1, 7, 40, 2 ** 31, 2 ** 53 - 1, 2n ** 63n - 1n, -(2n ** 63n)];
const STRINGS = ["", "a", "a b,c", "né😀 😀", '"\\\n', "12", "x".repeat(300)];
const some = (random, draw) => Array.from({ length: random.below(4) }, () => draw(random));
const int = (random) => random.chance(0.7) ? random.below(9) : random.pick(INTS);
const string = (random) => random.pick(STRINGS);
const DRAWS = [
  int,
  int,
  string,
  (random) => random.chance(0.5),
  (random) => float(random.pick([0, -0, 1.5, 1e300, NaN, Infinity])),
  (random) => some(random, int),
  (random) => some(random, string),
  (random) => [int(random), string(random)],
  (random) => random.pick([null, { a: 1 }, [[1]], 2.5, 3, "a"]),
];

let plugin;

/** Whatever the cases, a search gives a Program that can be printed, or refuses the cases, or meets a limit. */
export async function fuzz(random) {
  const limits = { steps: 150_000, timeMs: Infinity };
  plugin ??= await createRuntime({ limits }).load("let evolve cases = evolve_subprogram cases 1 0");
  const inputs = some(random, () => random.pick(DRAWS));
  const result = random.pick(DRAWS);
  const echoes = inputs.length > 0 && random.chance(0.3);
  const cases = Array.from({ length: 1 + random.below(5) }, () => {
    const args = inputs.map((draw) => draw(random));
    return [args, echoes ? args[0] : result(random)];
  });
  try {
    assert((await plugin.call("evolve", [cases])).toSource().startsWith("let evolved"));
  } catch (error) {
    if (error instanceof IrisError && (error.code === "StepLimit" || error.message.includes("expected results"))) {
      return;
    }
    const shown = JSON.stringify(cases, (_, value) => typeof value === "bigint" ? `${value}n` : value);
    throw new Error(`with ${shown}:\n${error.stack}`, { cause: error });
  }
}
