// JSON text to guest values, on the guest's budget.
import type { Meter } from "../../../sandbox/meter.ts";
import { MAX_INT, MIN_INT, wrap } from "../../values/int.ts";
import { KeyMap } from "../../values/key-map.ts";
import { boxBytes } from "../../values/list.ts";
import {
  chargeString,
  checkLength,
  ENTRY_BYTES,
  MAX_LIST_LENGTH,
  MAX_STATE_SIZE,
  OBJECT_BYTES,
  SLOT_BYTES,
} from "../../values/sizes.ts";
import { TableState } from "../../values/state.ts";
import { countCodePoints, makeStr, stringValue } from "../../values/text.ts";
import { ERR, Float, Nat, OK, Tagged, type Value } from "../../values/value.ts";
import { JsonScanner } from "./scanner.ts";

/** With its sign, no 64-bit integer is longer. */
const LONGEST_INTEGER = 20;
/** A host's array or Map starts with room for several members. */
const ARRAY_BYTES = 4 * OBJECT_BYTES;
const MAP_BYTES = 8 * OBJECT_BYTES;

/** An object that is still being read, with the key whose value comes next. */
interface OpenObject {
  readonly entries: KeyMap<Value>;
  key: string;
}

/** Ends the reading. Not an Error, since it becomes a value and needs no stack. */
class Mistake {
  constructor(readonly message: string, readonly at: number) {}
}

function integerOf(digits: string): Value {
  const number = Number(digits);
  if (digits === "-0" || digits.length > LONGEST_INTEGER) return new Float(number);
  if (Number.isSafeInteger(number)) return number;
  const exact = BigInt(digits);
  if (exact >= MIN_INT && exact <= MAX_INT) return wrap(exact);
  return exact === BigInt.asUintN(64, exact) ? new Nat(exact) : new Float(number);
}

class Decoder extends JsonScanner {
  /** The containers around the next value. They are kept here, so that depth costs no native stack. */
  private readonly open: (Value[] | OpenObject)[] = [];

  constructor(private readonly meter: Meter, text: string) {
    super(text);
  }

  document(): Value {
    for (;;) {
      let value = this.begin();
      while (value !== undefined) {
        if (this.open.length > 0) value = this.add(value);
        else if (this.peek() === undefined) return value;
        else throw this.unexpected("the end of the text");
      }
    }
  }

  /** Reads a whole value, or gives undefined after opening a container that has members. */
  private begin(): Value | undefined {
    this.meter.charge(1);
    if (this.peek() === '"') return makeStr(this.string());
    if (this.accept("[")) {
      this.meter.allocate(ARRAY_BYTES);
      if (this.accept("]")) return [];
      this.open.push([]);
    } else if (this.accept("{")) {
      this.meter.allocate(MAP_BYTES);
      if (this.accept("}")) return TableState.of(this.meter, new KeyMap());
      this.open.push({ entries: new KeyMap(), key: this.key() });
    } else return this.numberOrWord();
    return undefined;
  }

  /** Puts a value in the innermost container, and gives that container if it ends there. */
  private add(value: Value): Value | undefined {
    const container = this.open[this.open.length - 1];
    if (Array.isArray(container)) {
      this.meter.allocate(SLOT_BYTES + boxBytes(value));
      checkLength(container.push(value), MAX_LIST_LENGTH, "list");
      return this.closes("]") ? this.open.pop() as Value[] : undefined;
    }
    this.meter.allocate(ENTRY_BYTES + boxBytes(value));
    container.entries.exchange(container.key, value);
    checkLength(container.entries.size, MAX_STATE_SIZE, "State");
    if (this.closes("}")) return TableState.of(this.meter, (this.open.pop() as OpenObject).entries);
    container.key = this.key();
    return undefined;
  }

  private key(): string {
    this.meter.charge(1);
    if (this.peek() !== '"') throw this.unexpected("a key in double quotes");
    const key = this.string();
    if (!this.accept(":")) throw this.unexpected('":"');
    return key;
  }

  private string(): string {
    const { text, at: start } = this;
    const hasEscapes = this.passCharacters(this.meter);
    const end = this.at++;
    if (text[end] !== '"') throw this.brokenString(start, end);
    chargeString(this.meter, end - start);
    return hasEscapes ? (JSON.parse(text.slice(start, this.at)) as string).toWellFormed() : text.slice(start + 1, end);
  }

  private numberOrWord(): Value {
    const number = this.number();
    if (number === null) return this.word("a value");
    const [digits, fraction, exponent] = number;
    const value = fraction === undefined && exponent === undefined ? integerOf(digits) : new Float(Number(digits));
    if (value instanceof Nat) this.meter.allocate(2 * OBJECT_BYTES);
    return value;
  }

  protected mistake(message: string, at: number): Mistake {
    return new Mistake(message, at);
  }
}

export function placeOf(text: string, at: number): string {
  let line = 1;
  let lineStart = 0;
  for (let end = text.indexOf("\n"); end >= 0 && end < at; end = text.indexOf("\n", lineStart)) {
    line++;
    lineStart = end + 1;
  }
  return `line ${line}, column ${countCodePoints(text.slice(lineStart, at)) + 1}`;
}

/** `Ok value` or `Err message`. The caller has paid for one pass over the text. */
export function decodeJson(meter: Meter, marked: string): Tagged {
  const text = marked.startsWith("\uFEFF") ? marked.slice(1) : marked;
  meter.allocate(2 * OBJECT_BYTES);
  try {
    return Tagged.of(OK, new Decoder(meter, text).document());
  } catch (thrown) {
    if (!(thrown instanceof Mistake)) throw thrown;
    const message = `${placeOf(text, thrown.at)}: ${thrown.message}`;
    return new Tagged(ERR, stringValue(meter, message));
  }
}
