import { Call } from "../../sandbox/call.ts";
import { canGenerateCode } from "../../sandbox/codegen.ts";
import { clip, counted, IrisError } from "../../sandbox/errors.ts";
import { type Plan, plansOf } from "../boundary/pruning/plan.ts";
import { readPruned } from "../boundary/pruning/reading.ts";
import { keepsInts, type ResultWriter, resultWriterFor } from "../boundary/result-writer.ts";
import { closureOf } from "../engine/code/linearize.ts";
import { evaluateConstant, knownConstant } from "../engine/interpreter/constants.ts";
import { evaluate, evaluateDriver, evaluateFew } from "../engine/interpreter/fiber.ts";
import { asGuestError } from "../engine/interpreter/frame.ts";
import { Binding } from "../graph/binding.ts";
import type { Driver } from "../graph/driver.ts";
import type { Boundary, ExportRules, ValueLabel } from "../graph/primitive-table.ts";
import { partsOf } from "../syntax/functions.ts";
import type { Pattern } from "../syntax/tree.ts";
import { type CallShapes, NO_SHAPES, type Shape } from "../values/shape.ts";
import { Closure, isCallable, parameterCount, type Value } from "../values/value.ts";
import { type GeneratedEntry, generatedEntryOf, type WholeImporter } from "./generated-entry.ts";

export interface IrisCallOptions {
  /** Gives an IRIS result as the text that `iris run` prints, or `null` for Unit. */
  readonly show?: boolean;
}

/** The calls after which an entry is generated. */
const HOT = { auto: 300, compiler: 1 };
/** Reading this much by a plan counts as one more call. */
const BYTES_LIKE_A_CALL = 512;
const LONG_LIST = 1000;
const MOST_RESULT_WRITERS = 4;

const shapesOf = (binding: Binding, count: number): CallShapes => binding.signature?.forCall(count) ?? NO_SHAPES;

/** A function that the host calls. Its values cross as the edition that it is written in has it. */
export class Entry implements WholeImporter {
  readonly #boundary: Boundary;
  readonly #isStrict: boolean;
  /** For messages. */
  readonly #labels: readonly ValueLabel[];
  readonly #closure: Closure;
  /** For a call with all its arguments. */
  readonly #shapes: CallShapes;
  /** Whether an Int result leaves as it is. */
  readonly #keepsInts: boolean;
  /** Whether 0 and 1 leave as Bools, as edition 1's comparisons must. */
  readonly #givesFlags: boolean;
  #heat = 0;
  #generated: GeneratedEntry | undefined = undefined;
  #writeResult: ResultWriter | undefined = undefined;
  #writersLeft = MOST_RESULT_WRITERS;
  /** Counts the results that a further writer might have served. */
  #resultHeat = 0;

  constructor(readonly binding: Binding, private readonly resultRules?: ExportRules) {
    const { primitives } = binding.origin;
    this.#boundary = primitives.boundary;
    this.#isStrict = primitives.edition === 2;
    this.#labels = this.#isStrict
      ? parametersOf(binding).map((param, index) => param.kind === "variable" ? param.name : index + 1)
      : [];
    this.#closure = closureOf(binding);
    const { result } = this.#shapes = shapesOf(binding, binding.arity);
    this.#givesFlags = !this.#isStrict && result?.kind === "bool";
    this.#keepsInts = this.#isStrict ? keepsInts(result) && resultRules === undefined : !this.#givesFlags;
  }

