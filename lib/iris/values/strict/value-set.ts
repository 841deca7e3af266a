// A set of values under edition 2's `==`. Equal values are written as the same text, which the host then hashes.
import type { Meter } from "../../../sandbox/meter.ts";
import { KeyMap, LONGEST_HASHED, slotOfShort } from "../key-map.ts";
import type { List } from "../list.ts";
import { asNumeric, asWhole, decimalOf } from "../numbers.ts";
import { chargeCharacters, checkLength, ENTRY_BYTES, MAX_STATE_SIZE, OBJECT_BYTES } from "../sizes.ts";
import { isStr, readStr } from "../text.ts";
import { Float, type Value } from "../value.ts";
import { type Notation, Writer } from "../writer.ts";
import { isShortString, mismatch } from "./need.ts";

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

const isAdded = <Item>(set: Set<Item>, item: Item): boolean => set.size < set.add(item).size;

export class ValueSet {
  readonly #meter: Meter;
  readonly #user: string;
  // Most lists hold one kind, so each of these is made on first need.
  #notation: Notation | undefined;
  #ints: Set<number> | undefined;
  #strings: Set<string | number> | undefined;
  #longStrings: KeyMap<true> | undefined;
  #others: KeyMap<true> | undefined;
  #size = 0;

  /** `user` is the name of the operation, for messages. */
  constructor(meter: Meter, user: string) {
    this.#meter = meter;
    this.#user = user;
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
    if (isShortString(value)) return isAdded(this.#strings ??= new Set(), slotOfShort(value as string));
    if (isStr(value)) {
      chargeCharacters(this.#meter, value.length);
      const text = readStr(this.#meter, value);
      if (text.length > LONGEST_HASHED) return (this.#longStrings ??= new KeyMap()).exchange(text, true) === undefined;
      return isAdded(this.#strings ??= new Set(), slotOfShort(text));
    }
    const whole = asWhole(value);
    if (typeof whole === "number") return isAdded(this.#ints ??= new Set(), whole);
    const text = new Writer(this.#meter, this.#notation ??= notationFor(this.#user)).textOf(value);
    return (this.#others ??= new KeyMap()).exchange(text, true) === undefined;
  }
}
