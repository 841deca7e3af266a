import { SeededRandom } from "../../lib/sandbox/random.ts";
import { IrisError } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { ENGINES } from "../support/harness.ts";
import { generateProgram, programText } from "./generate.ts";
import { Fault, Model } from "./model.ts";
import { load, loadWarm, RULES } from "./support.ts";

const TRIAL_TURNS = 600;
const TURNS = 60_000;
/** A turn of the model that only turns a call round is not a step. */
const FEWEST_STEPS = TURNS / 20;

function modelled(nets, random, turns) {
  const model = new Model(nets);
  try {
    return { model, ending: model.run(random, turns) ? "value" : "unfinished" };
  } catch (thrown) {
    if (thrown instanceof Fault) return { model, ending: "fault" };
    throw thrown;
  }
}

/** Most random nets fault or never end, which shows little, so this prefers one that survives a short trial. */
function chooseProgram(random) {
  const rounds = random.pick([0, 0, 3, 40, 150, 1200]);
  while (true) {
    const seed = random.uint32();
    const trial = modelled(generateProgram(new SeededRandom(seed), Math.min(rounds, 3)), random, TRIAL_TURNS);
    if (trial.ending === "value" || random.chance(0.01)) return generateProgram(new SeededRandom(seed), rounds);
  }
}

const inAnyOrder = (seen) => seen.map((operands) => operands.map((n) => Object.is(n, -0) ? "-0" : n).join()).sort();

/**
 * Runs a random program on each engine, twice, since the second call meets the code that the first one taught.
 * Which of several faults comes first depends on the order, but whether there is one does not. Gives the model's run.
 */
export async function assertEnginesMatchModel(random) {
  const nets = chooseProgram(random);
  const source = programText(nets);
  const { model, ending } = modelled(nets, random, TURNS);
  const steps = ending === "value" ? Object.values(model.counts).reduce((a, b) => a + b) : FEWEST_STEPS;
  const waits = random.chance(0.2);
  for (const engine of random.chance(0.2) ? [...ENGINES, "auto"] : ENGINES) {
    const seen = [];
    const see = (...operands) => (seen.push(operands), waits ? Promise.resolve() : undefined);
    const options = { engine, functions: { see }, limits: { steps, timeMs: 60_000 } };
    const plugin = await (engine === "auto" ? loadWarm : load)(source, options);
    for (let round = 0; round < 2; round++) {
      seen.length = 0;
      const result = await plugin.run().catch((thrown) => thrown);
      const context = `on ${engine}, where the model's run is ${ending}, got ${result.stack ?? "a value"}\n${source}`;
      if (ending !== "value") {
        const expected = ["TypeError", "DivisionByZero", "StepLimit"];
        assert(result instanceof IrisError && expected.includes(result.code), context);
        continue;
      }
      assert(!(result instanceof Error), context);
      const counts = RULES.map((rule) => result.usage.details[rule]);
      assertEquals(counts, Object.values(model.counts), `the counts are ${counts} ${context}`);
      assertEquals(result.usage.steps, steps, context);
      assertEquals(inAnyOrder(seen), inAnyOrder(model.seen), `other values were seen ${context}`);
    }
  }
  return { counts: model.counts, ending };
}