  invoke(call: Call, args: readonly unknown[], options: IrisCallOptions): unknown {
    const { arity } = this.binding;
    if (args.length !== arity || arity === 0) {
      if (args.length < arity && this.#isStrict) this.#refuseFewer(args.length);
      if (args.length >= arity) return this.#invokeCurried(call, args, options);
    }
    const generated = this.#generated;
    const value = generated === undefined ? this.#enter(call, args, arity) : generated.run(this, call, args);
    const isPlain = typeof value === "number" ? this.#keepsInts : typeof value === "boolean";
    if (options.show !== true) {
      if (isPlain) return value;
      if (this.#givesFlags && (value === 0 || value === 1)) return value === 1;
    }
    return this.#leave(call, value, options);
  }

  #leave(call: Call, value: Value | Promise<Value>, options: IrisCallOptions): unknown {
    if (value instanceof Promise) return this.#leaveLater(call, value, options);
    const isHot = this.#generated !== undefined && options.show !== true && this.resultRules === undefined;
    const written = isHot && typeof value === "object" ? this.#written(call, value) : undefined;
    return written ?? this.#exportResult(call, value, this.#shapes.result, options);
  }

  #written(call: Call, value: Value): object | undefined {
    try {
      const written = this.#writeResult?.(call, value);
      if (written !== undefined || this.#writersLeft === 0) return written;
      if (++this.#resultHeat < (call.sandbox.host.engine === "compiler" ? HOT.compiler : HOT.auto)) return undefined;
      this.#resultHeat = 0;
      const writer = resultWriterFor(value, this.#shapes.result, this.binding.origin.primitives, this.#writeResult);
      if (writer === undefined) return undefined;
      this.#writersLeft--;
      this.#writeResult = writer;
      return writer(call, value);
    } catch (thrown) {
      throw asGuestError(thrown);
    }
  }

  #leaveLater(call: Call, value: Promise<Value>, options: IrisCallOptions): Promise<unknown> {
    return value.then((settled) => this.#leave(call, settled, options));
  }

  #wrongCount(wanted: number, given: number): IrisError {
    const message = `\`${clip(this.binding.name)}\` takes ${counted(wanted, "argument")}, but it was given ${given}`;
    return new IrisError("TypeError", message);
  }

  /** A parameter that is written `()` or `_` says that it wants nothing. */
  #refuseFewer(given: number): void {
    const missing = parametersOf(this.binding).slice(given);
    if (missing.length > 0 && missing.every(({ kind }) => kind === "unit" || kind === "wildcard")) return;
    throw this.#wrongCount(this.binding.arity, given);
  }

  /** A missing argument is Unit. */
  importWhole(call: Call, input: unknown, index: number, { parameters }: CallShapes = this.#shapes): Value {
    const shape = index < parameters.length ? parameters[index] : undefined;
    if (shape === undefined && Number.isSafeInteger(input)) return (input as number) + 0;
    return this.#boundary.fromHost(call, input, shape, index < this.#labels.length ? this.#labels[index] : index + 1);
  }

  #importArgument(call: Call, input: unknown, index: number): Value {
    if (typeof input !== "object" || input === null) return this.importWhole(call, input, index);
    const plan = this.#withPlans((plans) => plans[index]);
    if (plan.kind === "whole") return this.importWhole(call, input, index);
    const { allocBytes } = call;
    const pruned = readPruned(call, this.#boundary, plan, input);
    this.#heat += Math.floor((call.allocBytes - allocBytes) / BYTES_LIKE_A_CALL);
    return pruned === undefined ? this.importWhole(call, input, index) : pruned;
  }

  /** Working them out takes room on the host's stack. */
  #withPlans<T>(use: (plans: readonly Plan[]) => T): T {
    try {
      return use(plansOf(this.binding, this.#shapes));
    } catch (thrown) {
      throw asGuestError(thrown);
    }
  }

  /** The usual counts are spelt out: making and spreading a list of arguments would take as long as a small call. */
  #enter(call: Call, args: readonly unknown[], arity: number): Value | Promise<Value> {
    const { engine } = call.sandbox.host;
    if (engine !== "interpreter" && canGenerateCode() && (this.#heat++ >= HOT[engine] || this.#plansLongList(args))) {
      this.#generated = this.#withPlans((plans) => generatedEntryOf(this.binding, plans));
      return this.#generated.run(this, call, args);
    }
    if (arity > 3) return this.#enterWithMany(call, args, arity);
    const first = this.#importArgument(call, args[0], 0);
    const second = arity > 1 ? this.#importArgument(call, args[1], 1) : null;
    const third = arity > 2 ? this.#importArgument(call, args[2], 2) : null;
    return evaluateFew(call, this.#closure, first, second, third);
  }

  #enterWithMany(call: Call, args: readonly unknown[], length: number): Value | Promise<Value> {
    const values = Array.from({ length }, (_, index) => this.#importArgument(call, args[index], index));
    return evaluate(call, this.#closure, values);
  }

  /** Then one call is enough to pay for generating. */
  #plansLongList(args: readonly unknown[]): boolean {
    return args.some((arg, index) => {
      if (!Array.isArray(arg) || arg.length < LONG_LIST) return false;
      const plan = this.#withPlans((plans) => plans[index]);
      return plan.kind === "list" && (arg.length < plan.tooLong || plan.item.kind === "record");
    });
  }

  #exportResult(call: Call, value: Value, shape: Shape | undefined, options: IrisCallOptions): unknown {
    try {
      if (options.show !== true) return this.#boundary.toHost(call, value, shape, this.resultRules);
      return value === null ? null : this.#boundary.display(call, value, shape);
    } catch (thrown) {
      throw asGuestError(thrown);
    }
  }

  /** Reads a constant or calls a function, and passes further arguments on for as long as the result is a function. */
  *#applyCurried(call: Call, args: readonly unknown[], progress: { used: number }): Driver {
    const { binding } = this;
    const shapes = shapesOf(binding, Math.max(args.length, binding.arity));
    if (this.#isStrict && binding.arity > 0 && !mayGiveFunction(binding)) {
      throw this.#wrongCount(binding.arity, args.length);
    }
    let value = binding.arity > 0 ? closureOf(binding) : knownConstant(call, binding);
    if (value === undefined) value = yield* evaluateConstant(call, binding);
    while (isCallable(value) && progress.used < args.length) {
      const count = parameterCount(value);
      if (this.#isStrict && progress.used + count > args.length) {
        throw this.#wrongCount(progress.used + count, args.length);
      }
      const positions = Array.from({ length: count }, (_, index) => progress.used + index);
      value = yield { callee: value, args: positions.map((at) => this.importWhole(call, args[at], at, shapes)) };
      progress.used += count;
    }
    if (this.#isStrict && progress.used < args.length) throw this.#wrongCount(progress.used, args.length);
    return value;
  }

  #invokeCurried(call: Call, args: readonly unknown[], options: IrisCallOptions): unknown {
    const progress = { used: 0 };
    const finish = (value: Value): unknown =>
      this.#exportResult(call, value, shapesOf(this.binding, progress.used).result, options);
    const value = evaluateDriver(call, this.#applyCurried(call, args, progress));
    return value instanceof Promise ? value.then(finish) : finish(value);
  }
}

export function parametersOf({ declaration }: Binding): readonly Pattern[] {
  return declaration !== undefined && "params" in declaration ? partsOf(declaration).params : [];
}

/** Only what is written counts, so that a call with too many arguments is refused before it has any effect. */
function mayGiveFunction(binding: Binding): boolean {
  const { arity } = binding;
  return closureOf(binding).code.parameterCount > arity || shapesOf(binding, arity).result?.kind === "function";
}
