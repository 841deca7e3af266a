// A second compiled version of a function that the host calls, which takes the fields of its arguments one by one. The
// records are then built only if the code needs them whole.
import type { Call } from "../../../sandbox/call.ts";
import type { Packing } from "../../values/packing.ts";
import type { Code, Entry } from "../code/code.ts";
import { enterInterpreter } from "../interpreter/bridge.ts";
import { NATIVE_STACK } from "../interpreter/machine.ts";
import { compile } from "./compile.ts";
import { wrongGuessCounter } from "./tiering.ts";

/** Calls of the usual version before this one is made. */
const HOT = 1000;

export class UnpackedCode {
  /** It may be used only while `basis` is the function's own entry. */
  entry: Entry = enterInterpreter;
  basis: Entry | undefined = undefined;
  #lastTried: Entry | undefined = undefined;
  #heat = 0;

  constructor(private readonly code: Code, private readonly packings: readonly Packing[]) {}

  /** Counts a call that it could have served. */
  compileIfHot(call: Call): void {
    const { code } = this;
    const { engine } = call.sandbox.host;
    if (code.stackNeed === Infinity || code.entry === this.#lastTried) return;
    if (engine !== "compiler" && this.#heat++ < HOT) return;
    const compiled = compile(call, code, wrongGuessCounter(code, engine), this.packings);
    this.#heat = 0;
    this.#lastTried = code.entry;
    if (compiled === undefined || compiled.stackNeed > NATIVE_STACK) return;
    this.entry = compiled.entry;
    this.basis = code.entry;
  }
}
