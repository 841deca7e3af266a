// One use of `ffi_call`. It remembers the function that it called last, so that a loop asks the gate only once.
import type { NativeArgument } from "../../../../ffi/marshal.ts";
import type { NumericCall } from "../../../../ffi/numeric.ts";
import type { BoundSymbol } from "../../../../ffi/symbols.ts";
import { perform, whenReady } from "../../../effects/effect.ts";
import type { Call } from "../../../sandbox/call.ts";
import { isReported, type Scope } from "../../../sandbox/gate.ts";
import { PollWeight } from "../../../sandbox/meter.ts";
import type { FfiRun, Numbers, NumericSite } from "../../engine/compiler/templates/native.ts";
import { Observed } from "../../engine/interpreter/feedback.ts";
import { machineOf } from "../../engine/interpreter/machine.ts";
import type { NativeBody, Run, Site } from "../../graph/primitive.ts";
import { expectString } from "../../values/expect.ts";
import { CHARACTERS_PER_STEP, ITEMS_PER_STEP, OBJECT_BYTES, SLOT_BYTES } from "../../values/sizes.ts";
import type { Value } from "../../values/value.ts";
import { fromNative, nativeArguments } from "./values.ts";

type Ffi = typeof import("../../../../ffi/mod.ts");

let ffi: Ffi | undefined;

export async function loadFfi(): Promise<Ffi> {
  const module = await import("../../../../ffi/mod.ts");
  await module.prepareSystem();
  return ffi = module;
}

/** What compiled code may do in place of the primitive's body, and what that body would charge. */
interface Shortcut {
  readonly numbers: Numbers;
  /** Undefined if these arguments need the body. */
  readonly numeric: NumericCall | undefined;
  readonly steps: number;
  readonly bytes: number;
}

/** Code is shared between plugins, so this counts for one call only. */
interface Recent {
  readonly callId: number;
  readonly confinement: Scope;
  readonly library: string;
  readonly symbol: string;
  readonly bound: BoundSymbol;
  shortcut: Shortcut | undefined;
}

function shortcutFor(call: Call, { library, symbol, bound }: Recent, numbers: Numbers): Shortcut {
  const items = numbers.inList ? numbers.areFloats.length : 0;
  return {
    numbers,
    numeric: isReported(call) ? undefined : bound.numericCall(numbers.areFloats),
    steps: Math.floor(library.length / CHARACTERS_PER_STEP) + Math.floor(symbol.length / CHARACTERS_PER_STEP) +
      Math.floor(items / ITEMS_PER_STEP),
    bytes: numbers.inList ? OBJECT_BYTES + SLOT_BYTES * items : 0,
  };
}

export class FfiSite implements NumericSite {
  readonly seenArguments: Observed = new Observed();
  #recent: Recent | undefined = undefined;

  constructor(private readonly scope: Scope, private readonly isStrict = false) {}

  run(call: Call, libraryValue: Value, symbolValue: Value, values: Value): Value | Promise<Value> {
    const library = expectString(call, "ffi_call", libraryValue);
    const symbol = expectString(call, "ffi_call", symbolValue);
    this.seenArguments.addDeeply(values, 1);
    const args = nativeArguments(call, values);
    const bound = this.#recentFor(call, library, symbol)?.bound;
    if (bound === undefined || !bound.suits(args)) return this.#callAfresh(call, library, symbol, args);
    call.poll();
    return fromNative(call, bound.invokeAgain(call, args, this.isStrict));
  }

  admit(
    call: Call,
    library: Value,
    symbol: Value,
    numbers: Numbers,
    least: number,
    most: number,
  ): NumericCall | undefined {
    const recent = this.#recentFor(call, library, symbol);
    if (recent === undefined || !recent.bound.isOpen) return undefined;
    if (recent.shortcut?.numbers !== numbers) recent.shortcut = shortcutFor(call, recent, numbers);
    const { numeric, steps, bytes } = recent.shortcut;
    if (numeric === undefined || least < numeric.least || most > numeric.most) return undefined;
    if (steps > call.fuel || bytes > call.allowance || !call.mayGoOn(PollWeight.NumericC)) return undefined;
    call.fuel = (call.fuel - steps) | 0;
    call.allowance = (call.allowance - bytes) | 0;
    return numeric;
  }

  #recentFor(call: Call, library: Value, symbol: Value): Recent | undefined {
    const recent = this.#recent;
    const holds = recent !== undefined && recent.callId === call.id && recent.symbol === symbol &&
      recent.library === library && recent.confinement === machineOf(call).confinement;
    return holds ? recent : undefined;
  }

  #callAfresh(call: Call, library: string, symbol: string, args: NativeArgument[]): Value | Promise<Value> {
    const { confinement } = machineOf(call);
    const scope = this.scope.intersected(confinement);
    const strictness: [isStrict?: boolean] = this.isStrict ? [true] : [];
    const through = ({ ffiCall }: Ffi): Value | Promise<Value> =>
      whenReady(
        perform(call, scope, ffiCall, library, symbol, args, ...strictness),
        (result) => fromNative(call, result),
      );
    // Only a graph that was built at run time finds the FFI unloaded.
    if (ffi === undefined) return call.wait(loadFfi(), "loading the FFI").then(through);
    if (call.journal !== undefined) return through(ffi);
    call.poll();
    const bound = ffi.findSymbol(call, scope, library, symbol, args);
    this.#recent = { callId: call.id, confinement, library, symbol, bound, shortcut: undefined };
    return fromNative(call, bound.invoke(call, args, this.isStrict));
  }
}

export function ffiCallAt({ origin }: Site): NativeBody {
  const site = new FfiSite(origin.scope);
  const run: Run = (call, library, symbol, values) => site.run(call, library, symbol, values);
  return { waits: true, run: Object.assign(run, { site }) satisfies FfiRun };
}
