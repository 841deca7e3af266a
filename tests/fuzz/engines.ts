import { createRuntime, IrisError } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";

const CALLS = 24;
export const functions = { echo: (value) => value, later: (value) => Promise.resolve(value) };
export const limits = { steps: 20_000, allocBytes: 2 ** 22, timeMs: Infinity };

async function outcomeOf(plugin, args, limits) {
  try {
    return await plugin.run("main", args, { show: true, limits });
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    return { code: error.code, message: error.message, trace: error.trace, data: error.data };
  }
}

function tightLimits(random) {
  return random.pick([{ steps: random.below(120) }, { allocBytes: random.below(4000) }, { depth: random.below(9) }]);
}

/** The engines agree on value, error, trace, steps and bytes, whatever the compiler has guessed before. */
export async function compareEngines(random, { generateProgram, generateArguments, MODULES: modules }, engines) {
  const source = generateProgram(random);
  const load = (engine) => createRuntime({ engine, functions, limits, modules }).load(source);
  let args;
  try {
    const [reference, ...others] = await Promise.all(["interpreter", ...engines].map(load));
    for (let count = 0; count < CALLS; count++) {
      args = generateArguments(random, count > CALLS / 3 && random.chance(0.6));
      const tight = count > 4 && random.chance(0.25) ? tightLimits(random) : undefined;
      const expected = await outcomeOf(reference, args, tight);
      for (const other of others) assertEquals(await outcomeOf(other, args, tight), expected);
    }
  } catch (cause) {
    const shown = JSON.stringify(args, (_, value) => typeof value === "bigint" ? `${value}n` : value);
    throw new Error(`with ${shown}:\n${source}\n${cause.stack}`, { cause });
  }
}
