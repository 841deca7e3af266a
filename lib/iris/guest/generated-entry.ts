// The way into a hot function. Reading its arguments and calling it are one piece of JavaScript, which the
// host can optimise as a whole.
import type { Call } from "../../sandbox/call.ts";
import { distinctText, generate } from "../../sandbox/codegen.ts";
import { getOrCreate } from "../../sandbox/get-or-create.ts";
import type { Plan } from "../boundary/pruning/plan.ts";
import { ReaderWriter } from "../boundary/pruning/reader-text.ts";
import { Reading, throwIfLimit } from "../boundary/pruning/reading.ts";
import { FLOAT, scalarCases } from "../boundary/pruning/scalars.ts";
import { codeOf } from "../engine/code/code.ts";
import { closureOf } from "../engine/code/linearize.ts";
import { UnpackedCode } from "../engine/compiler/unpacked.ts";
import { evaluate, evaluateFew, takeOver } from "../engine/interpreter/fiber.ts";
import { NATIVE_STACK } from "../engine/interpreter/machine.ts";
import type { Binding } from "../graph/binding.ts";
import type { Value } from "../values/value.ts";

export interface WholeImporter {
  importWhole(call: Call, input: unknown, index: number): Value;
}

export type GeneratedEntry = (importer: WholeImporter, call: Call, args: readonly unknown[]) => Value | Promise<Value>;

function argumentText(writer: ReaderWriter, plan: Plan, index: number): string {
  const whole = `a${index} = importer.importWhole(call, item, ${index});`;
  // An argument that is itself a float is free, so only these are the same as in a field.
  const scalars = scalarCases(plan.scalars.filter((scalar) => scalar !== FLOAT), `a${index}`);
  if (plan.kind === "whole") return scalars + whole;
  return `if (typeof item !== "object" || item === null) ${whole}
else try {
const reading = new Reading(call, boundary, item);
${writer.convert(plan, `a${index}`, true)}
reading.finish();
} catch (thrown) {
throwIfLimit(thrown);
${whole}
}`;
}

function evaluationText(values: readonly string[]): string {
  if (values.length > 3) return `evaluate(call, closure, [${values.join(", ")}])`;
  return `evaluateFew(call, closure, ${[...values, "null", "null"].slice(0, 3).join(", ")})`;
}

function generateEntry(binding: Binding, plans: readonly Plan[]): GeneratedEntry {
  const writer = new ReaderWriter();
  const reads = plans.map((plan, index) => `{\nconst item = args[${index}];\n${argumentText(writer, plan, index)}\n}`);
  const args = plans.map((_, index) => writer.unbuilt(`a${index}`));
  const parts = args.flatMap((arg) => arg.parts);
  const records = args.flatMap((arg) => arg.records);
  const text = `${writer.memory}
return function (importer, call, args) {
let ${[...records, ...parts].join(", ")};
${reads.join("\n")}
if (${
    records.map((record) => `${record} === undefined`).join(" && ") || "false"
  } && call.limits.depth >= ${NATIVE_STACK}) try {
if (unpacked.basis === code.entry) return unpacked.entry(${["call", NATIVE_STACK, "closure", ...parts].join(", ")});
unpacked.compileIfHot(call);
} catch (thrown) {
return takeOver(call, thrown);
}
return ${evaluationText(args.map(({ built }) => built))};
};`;
  const closure = closureOf(binding);
  const code = codeOf(closure);
  const unpacked = new UnpackedCode(code, args.map(({ packing }) => packing));
  const { boundary } = binding.origin.primitives;
  const support = { boundary, closure, code, evaluate, evaluateFew, Reading, takeOver, throwIfLimit, unpacked };
  return generate(distinctText(text), { ...writer.constants, ...support });
}

const known = new WeakMap<Binding, GeneratedEntry>();

/** Every load of the same source shares it. */
export const generatedEntryOf = (binding: Binding, plans: readonly Plan[]): GeneratedEntry =>
  getOrCreate(known, binding, () => generateEntry(binding, plans));
