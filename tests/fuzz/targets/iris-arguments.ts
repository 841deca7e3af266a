// Copying only what a rule reads gives what copying everything does, and costs the same on every engine.
import { inspect } from "node:util";
import { createRuntime, IrisError } from "../../../mod.ts";
import { assert, assertEquals } from "../../support/assert.ts";
import { annotationOf, generateType, generateUse, generateValue, MODULES, PRELUDES, SUPPORT } from "../rules.ts";

const CALLS = 4;

async function outcomeOf(plugin, name, args, limits = undefined, show = true) {
  try {
    return await plugin.run(name, args, { show, limits });
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    return { code: error.code, message: error.message, trace: error.trace };
  }
}

export async function fuzz(random) {
  const edition = random.pick([1, 2, 2]);
  const type = generateType(random, edition);
  const annotation = random.chance(0.5) ? `: ${annotationOf(random, type)} -> Bool -> Any` : "";
  const uses = Array.from({ length: 1 + random.below(3) }, () => generateUse(random, edition, type, "x0"));
  const resultType = random.chance(0.3) ? "Any" : annotationOf(random, type);
  const numberType = () =>
    random.pick(["Any", "Int", "Float64", "Bool", ...(edition === 2 ? ["Decimal", "Int?"] : [])]);
  const reportType =
    `{ first: Any, a_rather_long_name_for_a_field: Bool, share: ${numberType()}, count: ${numberType()} }`;
  // Putting the argument into a tuple makes all of it needed.
  const source = `${PRELUDES[edition]}\n${SUPPORT}
let rule x0 flag ${annotation} = (0, ${uses.join(",\n  ")})
let pruned x flag ${annotation} = rule x flag
let whole x flag ${annotation} = let unused = (x, x) in rule x flag
let echo x flag : ${random.chance(0.5) ? "Any" : annotationOf(random, type)} -> Bool -> ${resultType} = x
let report x0 flag : Any -> Bool -> ${edition === 2 && random.chance(0.5) ? "Any" : reportType} =
  { first = ${uses[0]}, a_rather_long_name_for_a_field = flag, share = if flag then -0.0 else 0.5, count = 1 }`;
  const giver = random.pick(["echo", "report"]);
  let args;
  try {
    const load = (engine) => createRuntime({ edition, engine, modules: MODULES }).load(source);
    const [interpreted, compiled] = [await load("interpreter"), await load("compiler")];
    for (let count = 0; count < CALLS; count++) {
      // A hidden field that is only checked may stop being an error.
      const mayHide = edition === 1 || annotation === "";
      args = [generateValue(random, type, { oddness: random.pick([0, 0.03, 0.15]), mayHide }), random.chance(0.5)];
      const whole = await outcomeOf(interpreted, "whole", args);
      const pruned = await outcomeOf(interpreted, "pruned", args);
      assertEquals({ ...pruned, usage: undefined }, { ...whole, usage: undefined });
      if (edition === 1 && pruned.usage) assert(pruned.usage.steps <= whole.usage.steps);
      assertEquals(await outcomeOf(compiled, "pruned", args), pruned);
      const limits = random.pick([{ steps: random.below(20) }, { allocBytes: random.below(1500) }]);
      assertEquals(
        await outcomeOf(compiled, "pruned", args, limits),
        await outcomeOf(interpreted, "pruned", args, limits),
      );
      // A hot function's results are copied by code that is made for them.
      for (const bounds of [undefined, limits]) {
        const result = (plugin) => outcomeOf(plugin, giver, args, bounds, false);
        assertEquals(await result(compiled), await result(interpreted));
      }
    }
  } catch (cause) {
    throw new Error(`with ${inspect(args, { depth: 9 })}:\n${source}\n${cause.stack}`, { cause });
  }
}
