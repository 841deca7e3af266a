// FfiCall: C functions by library and name, bound once for each plugin.
import type { Effect } from "../lib/effects/effect.ts";
import { attempt, quoted } from "../lib/effects/failure.ts";
import { ProgramTarget, SymbolTarget } from "../lib/effects/native-targets.ts";
import type { Call } from "../lib/sandbox/call.ts";
import { IrisError } from "../lib/sandbox/errors.ts";
import { authorize, report, requireSomeGrant, type Scope } from "../lib/sandbox/gate.ts";
import type { MachineValue, NativeFunction } from "./adapter.ts";
import { DecimalArgument } from "./decimal-argument.ts";
import {
  type ArgumentConverter,
  argumentConverter,
  asDeclared,
  inferredType,
  machineTypeOf,
  type NativeArgument,
  type NativeResult,
  type ResultConverter,
  resultConverter,
} from "./marshal.ts";
import { type NumericCall, numericCall } from "./numeric.ts";
import { DECLARATIONS, type ExactSignature, MOST_PARAMETERS } from "./signatures.ts";
import { openSymbol } from "./system.ts";

export const MOST_BOUND_SYMBOLS = 1024;

/** Bun makes C source of a symbol's name, so nothing but an identifier may get that far. */
const C_IDENTIFIER = /^[A-Za-z_][\w$]{0,254}$/;
const LONGEST_LIBRARY_NAME = 4096;

/** A C function with one signature. */
export class BoundSymbol {
  /** As the gate names it. */
  readonly text: string;
  readonly #signature: ExactSignature;
  readonly #isDeclared: boolean;
  readonly #converters: readonly ArgumentConverter[];
  readonly #convertResult: ResultConverter;
  readonly #outputs: readonly number[];
  /** Whether its result is all that there is to read after the call. */
  readonly #isSimple: boolean;
  #native: NativeFunction | undefined;
  /** Keeps the arguments' memory alive while a result that may point into it is read. */
  #passed: readonly MachineValue[] = [];

  constructor(target: SymbolTarget, symbol: string, signature: ExactSignature, isDeclared: boolean) {
    const { parameters, result } = signature;
    this.text = target.text;
    this.#signature = signature;
    this.#isDeclared = isDeclared;
    this.#converters = parameters.map((type, index) => argumentConverter(type, `argument ${index + 1} of ${symbol}`));
    this.#convertResult = resultConverter(result);
    this.#outputs = parameters.flatMap((type, index) => type === "out" ? [index] : []);
    this.#isSimple = this.#outputs.length === 0 && result !== "string";
    const machine = { parameters: parameters.map((type) => machineTypeOf(type)), result: machineTypeOf(result, true) };
    this.#native = attempt(`bind ${quoted(this.text)}`, () => openSymbol(target.library.usablePath(), symbol, machine));
  }

  get isOpen(): boolean {
    return this.#native !== undefined;
  }

