import { createRuntime, IrisError } from "../../../mod.ts";
import { generateArguments, generateProgram } from "../../iris/generate.ts";
import { assertEquals } from "../../support/assert.ts";

const CALLS = 24;
const functions = { echo: (value) => value, later: (value) => Promise.resolve(value) };

async function outcomeOf(plugin, args, limits) {
  try {
    return await plugin.run("main", args, { show: true, limits });
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    return { code: error.code, message: error.message, trace: error.trace };
  }
}

function tightLimits(random) {
  return random.pick([{ steps: random.below(120) }, { allocBytes: random.below(4000) }, { depth: random.below(9) }]);
}

/** The engines agree on value, error, trace, steps and bytes, whatever the compiler has guessed before. */
export async function fuzz(random) {
  const source = generateProgram(random);
  const limits = { steps: 20_000, allocBytes: 2 ** 22, timeMs: Infinity };
  const load = (engine) => createRuntime({ engine, functions, limits }).load(source);
  let args;
  try {
    const [reference, compiled] = await Promise.all([load("interpreter"), load("compiler")]);
    for (let count = 0; count < CALLS; count++) {
      args = generateArguments(random, count > CALLS / 3 && random.chance(0.6));
      const tight = count > 4 && random.chance(0.25) ? tightLimits(random) : undefined;
      assertEquals(await outcomeOf(compiled, args, tight), await outcomeOf(reference, args, tight));
    }
  } catch (cause) {
    const shown = JSON.stringify(args, (_, value) => typeof value === "bigint" ? `${value}n` : value);
    throw new Error(`with ${shown}:\n${source}\n${cause.stack}`, { cause });
  }
}
