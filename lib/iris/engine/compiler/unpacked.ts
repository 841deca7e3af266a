// A second compiled version of a function that the host calls, which takes the fields of its arguments one by one. The
// records are then built only if the code needs them whole.
import type { Call } from "../../../sandbox/call.ts";
import type { Packing } from "../../values/packing.ts";
import type { Code } from "../code/code.ts";
import { NATIVE_STACK } from "../interpreter/machine.ts";
import { compileBody } from "./compile.ts";
import { wrongGuessCounter } from "./tiering.ts";

/** In characters. JavaScriptCore inlines nothing into a function that is much longer. */
const LONGEST_MERGED = 10_000;

/** It holds for as long as the function's own entry stays the same. */
export interface UnpackedCode {
  /** They go before the function that has `statements`. */
  readonly declarations: string;
  /** They return the result, and name `call` and `closure`. */
  readonly statements: string;
  readonly constants: Readonly<Record<string, unknown>>;
}

/** `parts` names the variables that hold the fields, and `callerLength` is that of the text that sets them. */
export function compileUnpacked(
  call: Call,
  code: Code,
  packings: readonly Packing[],
  parts: readonly string[],
  callerLength: number,
): UnpackedCode | undefined {
  const body = compileBody(call, code, wrongGuessCounter(code, call.sandbox.host.engine), packings);
  if (body === undefined || body.stackNeed > NATIVE_STACK) return undefined;
  const { text, constants } = body;
  const parameters = ["m", "s", "c", ...body.parameters];
  const args = ["call", NATIVE_STACK, "closure", ...parts];
  if (callerLength + text.length > LONGEST_MERGED) {
    const declarations = `const unpacked = function (${parameters.join(", ")}) {\n${text}};`;
    return { declarations, statements: `return unpacked(${args.join(", ")});`, constants };
  }
  const bindings = parameters.map((parameter, index) => `${parameter} = ${args[index]}`);
  return { declarations: "", statements: `let ${bindings.join(", ")};\n${text}`, constants };
}
