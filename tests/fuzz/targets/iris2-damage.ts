import { createRuntime, IrisError } from "../../../mod.ts";
import { outcomeOf } from "../../programs/support.ts";
import { assert, assertEquals } from "../../support/assert.ts";
import { ENGINES } from "../../support/harness.ts";
import { generateArguments, generateProgram, MODULES as modules } from "../edition2/generate.ts";
import { functions, limits } from "../engines.ts";

const SPLINTERS = [...'()[]{}=|\\".,:?$_0d \né\0', "${", '"""', 'r"', "...", "?.", "??", "++", "//", "=>", "==="];
const WORDS = ["null", "try", "fail", "with", "edition", "Some", "List", "Int.x", "[]", "{}", "1.5d", "_"];

function damage(random, text) {
  const tokens = text.match(/\w+|./gs);
  const at = random.below(tokens.length);
  const other = random.pick([SPLINTERS, WORDS, tokens, tokens]);
  return tokens.toSpliced(at, random.below(3), random.pick(other)).join("");
}

/** Damaged source gives only IrisErrors, and if it loads, the engines agree on it. */
export async function fuzz(random) {
  const whole = generateProgram(random);
  for (let count = 0; count < 6; count++) {
    const source = damage(random, whole);
    const args = generateArguments(random, false);
    const outcomeOn = (engine) =>
      createRuntime({ engine, functions, limits, modules }).load(source).then(
        (plugin) => outcomeOf(plugin, "main", args),
        (error) => assert(error instanceof IrisError, error.stack),
      );
    try {
      assertEquals(...await Promise.all(ENGINES.map(outcomeOn)));
    } catch (cause) {
      throw new Error(`${source}\n${cause.stack}`, { cause });
    }
  }
}
