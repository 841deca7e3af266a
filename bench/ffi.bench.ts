// What a cached FfiCall costs over the host's own call of the same C function. Each side makes the calls in a loop.
import process from "node:process";
import { createRuntime } from "iris-sandbox";
import type { BunFfi } from "../ffi/bun.ts";
import { pathsOf } from "../ffi/system.ts";
import { HOST, mediansInTurns, rounded, tableHeader, tableRow } from "./measure.ts";

const CALLS = 5000;
const TEXT = "a short line of text";

const source = `
let labs n = fold 0 (\\sum i -> sum + ffi_call "libc" "labs" (0 - i)) n
let cos n = fold 0.0 (\\sum i -> sum + ffi_call "libm" "cos" (int_to_float i)) n
let pow n = fold 0.0 (\\sum i -> sum + ffi_call "libm" "pow" (int_to_float i, 0.5)) n
let strlen n = fold 0 (\\sum i -> sum + ffi_call "libc" "strlen" "${TEXT}") n`;

type Raw = (...args: (number | bigint | Uint8Array)[]) => number | bigint;

const isBun = process.versions.bun !== undefined;

/** The very function that the host gives, with the types that it calls fastest. */
function raw(library: string, symbol: string, parameters: ("i64" | "f64" | "buffer")[], result: "i64" | "f64"): Raw {
  const path = pathsOf(library)[0];
  if (!isBun) return Deno.dlopen(path, { [symbol]: { parameters, result } }).symbols[symbol] as Raw;
  const { dlopen } = process.getBuiltinModule("bun:ffi") as BunFfi;
  return dlopen(path, { [symbol]: { args: parameters, returns: result.replace("i64", "i64_fast") } })
    .symbols[symbol] as Raw;
}

const labs = raw("libc", "labs", ["i64"], "i64");
const cos = raw("libm", "cos", ["f64"], "f64");
const pow = raw("libm", "pow", ["f64", "f64"], "f64");
const strlen = raw("libc", "strlen", ["buffer"], "i64");
const encoder = new TextEncoder();

// Separate loops, because one that took the function as an argument would keep the host from calling C directly.
const RAW_LOOPS: Record<string, () => number> = {
  labs() {
    let sum = 0;
    for (let i = 0; i < CALLS; i++) sum += Number(labs(isBun ? 0 - i : BigInt(0 - i)));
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
  strlen() {
    let sum = 0;
    for (let i = 0; i < CALLS; i++) sum += Number(strlen(encoder.encode(`${TEXT}\0`)));
    return sum;
  },
};

await using runtime = createRuntime({ manifest: { allow: ['FfiCall "libc"', 'FfiCall "libm"'] } });
const plugin = await runtime.load(source);

console.log(`${HOST}. Target: at most 5 times the raw call, or 100 ns more.\n`);
console.log(tableHeader(["C function", "Raw, ns", "ffi_call, ns", "Ratio", "Extra, ns"]));
for (const [name, rawLoop] of Object.entries(RAW_LOOPS)) {
  const guestLoop = (): unknown => plugin.callSync(name, [CALLS]);
  if (guestLoop() !== rawLoop()) throw new Error(`${name} gives two different results`);
  const [direct, guest] = (await mediansInTurns([rawLoop, guestLoop])).map((time) => time / CALLS);
  console.log(tableRow([name, ...[direct, guest, guest / direct, guest - direct].map(rounded)]));
}
