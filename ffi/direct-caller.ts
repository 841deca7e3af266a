import { canGenerateCode, generate } from "../lib/sandbox/codegen.ts";
import { isWide, type MachineSignature, type NativeFunction } from "./adapter.ts";

type Invoke = NativeFunction["invoke"];

/** The upper half of every safe integer is nearer to zero than this. */
const SAFE_HIGH_HALF = 2 ** 21;

const wide = new BigInt64Array(1);
const halves = new Int32Array(wide.buffer);

let callersMade = 0;

/** Gives a number where that is exact. In V8, `Number(result)` would cost more than a call of C. */
function narrowed(result: bigint, isSigned: boolean): number | bigint {
  wide[0] = result;
  const high = halves[1];
  const fits = high < SAFE_HIGH_HALF && (isSigned ? high > -SAFE_HIGH_HALF : high >= 0);
  return fits ? high * 2 ** 32 + (halves[0] >>> 0) : result;
}

/**
 * A host's JIT calls C directly only from a place that always calls the same function. That is several times as fast,
 * so each function gets such a place. The number keeps the host from sharing them.
 */
export function directCaller(invoke: Invoke, { parameters, result }: MachineSignature, usesBigInts: boolean): Invoke {
  if (!canGenerateCode()) return invoke;
  const names = parameters.map((_, index) => `a${index}`);
  const args = names.map((name, index) => usesBigInts && isWide(parameters[index]) ? `BigInt(${name})` : name);
  const called = `invoke(${args})`;
  const returned = usesBigInts && isWide(result) ? `narrowed(${called}, ${result === "i64"})` : called;
  return generate(`return function caller${++callersMade}(${names}) { return ${returned}; };`, { invoke, narrowed });
}
