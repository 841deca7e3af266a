import type { Call } from "../../sandbox/call.ts";
import { clip, counted, IrisError } from "../../sandbox/errors.ts";
import { type ArgumentReaders, argumentReadersOf } from "../boundary/pruning/argument-reader.ts";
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

export interface IrisCallOptions {
  /** Gives an IRIS result as the text that `iris run` prints, or `null` for Unit. */
  readonly show?: boolean;
}

const shapesOf = (binding: Binding, count: number): CallShapes => binding.signature?.forCall(count) ?? NO_SHAPES;

/** A function that the host calls. Its values cross as the edition that it is written in has it. */
export class Entry {
  readonly #boundary: Boundary;
  readonly #isStrict: boolean;
  /** For messages. */
  readonly #labels: readonly ValueLabel[];
  readonly #closure: Closure;
  /** For a call with all its arguments. */
  readonly #shapes: CallShapes;
  /** Whether an Int result leaves as it is. */
  readonly #keepsInts: boolean;
  /** Worked out when the first object is passed. */
  #readers: ArgumentReaders | undefined = undefined;

  constructor(readonly binding: Binding, private readonly resultRules?: ExportRules) {
    const { primitives } = binding.origin;
    this.#boundary = primitives.boundary;
    this.#isStrict = primitives.edition === 2;
    this.#labels = this.#isStrict
      ? parametersOf(binding).map((param, index) => param.kind === "variable" ? param.name : index + 1)
      : [];
    this.#closure = closureOf(binding);
    const { result } = this.#shapes = shapesOf(binding, binding.arity);
    this.#keepsInts = result === undefined ||
      (this.#isStrict ? result.kind === "plain" && result.name === "Int" : result.kind !== "bool");
  }

  invoke(call: Call, args: readonly unknown[], options: IrisCallOptions): unknown {
    const { arity } = this.binding;
    if (args.length !== arity || arity === 0) {
      if (args.length < arity && this.#isStrict) this.#refuseFewer(args.length);
      if (args.length >= arity) return this.#invokeCurried(call, args, options);
    }
    const value = this.#enter(call, args, arity);
    const isPlain = typeof value === "number" ? this.#keepsInts : typeof value === "boolean";
    return isPlain && options.show !== true ? value : this.#leave(call, value, options);
  }

  #leave(call: Call, value: Value | Promise<Value>, options: IrisCallOptions): unknown {
    if (value instanceof Promise) return this.#leaveLater(call, value, options);
    return this.#exportResult(call, value, this.#shapes.result, options);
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

  #labelOf(index: number): ValueLabel {
    return index < this.#labels.length ? this.#labels[index] : index + 1;
  }

  /** A missing argument is Unit. */
  #importWhole(call: Call, { parameters }: CallShapes, input: unknown, index: number): Value {
    const shape = index < parameters.length ? parameters[index] : undefined;
    return this.#boundary.fromHost(call, input, shape, this.#labelOf(index));
  }

  #importArgument(call: Call, input: unknown, index: number): Value {
    if (typeof input === "object" && input !== null) return this.#importObject(call, input, index);
    if (Number.isSafeInteger(input) && this.#shapes.parameters.length === 0) return (input as number) + 0;
    return this.#importWhole(call, this.#shapes, input, index);
  }

  #importObject(call: Call, input: object, index: number): Value {
    const reader = (this.#readers ?? this.#findReaders())[index];
    if (reader === undefined) return this.#importWhole(call, this.#shapes, input, index);
    return reader.read(call, input, this.#labelOf(index));
  }

  #findReaders(): ArgumentReaders {
    try {
      return this.#readers = argumentReadersOf(this.binding, this.#shapes);
    } catch (thrown) {
      throw asGuestError(thrown);
    }
  }

  /** The usual counts are spelt out: making and spreading a list of arguments would take as long as a small call. */
  #enter(call: Call, args: readonly unknown[], arity: number): Value | Promise<Value> {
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
      value = yield { callee: value, args: positions.map((at) => this.#importWhole(call, shapes, args[at], at)) };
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
