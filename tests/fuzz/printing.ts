import { createRuntime } from "../../mod.ts";
import { essenceOf, isLimit, outcomeOf, printed } from "../programs/support.ts";
import { assertEquals } from "../support/assert.ts";
import { functions, limits } from "./engines.ts";

const CALLS = 6;

/** A compiled program, printed and loaded again, gives the same results. */
export async function comparePrinted(random, source, generateArguments) {
  await using runtime = createRuntime({ engine: "interpreter", functions, limits });
  const original = await runtime.load(source);
  let text;
  try {
    text = printed(original, "main");
    const copy = await runtime.load(text);
    for (let count = 0; count < CALLS; count++) {
      const args = generateArguments(random, count > 2);
      const outcomes = [await outcomeOf(copy, "main", args), await outcomeOf(original, "main", args)];
      if (!outcomes.some(isLimit)) assertEquals(...outcomes.map(essenceOf));
    }
  } catch (cause) {
    throw new Error(`${source}\nprinted as\n${text}\n${cause.stack}`, { cause });
  }
}
