import { assembleAlan } from "../../../lib/alan/asm.ts";
import type { SeededRandom } from "../../../lib/sandbox/random.ts";
import { generateProgram } from "../../alan/generate.ts";
import { modelOutput } from "../../alan/model.ts";
import { outcomeOf } from "../../alan/properties.ts";
import { assertEquals, assertThrows } from "../../support/assert.ts";

/** Both engines and both formats agree with each other, and with a model that copies frames. */
export async function fuzz(random: SeededRandom): Promise<void> {
  const source = generateProgram(random);
  const outcome = await outcomeOf(source, "interpreter");
  if (outcome.error === "MemoryLimit") return;
  assertEquals(await outcomeOf(source, "compiler"), outcome);
  const binary = await outcomeOf(assembleAlan("test.aga", source), "auto");
  assertEquals({ ...binary, places: undefined }, { ...outcome, places: undefined });
  if (outcome.error === undefined) assertEquals(modelOutput(source), outcome.output);
  else if (outcome.error !== "StepLimit") assertEquals(assertThrows(() => modelOutput(source)).code, outcome.error);
}
