// The way into a hot function that takes objects. Reading them and calling it are one piece of JavaScript, which the
// host can optimise as a whole.
import { Call } from "../../sandbox/call.ts";
import { generate } from "../../sandbox/codegen.ts";
import { getOrCreate } from "../../sandbox/get-or-create.ts";
import type { Plan } from "../boundary/pruning/plan.ts";
import { ReaderWriter } from "../boundary/pruning/reader-text.ts";
import { Reading, throwIfLimit } from "../boundary/pruning/reading.ts";
import { closureOf } from "../engine/code/linearize.ts";
import { evaluate, takeOver } from "../engine/interpreter/fiber.ts";
import { NATIVE_STACK } from "../engine/interpreter/machine.ts";
import { Binding } from "../graph/binding.ts";
import type { Value } from "../values/value.ts";

export interface WholeImporter {
  importWhole(call: Call, input: unknown, index: number): Value;
}

export type GeneratedEntry = (importer: WholeImporter, call: Call, args: readonly unknown[]) => Value | Promise<Value>;

function argumentText(writer: ReaderWriter, plan: Plan, index: number): string {
  const whole = `a${index} = importer.importWhole(call, item, ${index});`;
  if (plan.kind === "whole") return whole;
  return `if (typeof item !== "object" || item === null) ${whole}
else try {
const reading = new Reading(call, boundary, item);
${writer.convert(plan, `a${index}`)}
reading.finish();
} catch (thrown) {
throwIfLimit(thrown);
${whole}
}`;
}

function generateEntry(binding: Binding, plans: readonly Plan[]): GeneratedEntry {
  const writer = new ReaderWriter();
  const reads = plans.map((plan, index) => `{\nconst item = args[${index}];\n${argumentText(writer, plan, index)}\n}`);
  const values = plans.map((_, index) => `a${index}`).join(", ");
  const text = `${writer.memory}
return function (importer, call, args) {
let ${values};
${reads.join("\n")}
if (code.stackNeed > ${NATIVE_STACK} || call.limits.depth < ${NATIVE_STACK}) return evaluate(call, closure, [${values}]);
try {
return code.entry(call, ${NATIVE_STACK}, closure, ${values});
} catch (thrown) {
return takeOver(call, thrown);
}
};`;
  const closure = closureOf(binding);
  const { boundary } = binding.origin.primitives;
  const support = { boundary, closure, code: closure.code, evaluate, Reading, takeOver, throwIfLimit };
  return generate(text, { ...writer.constants, ...support });
}

const known = new WeakMap<Binding, GeneratedEntry>();

/** Every load of the same source shares it. */
export const generatedEntryOf = (binding: Binding, plans: readonly Plan[]): GeneratedEntry =>
  getOrCreate(known, binding, () => generateEntry(binding, plans));
