// An IRIS module as the runtime sees it.
import type { Call } from "../../sandbox/call.ts";
import { clip, IrisError } from "../../sandbox/errors.ts";
import type { GuestProgram } from "../../sandbox/guest.ts";
import { didYouMean } from "../../sandbox/suggest.ts";
import { fromHost } from "../boundary/from-host.ts";
import { toHost } from "../boundary/to-host.ts";
import { closureOf } from "../engine/code/linearize.ts";
import { evaluateConstant, knownConstant } from "../engine/interpreter/constants.ts";
import { evaluate, evaluateDriver, evaluateFew } from "../engine/interpreter/fiber.ts";
import { asGuestError } from "../engine/interpreter/frame.ts";
import type { Binding } from "../graph/binding.ts";
import type { Driver } from "../graph/driver.ts";
import type { LinkedModule } from "../lower/linked-module.ts";
import { type CallShapes, NO_SHAPES, type Shape } from "../values/shape.ts";
import { display } from "../values/show.ts";
import { type Closure, isCallable, parameterCount, type Value } from "../values/value.ts";
import { requirementsOf } from "./requirements.ts";

export interface IrisCallOptions {
  /** Gives an IRIS result as the text that `iris run` prints, or `null` for Unit. */
  readonly show?: boolean;
}

const shapesOf = (binding: Binding, count: number): CallShapes => binding.signature?.forCall(count) ?? NO_SHAPES;

/** A missing argument is Unit. */
function importArgument(call: Call, { parameters }: CallShapes, args: readonly unknown[], index: number): Value {
  return fromHost(call, args[index], index < parameters.length ? parameters[index] : undefined, index + 1);
}

/** Converts `count` arguments, from number `first` on. */
function importArguments(
  call: Call,
  shapes: CallShapes,
  args: readonly unknown[],
  first: number,
  count: number,
): Value[] {
  return Array.from({ length: count }, (_, index) => importArgument(call, shapes, args, first + index));
}

/** The usual counts are spelt out: making and spreading a list of arguments would take as long as a small call. */
function enter(call: Call, closure: Closure, shapes: CallShapes, args: readonly unknown[]): Value | Promise<Value> {
  const { arity } = closure.code;
  if (arity > 3) return evaluate(call, closure, importArguments(call, shapes, args, 0, arity));
  const first = importArgument(call, shapes, args, 0);
  const second = arity > 1 ? importArgument(call, shapes, args, 1) : null;
  const third = arity > 2 ? importArgument(call, shapes, args, 2) : null;
  return evaluateFew(call, closure, first, second, third);
}

function exportResult(call: Call, value: Value, shape: Shape | undefined, options: IrisCallOptions): unknown {
  try {
    if (options.show !== true) return toHost(call, value, shape);
    if (value === null) return null;
    return display(call, typeof value === "number" ? toHost(call, value, shape) as Value : value);
  } catch (thrown) {
    throw asGuestError(thrown);
  }
}

/** Reads a constant or calls a function, and passes further arguments on for as long as the result is a function. */
function* applyCurried(call: Call, binding: Binding, args: readonly unknown[], progress: { used: number }): Driver {
  const shapes = shapesOf(binding, Math.max(args.length, binding.arity));
  let value = binding.arity > 0 ? closureOf(binding) : knownConstant(call, binding);
  if (value === undefined) value = yield* evaluateConstant(call, binding);
  while (isCallable(value) && progress.used < args.length) {
    const count = parameterCount(value);
    value = yield { callee: value, args: importArguments(call, shapes, args, progress.used, count) };
    progress.used += count;
  }
  return value;
}

export class IrisProgram implements GuestProgram {
  readonly module: LinkedModule;
  readonly #hostFunctions: ReadonlyMap<string, unknown> | undefined;
  #requires: readonly string[] | undefined;
  /** Hosts call one function again and again. */
  #lastName: string | undefined;
  #lastBinding: Binding | undefined;

  constructor(module: LinkedModule, hostFunctions?: ReadonlyMap<string, unknown>) {
    this.module = module;
    this.#hostFunctions = hostFunctions;
  }

  get requires(): readonly string[] {
    return this.#requires ??= requirementsOf(this.module, this.#hostFunctions);
  }

  invoke(call: Call, name: string | undefined, args: readonly unknown[], options: IrisCallOptions): unknown {
    if (this.#lastBinding === undefined || name !== this.#lastName) {
      this.#lastBinding = this.bindingNamed(name);
      this.#lastName = name;
    }
    const binding = this.#lastBinding;
    const { arity } = binding;
    if (arity === 0 || args.length > arity) return this.#invokeCurried(call, binding, args, options);
    const shapes = shapesOf(binding, arity);
    const value = enter(call, closureOf(binding), shapes, args);
    if (typeof value === "number" && shapes.result?.kind !== "bool" && options.show !== true) return value;
    if (!(value instanceof Promise)) return exportResult(call, value, shapes.result, options);
    return value.then((settled) => exportResult(call, settled, shapes.result, options));
  }

  /** With no name, the entry point: `main`, or else the last definition. */
  bindingNamed(name: string | undefined): Binding {
    if (name === undefined) return this.#entryPoint();
    const names = this.module.namespace.values;
    const entity = names.get(name);
    if (entity?.kind === "binding") return entity.binding;
    const known = [...names].filter(([, { kind }]) => kind === "binding").map(([key]) => key);
    const remedy = didYouMean(String(name), known) ||
      (known.length > 0 ? `; it has ${clip(known.join(", "), 200)}` : "");
    throw new IrisError("NameError", `the plugin defines no \`${clip(String(name))}\`${remedy}`);
  }

  #entryPoint(): Binding {
    const definitions = this.module.bindings.filter(({ declaration }) =>
      declaration === undefined || "body" in declaration
    );
    const entry = definitions.findLast(({ name }) => name === "main") ?? definitions.at(-1);
    if (entry === undefined) {
      throw new IrisError("NameError", "there is nothing to run; define `main` with `let main = …`");
    }
    return entry;
  }

  #invokeCurried(call: Call, binding: Binding, args: readonly unknown[], options: IrisCallOptions): unknown {
    const progress = { used: 0 };
    const finish = (value: Value): unknown =>
      exportResult(call, value, shapesOf(binding, progress.used).result, options);
    const value = evaluateDriver(call, applyCurried(call, binding, args, progress));
    return value instanceof Promise ? value.then(finish) : finish(value);
  }
}
