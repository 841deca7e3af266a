import { canGenerateCode, generate } from "../lib/sandbox/codegen.ts";
import type { MachineSignature, NativeFunction } from "./adapter.ts";

type Invoke = NativeFunction["invoke"];

let callersMade = 0;

/**
 * A host's JIT calls C directly only from a place that always calls the same function. That is several times as fast,
 * so each function gets such a place. The number keeps the host from sharing them.
 */
export function directCaller(invoke: Invoke, { parameters }: MachineSignature, wantsBigInts: boolean): Invoke {
  if (!canGenerateCode()) return invoke;
  const names = parameters.map((_, index) => `a${index}`);
  const args = names.map((name, index) =>
    wantsBigInts && /^[iu]64$/.test(parameters[index]) ? `BigInt(${name})` : name
  );
  return generate(`return function caller${++callersMade}(${names}) { return invoke(${args}); };`, { invoke });
}
