// The values that the search reasons about. They are guest values, with every list a plain array.
import type { Meter } from "../../../sandbox/meter.ts";
import { type ScalarType, typeOf } from "../../values/dispatch.ts";
import { asFloat } from "../../values/expect.ts";
import { isInt } from "../../values/int.ts";
import { asList, copyItems } from "../../values/list.ts";
import { isStr, rawText } from "../../values/text.ts";
import { Float, isTuple, type Value } from "../../values/value.ts";

export type Kind = "int" | "float" | "bool" | "str" | "ints" | "strs";

/** `undefined` where a term fails, as on dividing by zero. */
export type Datum = Value | undefined;

export const ELEMENT_KINDS: Partial<Record<Kind, Kind>> = { ints: "int", strs: "str" };
export const LIST_KINDS: Partial<Record<Kind, Kind>> = { int: "ints", str: "strs" };

const FLOAT_TOLERANCE = 1e-9;

/** The search has no operators for the types without a kind. */
const SCALAR_KINDS: Record<ScalarType, Kind | undefined> = {
  Int: "int",
  Nat: undefined,
  Float64: "float",
  Float32: undefined,
  Decimal: undefined,
  Bool: "bool",
  String: "str",
  Bytes: undefined,
  Unit: undefined,
};

function commonScalarKind(values: readonly Value[]): Kind | undefined {
  const kinds = new Set(values.map((value) => SCALAR_KINDS[typeOf(value) as ScalarType]));
  if (kinds.has("float")) kinds.delete("int");
  return kinds.size === 0 ? "int" : kinds.size === 1 ? [...kinds][0] : undefined;
}

/** The kind that all these values have, if there is one. */
export function commonKind(meter: Meter, values: readonly Value[]): Kind | undefined {
  if (values.length === 0 || values.some((value) => asList(value) === undefined)) return commonScalarKind(values);
  const itemKind = commonScalarKind(values.flatMap((value) => copyItems(meter, asList(value)!)));
  return itemKind && LIST_KINDS[itemKind];
}

/** A primitive's result as a datum of that kind, unless it is none or is longer than `longest`. */
export function asDatum(meter: Meter, kind: Kind, value: Value, longest: number): Datum {
  switch (kind) {
    case "int":
      return isInt(value) ? value : undefined;
    case "bool":
      return value === true || value === 1;
    case "float":
      return Number.isFinite(asFloat(value)) ? value : undefined;
    case "str":
      return isStr(value) && value.length <= longest ? value : undefined;
    default: {
      const list = asList(value);
      if (list === undefined || list.length > longest) return undefined;
      return isTuple(list) ? list : copyItems(meter, list);
    }
  }
}

/** Floats need only be close, since the expected ones were written in decimal. */
export function isSame(a: Datum, b: Datum): boolean {
  if (a === b) return a !== undefined;
  if (a === undefined || b === undefined || (typeof a !== "object" && typeof b !== "object")) return false;
  if (isTuple(a)) return isTuple(b) && a.length === b.length && a.every((item, index) => isSame(item, b[index]));
  if (isStr(a)) return isStr(b) && rawText(a) === rawText(b);
  const [x = NaN, y = NaN] = [asFloat(a), asFloat(b)];
  return Math.abs(x - y) <= FLOAT_TOLERANCE * Math.max(Math.abs(x), Math.abs(y), 1);
}

/** Hashes rows of data to 53 bits. A collision only loses a candidate. */
export class Fingerprint {
  /** How many numbers and characters the last row had. */
  weight = 0;
  #low = 0;
  #high = 0;

  of(row: readonly Datum[]): number {
    this.#low = this.#high = this.weight = 1;
    for (const datum of row) this.#add(datum);
    return (this.#high >>> 11) * 2 ** 32 + (this.#low >>> 0);
  }

  #mix(word: number): void {
    const low = Math.imul(this.#low ^ word, 0x9e3779b1);
    const high = Math.imul(this.#high + word, 0x85ebca6b);
    this.#low = low ^ (low >>> 15);
    this.#high = high ^ (high >>> 13) ^ (low << 7);
    this.weight++;
  }

  #add(datum: Datum): void {
    if (typeof datum === "number") {
      this.#mix(datum | 0);
      if (datum !== (datum | 0)) this.#mix((datum / 2 ** 32) | 0);
    } else if (isTuple(datum)) {
      this.#mix(~datum.length);
      for (const item of datum) this.#add(item);
    } else if (typeof datum === "boolean" || datum === undefined) {
      this.#mix(datum === undefined ? 0x7badbad7 : Number(datum));
    } else if (datum instanceof Float) {
      this.#add(Math.trunc(datum.value));
      this.#mix(Math.round((datum.value % 1) * 2 ** 28));
    } else {
      const text = isStr(datum) ? rawText(datum) : String(datum);
      this.#mix(~text.length);
      for (let at = 0; at < text.length; at++) this.#mix(text.charCodeAt(at));
    }
  }
}
