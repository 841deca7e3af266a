// Values in a log. What JSON cannot say exactly is an object with one key that starts with `$`.
import { jsonFormOf } from "../../iris/boundary/json-form.ts";
import { Decimal, decimalText, parseDecimal } from "../../iris/values/decimal.ts";
import { opaqueOfHostObject } from "../../iris/values/value.ts";
import { fromBase64, toBase64 } from "../../platform/base64.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { HostFloat } from "../../sandbox/host.ts";

export type GuestFunction = (...args: unknown[]) => unknown;

const DEEPEST_NESTING = 500;
/** A replay takes the log as one string, and hosts refuse much longer ones. */
export const LONGEST_LOG = 2 ** 28;
/** What each value counts for against that length, so that the work of encoding is bounded as well. */
const VALUE_WEIGHT = 16;

/** A key that looks like a tag, or needs an escape: V8's JSON.parse can mistake those for others that it has met. */
const UNSAFE_KEY = /^\$|["\\\p{Cc}\p{Cs}]/u;

const numberText = (value: number): string => Object.is(value, -0) ? "-0" : String(value);

export function unrecordable(what: string): IrisError {
  return new IrisError("ReplayError", `a log cannot hold ${what}; make this call without \`record\` or \`start\``);
}

export function logTooLong(): IrisError {
  return unrecordable(`more than ${LONGEST_LOG >> 20} MB`);
}

function encodeBytes(bytes: Uint8Array): object {
  try {
    if (!bytes.includes(0)) return { $utf8: new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes) };
  } catch {
    // They are not text.
  }
  return { $base64: toBase64(bytes) };
}

/** Makes JSON data of a value. `numberFunction` gives the number by which the log knows a guest's function. */
export function encodeValue(
  root: unknown,
  numberFunction?: (callback: GuestFunction) => number,
  takesJsonForms = false,
): unknown {
  let room = LONGEST_LOG;

  function encode(given: unknown, depth: number): unknown {
    const mayChange = takesJsonForms && typeof given === "object" && given !== null && !Array.isArray(given);
    const value = mayChange ? jsonFormOf(given) : given;
    room -= VALUE_WEIGHT + (typeof value === "string" || value instanceof Uint8Array ? value.length : 0);
    if (room < 0) throw logTooLong();
    if (depth > DEEPEST_NESTING) throw unrecordable(`data that is cyclic or nested more than ${DEEPEST_NESTING} deep`);
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (value === undefined) return { $undefined: true };
    if (typeof value === "bigint") return { $bigint: String(value) };
    if (typeof value === "number") {
      return Number.isFinite(value) && !Object.is(value, -0) ? value : { $number: numberText(value) };
    }
    if (typeof value === "function" && numberFunction) return { $function: numberFunction(value as GuestFunction) };
    if (typeof value !== "object") throw unrecordable(`a ${typeof value} from the host`);
    if (value instanceof HostFloat) return { $float: numberText(value.value) };
    if (value instanceof Decimal) return { $decimal: decimalText(value) };
    if (value instanceof Uint8Array) return encodeBytes(value);
    const inner = (member: unknown): unknown => encode(member, depth + 1);
    if (Array.isArray(value)) return Array.from(value, inner);
    if (value instanceof Map) return { $map: Array.from(value, inner) };
    if (opaqueOfHostObject.has(value)) throw unrecordable("a program, a graph or a lazy stream");
    // As at the boundary, an instance of the application's own class stands for its fields.
    const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
    if (kind !== "Object") throw unrecordable(`a ${kind} from the host`);
    const entries = Object.entries(value).map(inner) as [string, unknown][];
    return entries.some(([key]) => UNSAFE_KEY.test(key)) ? { $object: entries } : Object.fromEntries(entries);
  }

  return encode(root, 0);
}

type Pairs = [string, unknown][];

const DECODERS: Readonly<Record<string, (content: never) => unknown>> = {
  $undefined: () => undefined,
  $bigint: (digits: string) => BigInt(digits),
  $number: (text: string) => Number(text),
  $float: (text: string) => new HostFloat(Number(text)),
  $decimal: (text: string) => parseDecimal(text),
  $utf8: (text: string) => new TextEncoder().encode(text),
  $base64: (text: string) => fromBase64(text),
  $map: (pairs: Pairs) => new Map(pairs),
  $object: (pairs: Pairs) => Object.fromEntries(pairs),
};

/** The inverse of `encodeValue`. It throws, with no particular error, on data that `encodeValue` cannot have made. */
export function decodeValue(data: unknown): unknown {
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data)) return data.map(decodeValue);
  const entries = Object.entries(data).map(([key, member]) => [key, decodeValue(member)] as const);
  const [tag = "", content] = entries[0] ?? [];
  return tag.startsWith("$") ? DECODERS[tag](content as never) : Object.fromEntries(entries);
}
