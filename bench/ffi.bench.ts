// What a cached FfiCall costs over the host's own call of the same C function. Each side makes the calls in a loop.
import { createRuntime } from "iris-sandbox";
import type { MachineSignature } from "../ffi/adapter.ts";
import { openSymbol, prepareSystem } from "../ffi/system.ts";
import { HOST, medianNs, rounded, tableHeader, tableRow } from "./measure.ts";

const CALLS = 100_000;

const source = `
let labs n = fold 0 (\\sum i -> sum + ffi_call "libc" "labs" (0 - i)) n
let cos n = fold 0.0 (\\sum i -> sum + ffi_call "libm" "cos" (int_to_float i)) n
let pow n = fold 0.0 (\\sum i -> sum + ffi_call "libm" "pow" (int_to_float i, 0.5)) n`;

await prepareSystem();

/** The very function that `Deno.dlopen` or `bun:ffi` gives. */
function raw(library: string, symbol: string, signature: MachineSignature): (...args: number[]) => number | bigint {
  return openSymbol(library, symbol, signature).invoke as (...args: number[]) => number | bigint;
}

const labs = raw("libc", "labs", { parameters: ["i64"], result: "i64" });
const cos = raw("libm", "cos", { parameters: ["f64"], result: "f64" });
const pow = raw("libm", "pow", { parameters: ["f64", "f64"], result: "f64" });

// Three loops, because one that took the function as an argument would keep the host from calling C directly.
const RAW_LOOPS: Record<string, () => number> = {
  labs() {
    let sum = 0;
    for (let i = 0; i < CALLS; i++) sum += Number(labs(0 - i));
    return sum;
  },
  cos() {
    let sum = 0;
    for (let i = 0; i < CALLS; i++) sum += cos(i) as number;
    return sum;
  },
  pow() {
    let sum = 0;
    for (let i = 0; i < CALLS; i++) sum += pow(i, 0.5) as number;
    return sum;
  },
};

await using runtime = createRuntime({ manifest: { allow: ['FfiCall "libc:labs"', 'FfiCall "libm"'] } });
const plugin = await runtime.load(source);

console.log(`${HOST}. Target: at most 5 times the raw call, or 100 ns more.\n`);
console.log(tableHeader(["C function", "Raw, ns", "ffi_call, ns", "Ratio", "Extra, ns"]));
for (const [name, rawLoop] of Object.entries(RAW_LOOPS)) {
  const guestLoop = (): unknown => plugin.callSync(name, [CALLS]);
  if (guestLoop() !== rawLoop()) throw new Error(`${name} gives two different results`);
  const [direct, guest] = [await medianNs(rawLoop, 0.5) / CALLS, await medianNs(guestLoop, 0.5) / CALLS];
  console.log(tableRow([name, ...[direct, guest, guest / direct, guest - direct].map(rounded)]));
}
