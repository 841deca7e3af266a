// The way into a hot function. Reading its arguments and calling it are one piece of JavaScript, which the
// host can optimise as a whole. A first version learns where the keys are, and calls the function. A second relies on
// that, and has the function's code within it.
import type { Call } from "../../sandbox/call.ts";
import { distinctText, generate } from "../../sandbox/codegen.ts";
import { getOrCreate } from "../../sandbox/get-or-create.ts";
import type { Plan } from "../boundary/pruning/plan.ts";
import { ReaderWriter, type Unbuilt } from "../boundary/pruning/reader-text.ts";
import { Reading, throwIfLimit } from "../boundary/pruning/reading.ts";
import { scalarCases, SETTLE, SETTLE_INLINE, suitsArgument } from "../boundary/pruning/scalars.ts";
import { type Code, codeOf, type Entry } from "../engine/code/code.ts";
import { closureOf } from "../engine/code/linearize.ts";
import { compileUnpacked, type UnpackedCode } from "../engine/compiler/unpacked.ts";
import { evaluate, evaluateFew, takeOver } from "../engine/interpreter/fiber.ts";
import { NATIVE_STACK } from "../engine/interpreter/machine.ts";
import { asGuestError } from "../engine/interpreter/frame.ts";
import type { Binding } from "../graph/binding.ts";
import type { Closure, Value } from "../values/value.ts";

export interface WholeImporter {
  importWhole(call: Call, input: unknown, index: number): Value;
}

type Version = (importer: WholeImporter, call: Call, args: readonly unknown[]) => Value | Promise<Value>;

/** Calls of the first version, with the function compiled, before the second is made. */
const HOT = 1000;

function argumentText(writer: ReaderWriter, plan: Plan, index: number): string {
  const target = `argument${index}`;
  const whole = `${target} = importer.importWhole(call, item, ${index});`;
  if (plan.kind === "whole") {
    return `${scalarCases(plan.scalars.filter(suitsArgument), target)}${whole}\nif (debt > 0) { ${SETTLE_INLINE} }`;
  }
  return `if (typeof item !== "object" || item === null) ${whole}
else try {
const reading = new Reading(call, boundary, item);
${writer.convert(plan, target, true)}
${SETTLE_INLINE}
reading.finish();
} catch (thrown) {
throwIfLimit(thrown);
${SETTLE}
${whole}
}`;
}

function evaluationText(values: readonly string[]): string {
  if (values.length > 3) return `evaluate(call, closure, [${values.join(", ")}])`;
  return `evaluateFew(call, closure, ${[...values, "null", "null"].slice(0, 3).join(", ")})`;
}

/** The statements that read the arguments. */
interface Reads {
  readonly writer: ReaderWriter;
  readonly text: string;
  readonly args: readonly Unbuilt[];
  readonly parts: readonly string[];
  readonly records: readonly string[];
}

function readsOf(plans: readonly Plan[], places: number[]): Reads {
  const writer = new ReaderWriter(places);
  const reads = plans.map((plan, index) => `{\nconst item = args[${index}];\n${argumentText(writer, plan, index)}\n}`);
  const args = plans.map((_, index) => writer.unbuilt(`argument${index}`));
  const parts = args.flatMap((arg) => arg.parts);
  const records = args.flatMap((arg) => arg.records);
  const text = `let ${["debt = 0", ...records, ...parts].join(", ")};\n${reads.join("\n")}`;
  return { writer, text, args, parts, records };
}

export class GeneratedEntry {
  run: Version;
  readonly #first: Version;
  readonly #closure: Closure;
  readonly #code: Code;
  readonly #places: number[] = [];
  #heat = 0;
  /** The compiled function for which a second version was last made. */
  #basis: Entry | undefined = undefined;

  constructor(private readonly binding: Binding, private readonly plans: readonly Plan[]) {
    this.#closure = closureOf(binding);
    this.#code = codeOf(this.#closure);
    const reads = readsOf(plans, this.#places);
    const canImprove = reads.records.length > 0 || this.#places.length > 0;
    this.run = this.#first = this.#generate(reads, canImprove ? "entry.count(call);" : "");
  }

  /** For the first version. */
  count(call: Call): void {
    const code = this.#code;
    if (code.stackNeed === Infinity || code.entry === this.#basis) return;
    if (call.sandbox.host.engine !== "compiler" && this.#heat++ < HOT) return;
    try {
      this.run = this.#secondVersion(call);
    } catch (thrown) {
      throw asGuestError(thrown);
    }
    this.#heat = 0;
    this.#basis = code.entry;
  }

  /** For the second, once the function's code has been thrown away. */
  startAgain(): void {
    this.run = this.#first;
  }

  #secondVersion(call: Call): Version {
    const reads = readsOf(this.plans, this.#places);
    const { args, parts, records } = reads;
    const packings = args.map(({ packing }) => packing);
    const unpacked = records.length > 0
      ? compileUnpacked(call, this.#code, packings, parts, reads.text.length)
      : undefined;
    if (unpacked === undefined) return this.#generate(reads, "");
    const areUsual = records.map((record) => `${record} === undefined`).join(" && ");
    const text = `if (code.entry !== basis) entry.startAgain();
else if (${areUsual} && call.limits.depth >= ${NATIVE_STACK}) try {
${unpacked.statements}
} catch (thrown) {
return takeOver(call, thrown);
}`;
    return this.#generate(reads, text, unpacked);
  }

  #generate(reads: Reads, afterReading: string, unpacked?: UnpackedCode): Version {
    const text = `${reads.writer.declarations}${unpacked?.declarations ?? ""}
return function (importer, call, args) {
${reads.text}
${afterReading}
return ${evaluationText(reads.args.map(({ built }) => built))};
};`;
    const { boundary } = this.binding.origin.primitives;
    const code = this.#code;
    const known = { basis: code.entry, boundary, closure: this.#closure, code, entry: this };
    const support = { evaluate, evaluateFew, Reading, takeOver, throwIfLimit };
    return generate(distinctText(text), { ...unpacked?.constants, ...reads.writer.constants, ...known, ...support });
  }
}

const known = new WeakMap<Binding, GeneratedEntry>();

/** Every load of the same source shares it. */
export const generatedEntryOf = (binding: Binding, plans: readonly Plan[]): GeneratedEntry =>
  getOrCreate(known, binding, () => new GeneratedEntry(binding, plans));
