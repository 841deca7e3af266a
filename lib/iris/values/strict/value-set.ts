// A set of values under edition 2's `==`. Equal values are written as the same text, which the host then hashes.
import type { Meter } from "../../../sandbox/meter.ts";
import { KeyMap, LONGEST_HASHED, slotOfShort } from "../key-map.ts";
import type { List } from "../list.ts";
import { asNumeric, asWhole, decimalOf } from "../numbers.ts";
import { chargeCharacters, checkLength, ENTRY_BYTES, MAX_STATE_SIZE, OBJECT_BYTES } from "../sizes.ts";
import { isStr, readStr } from "../text.ts";
import { Float, type Value } from "../value.ts";
import { type Notation, Writer } from "../writer.ts";
import { mismatch } from "./need.ts";

function writeList(list: List | Uint8Array, writer: Writer): void {
  writer.meter.allocate(4 * OBJECT_BYTES);
  writer.enter(list instanceof Uint8Array ? "<" : "[", list, "]");
}

const measured = (text: string): string => `"${text.length}"${text}`;

function notationFor(user: string): Notation {
  let nans = 0;
  function writeNumber(value: Value): string {
    const whole = asWhole(value);
    if (whole !== undefined) return String(whole);
    const number = asNumeric(value)!;
    if (number instanceof Float && !Number.isFinite(number.value)) {
      // No NaN equals another.
      return Number.isNaN(number.value) ? `NaN${nans++}` : String(number.value);
    }
    const { coefficient, exponent } = decimalOf(number);
    return `${coefficient}e${exponent}`;
  }
  function refuse(value: Value): never {
    throw mismatch(user, "data to compare", value);
  }
  return {
    separator: ",",
    afterKey: "=",
    stepsPerValue: 1,
    stepsPerPiece: 0,
    key: measured,
    Int: writeNumber,
    Nat: writeNumber,
    Float64: writeNumber,
    Float32: writeNumber,
    Decimal: writeNumber,
    Bool: (bool) => String(bool),
    Unit: () => "null",
    String: (text, { meter }) => measured(readStr(meter, text)),
    Bytes: writeList,
    Tuple: writeList,
    Range: writeList,
    Tagged: ({ variant, payload }, writer) =>
      writer.enter(`(${measured(variant.family ?? "")}${variant.tag}:`, [payload], ")"),
    State: (record, writer) => writer.enterEntries("{", record.sortedEntries(writer.meter), "}"),
    Function: refuse,
    Thunk: refuse,
    Opaque: refuse,
  };
}

export class ValueSet {
  readonly #meter: Meter;
  readonly #notation: Notation;
  readonly #ints = new Set<number>();
  readonly #strings = new Set<string | number>();
  readonly #longStrings = new KeyMap<true>();
  readonly #others = new KeyMap<true>();
  #size = 0;

  /** `user` is the name of the operation, for messages. */
  constructor(meter: Meter, user: string) {
    this.#meter = meter;
    this.#notation = notationFor(user);
  }

  /** False if an equal value was there. */
  add(value: Value): boolean {
    this.#meter.charge(1);
    if (!this.#insert(value)) return false;
    this.#meter.allocate(ENTRY_BYTES);
    checkLength(++this.#size, MAX_STATE_SIZE, "list of distinct items");
    return true;
  }

  #insert(value: Value): boolean {
    if (isStr(value)) {
      chargeCharacters(this.#meter, value.length);
      const text = readStr(this.#meter, value);
      if (text.length > LONGEST_HASHED) return this.#longStrings.exchange(text, true) === undefined;
      return this.#strings.size < this.#strings.add(slotOfShort(text)).size;
    }
    const whole = asWhole(value);
    if (typeof whole === "number") return this.#ints.size < this.#ints.add(whole).size;
    return this.#others.exchange(new Writer(this.#meter, this.#notation).textOf(value), true) === undefined;
  }
}