  /** Whether these arguments call for this signature. */
  suits(args: readonly NativeArgument[]): boolean {
    if (this.#isDeclared) return true;
    const { parameters } = this.#signature;
    if (args.length !== parameters.length) return false;
    for (let index = 0; index < args.length; index++) {
      if (inferredType(args[index]) !== parameters[index] || args[index] instanceof DecimalArgument) return false;
    }
    return true;
  }

  /** For a use that the gate has allowed before. */
  invokeAgain(call: Call, args: readonly NativeArgument[], isStrict?: boolean): NativeResult {
    report(call, "FfiCall", this.text, true);
    return this.invoke(call, args, isStrict);
  }

  /** What it gives may be used only while `isOpen`. */
  numericCall(areFloats: readonly boolean[]): NumericCall | undefined {
    return numericCall(this.#opened(), this.#signature, this.#isDeclared, areFloats);
  }

  /** `isStrict` lets a whole float serve as a declared integer, and refuses a string result that is not UTF-8. */
  invoke(call: Call, given: readonly NativeArgument[], isStrict?: boolean): NativeResult {
    const convert = this.#converters;
    if (given.length !== convert.length) {
      const declared = `${this.text} is declared with the parameters (${this.#signature.parameters.join(", ")})`;
      throw new IrisError("TypeError", `${declared}, but it was given ${given.length}`);
    }
    const args = isStrict ? asDeclared(given, this.#signature.parameters, this.text) : given;
    const { invoke } = this.#opened();
    // A spread call would keep the host from calling C directly.
    if (this.#isSimple && args.length <= 2) {
      if (args.length === 0) return this.#convertResult(call, invoke());
      const first = convert[0](call, args[0]);
      return this.#convertResult(call, args.length === 1 ? invoke(first) : invoke(first, convert[1](call, args[1])));
    }
    this.#passed = args.map((argument, index) => convert[index](call, argument));
    const result = this.#convertResult(call, invoke(...this.#passed), isStrict);
    const outputs = this.#outputs.map((index) => (this.#passed[index] as Uint8Array | null)?.subarray(0, -1) ?? null);
    this.#passed = [];
    return outputs.length === 0 ? result : [result, ...outputs];
  }

  close(): void {
    this.#native?.close();
    this.#native = undefined;
  }

  #opened(): NativeFunction {
    if (this.#native === undefined) throw new IrisError("Aborted", "the plugin was closed during the call");
    return this.#native;
  }
}

/** One plugin's bound symbols. */
class Symbols {
  readonly #bound = new Map<string, BoundSymbol>();
  /** A decision of the gate holds for good, since a library stays bound to the file that was checked. */
  readonly #allowed = new WeakMap<Scope, Map<string, BoundSymbol>>();

  find(call: Call, scope: Scope, library: string, symbol: string, args: readonly NativeArgument[]): BoundSymbol {
    let allowed = this.#allowed.get(scope);
    if (allowed === undefined) this.#allowed.set(scope, allowed = new Map());
    const key = `${symbol.length}:${symbol}${library}`;
    let bound = allowed.get(key);
    if (bound?.suits(args)) {
      report(call, "FfiCall", bound.text, true);
      return bound;
    }
    bound = this.#bind(call, scope, library, symbol, args);
    // One file has any number of spellings.
    if (allowed.size >= MOST_BOUND_SYMBOLS) allowed.clear();
    allowed.set(key, bound);
    return bound;
  }

  close(): void {
    for (const bound of this.#bound.values()) bound.close();
  }

  #bind(call: Call, scope: Scope, library: string, symbol: string, args: readonly NativeArgument[]): BoundSymbol {
    requireSomeGrant(call, "FfiCall", `${library}:${symbol}`);
    if (!C_IDENTIFIER.test(symbol)) {
      throw new IrisError("TypeError", `${quoted(symbol)} is not the name of a C function`);
    }
    if (library === "" || library.length > LONGEST_LIBRARY_NAME || library.includes("\0")) {
      throw new IrisError("TypeError", `${quoted(library)} is not a library; give "libc", "libm", a name or a path`);
    }
    const target = new SymbolTarget(call, library, symbol);
    authorize(call, scope, "FfiCall", target);
    const declared = declaredSignature(call, target.library.text, symbol);
    const signature = declared ?? inferredSignature(args);
    const key = `${signature.parameters.join()} ${target.text}`;
    let bound = this.#bound.get(key);
    if (bound !== undefined) return bound;
    if (this.#bound.size >= MOST_BOUND_SYMBOLS) {
      throw new IrisError("IoError", `a plugin can bind ${MOST_BOUND_SYMBOLS} C functions; split it up`);
    }
    // Nothing would release what a closed plugin binds.
    call.checkTime();
    this.#bound.set(key, bound = new BoundSymbol(target, symbol, signature, declared !== undefined));
    return bound;
  }
}

/** Paths are compared once resolved, so that no other spelling gets round a declaration. */
function declaredSignature(call: Call, library: string, symbol: string): ExactSignature | undefined {
  const ffi = DECLARATIONS.get(call.sandbox.host) ?? {};
  const declares = ([name, symbols]: [string, object]): boolean =>
    Object.hasOwn(symbols, symbol) && new ProgramTarget(call, name).text === library;
  return Object.entries(ffi).find(declares)?.[1][symbol];
}

function inferredSignature(args: readonly NativeArgument[]): ExactSignature {
  if (args.length > MOST_PARAMETERS) {
    throw new IrisError("TypeError", `a C function can take at most ${MOST_PARAMETERS} arguments`);
  }
  if (args.some((argument) => argument instanceof DecimalArgument)) {
    const remedy = "declare the function, or pass `Math.round x` or `Decimal.to_float x`";
    throw new IrisError("TypeError", `a Decimal does not tell whether C takes an integer or a float; ${remedy}`);
  }
  const parameters = args.map(inferredType);
  return { parameters, result: parameters.includes("f64") ? "f64" : "i64" };
}

/** Asks the gate. The symbol may be kept, and used through `invokeAgain` for the same plugin and scope. */
export function findSymbol(
  call: Call,
  scope: Scope,
  library: string,
  symbol: string,
  args: NativeArgument[],
): BoundSymbol {
  return call.sandbox.resource(Symbols).find(call, scope, library, symbol, args);
}

export const ffiCall: Effect<
  [library: string, symbol: string, args: NativeArgument[], isStrict?: boolean],
  NativeResult
> = {
  name: "FfiCall",
  run: (call, scope, library, symbol, args, isStrict) =>
    findSymbol(call, scope, library, symbol, args).invoke(call, args, isStrict),
};
