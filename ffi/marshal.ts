// Converts arguments and results between a guest's plain values and C's.
import { checkResultSize } from "../lib/effects/budget.ts";
import type { Call } from "../lib/sandbox/call.ts";
import { IrisError } from "../lib/sandbox/errors.ts";
import { HostFloat } from "../lib/sandbox/host.ts";
import { MAX_INT, MIN_INT, wrap } from "../lib/sandbox/int64.ts";
import { utf8Text } from "../lib/sandbox/utf8.ts";
import { isWide, type MachineType, type MachineValue } from "./adapter.ts";
import { DecimalArgument } from "./decimal-argument.ts";
import { integerRange } from "./numeric.ts";
import type { ExactType, IntegerType } from "./signatures.ts";
import { systemFunction } from "./system.ts";

/** A number or a bigint is an Int, and `null` is Unit. */
export type NativeArgument = number | bigint | HostFloat | string | Uint8Array | null;
export type NativeResult = NativeArgument | boolean | NativeResult[];

export type ArgumentConverter = (call: Call, argument: NativeArgument) => MachineValue;
export type ResultConverter = (call: Call, result: number | bigint | undefined, isStrict?: boolean) => NativeResult;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function machineTypeOf(type: ExactType, isResult = false): MachineType {
  if (type === "bool") return "u8";
  if (type === "pointer" || (type === "string" && isResult)) return "u64";
  return type === "string" || type === "out" ? "buffer" : type;
}

/** The type of an argument that no signature declares. Unit is a null pointer. */
export function inferredType(argument: NativeArgument): ExactType {
  if (typeof argument === "string") return "string";
  if (argument instanceof HostFloat) return "f64";
  return argument instanceof Uint8Array ? "buffer" : argument === null ? "pointer" : "i64";
}

function refusal(place: string, wanted: string, argument: NativeArgument): IrisError {
  const kinds = { string: "a String", f64: "a Float64", buffer: "Bytes", pointer: "Unit" };
  const got = argument instanceof DecimalArgument
    ? "a Decimal with a fraction or out of range"
    : kinds[inferredType(argument) as keyof typeof kinds] ?? String(argument);
  return new IrisError("TypeError", `${place} needs ${wanted}, but got ${got}`);
}

const MAX_U64 = 2n ** 64n - 1n;
const NULLABLE: readonly ExactType[] = ["string", "buffer", "out", "pointer"];

/** A whole number serves as an Int, unless C wants a float, and null is no number. `text` names the function. */
export function asDeclared(
  args: readonly NativeArgument[],
  types: readonly ExactType[],
  text: string,
): NativeArgument[] {
  return args.map((argument, index) => {
    const type = types[index];
    if (argument === null && !NULLABLE.includes(type)) {
      throw new IrisError("TypeError", `argument ${index + 1} of ${text} is declared as ${type}, but it is null`);
    }
    if (!(argument instanceof HostFloat) || type === "f32" || type === "f64") return argument;
    if (!(argument instanceof DecimalArgument)) {
      return Number.isSafeInteger(argument.value) ? argument.value + 0 : argument;
    }
    const { whole } = argument;
    return whole !== undefined && whole >= MIN_INT && whole <= (type === "u64" ? MAX_U64 : MAX_INT)
      ? wrap(whole)
      : argument;
  });
}

function integerConverter(type: IntegerType, place: string): ArgumentConverter {
  const takesAnyInt = isWide(type);
  const [least, most] = integerRange(type);
  return (_call, argument) => {
    if (typeof argument !== "number" && typeof argument !== "bigint") throw refusal(place, "an Int", argument);
    // An Int has no other way to spell the upper half of u64.
    if (takesAnyInt) return type === "u64" && argument < 0 ? BigInt.asUintN(64, BigInt(argument)) : argument;
    if (argument < least || argument > most) throw refusal(place, `an Int from ${least} to ${most}`, argument);
    return argument;
  };
}

/** C gets memory of its own, with a NUL after the end, so it can neither change a guest's value nor run off it. */
function terminatedCopy(call: Call, content: string | Uint8Array | number): Uint8Array {
  const most = typeof content === "number" ? content : (typeof content === "string" ? 3 : 1) * content.length;
  call.allocate(most + 1);
  checkResultSize(most, "a buffer");
  if (typeof content === "string") return encoder.encode(`${content}\0`);
  const memory = new Uint8Array(most + 1);
  if (typeof content !== "number") memory.set(content);
  return memory;
}

const holdsNul = (content: string | Uint8Array): boolean =>
  typeof content === "string" ? content.includes("\0") : content.includes(0);

function memoryConverter(type: "string" | "buffer" | "out", place: string): ArgumentConverter {
  return (call, argument) => {
    if (argument === null) return null;
    if (type === "out" && typeof argument === "number" && argument >= 0) return terminatedCopy(call, argument);
    if (typeof argument !== "string" && !(argument instanceof Uint8Array)) {
      throw refusal(place, type === "out" ? "a size or Bytes" : "a String or Bytes", argument);
    }
    if (type !== "string" || !holdsNul(argument)) return terminatedCopy(call, argument);
    throw new IrisError("TypeError", `${place} holds a NUL, where C would cut it short; pass it as a buffer of Bytes`);
  };
}

/** `place` names the argument in messages. */
export function argumentConverter(type: ExactType, place: string): ArgumentConverter {
  if (type === "string" || type === "buffer" || type === "out") return memoryConverter(type, place);
  if (type === "f32" || type === "f64") {
    return (_call, argument) => {
      if (argument instanceof HostFloat) return argument.value;
      if (typeof argument === "number" || typeof argument === "bigint") return Number(argument);
      throw refusal(place, "a number", argument);
    };
  }
  if (type !== "bool" && type !== "pointer") return integerConverter(type as IntegerType, place);
  const asInteger = integerConverter("u64", place);
  if (type === "bool") return (call, argument) => Number(asInteger(call, argument)) === 0 ? 0 : 1;
  return (call, argument) => asInteger(call, argument ?? 0);
}

function readString(call: Call, address: number | bigint, isStrict?: boolean): string | null {
  if (Number(address) === 0) return null;
  const length = Number(systemFunction("strlen")(address));
  const memory = terminatedCopy(call, length);
  systemFunction("memcpy")(memory, address, length);
  const bytes = memory.subarray(0, length);
  return isStrict ? utf8Text(bytes, "the string from C", "declare it as a `pointer`") : decoder.decode(bytes);
}

export function resultConverter(type: ExactType): ResultConverter {
  if (type === "f32" || type === "f64") return (_call, result) => new HostFloat(result as number);
  if (type === "string") return (call, result, isStrict) => readString(call, result!, isStrict);
  if (type === "bool") return (_call, result) => result !== 0;
  return type === "void" ? () => null : (_call, result) => result!;
}
