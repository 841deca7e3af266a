// JSON for arguments, manifests and results. Unlike the host's, it reads 2.0 as a Float64 and refuses a repeated key.
import { lookalikeNote } from "../../sandbox/decode.ts";
import { clip, type IrisError } from "../../sandbox/errors.ts";
import { float } from "../../sandbox/host.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { JsonScanner } from "../library/json/scanner.ts";
import type { Edition } from "../syntax/tree.ts";
import { BEYOND_DECIMAL, Decimal, decimalOfFloat, decimalText, parseDecimal } from "../values/decimal.ts";
import { asWhole, compareByValue } from "../values/numbers.ts";

const DEEPEST_NESTING = 1000;

/** A number as a guest should get it: an exact Int, or a Float64 if it has a point or an exponent. */
export function guestNumber(text: string): unknown {
  const number = Number(text);
  if (/[.eE]/.test(text)) return Number.isInteger(number) ? float(number) : number;
  return Number.isSafeInteger(number) ? number + 0 : BigInt(text);
}

/** In edition 2, one that no Int or float holds is a Decimal. Undefined if that cannot hold it either. */
export function exactNumber(text: string): unknown {
  const decimal = parseDecimal(text);
  if (decimal === undefined) return undefined;
  const number = Number(text);
  if (!/[.eE]/.test(text)) return asWhole(decimal) ?? decimal;
  return Number.isFinite(number) && compareByValue(decimalOfFloat(number), decimal) === 0 ? guestNumber(text) : decimal;
}

/** An object lists such keys first, whenever they were added. */
const isIndex = (key: string): boolean => /^(?:0|[1-9]\d*)$/.test(key);

export class JsonReader extends JsonScanner {
  readonly #source: SourceFile;
  readonly #edition: Edition;
  readonly #offsets = new Map<object, Map<string | number, number>>();

  /** For edition 2 it loses no digit, and gives a Map where an object would lose the order of its keys. */
  constructor(source: SourceFile, edition: Edition = 1) {
    super(source.text);
    this.#edition = edition;
    this.#source = source;
  }

  read(): unknown {
    const value = this.#value(0);
    if (this.peek() !== undefined) throw this.unexpected("the end of the JSON");
    return value;
  }

  /** Any number of values, one after another. */
  readAll(): unknown[] {
    const values: unknown[] = [];
    while (this.peek() !== undefined) values.push(this.#value(0));
    return values;
  }

  /** Where an element of an array that was read, or a key of an object, stands in the source. */
  offsetOf(container: object, key: string | number): number {
    return this.#offsets.get(container)?.get(key) ?? 0;
  }

  #value(depth: number): unknown {
    if (depth > DEEPEST_NESTING) throw this.mistake(`the JSON is nested more than ${DEEPEST_NESTING} deep`);
    const next = this.peek();
    if (next === "[") return this.#array(depth);
    if (next === "{") return this.#object(depth);
    if (next === '"') return this.#string();
    const start = this.at;
    const digits = this.number()?.[0];
    if (digits === undefined) return this.word("a JSON value");
    const number = this.#edition === 1 ? guestNumber(digits) : exactNumber(digits);
    if (number === undefined) throw this.mistake(`${clip(digits, 40)} ${BEYOND_DECIMAL}`, start);
    return number;
  }

  #array(depth: number): unknown[] {
    const array: unknown[] = [];
    this.#members(array, "]", (offsets) => {
      offsets.set(array.length, this.at);
      array.push(this.#value(depth + 1));
    });
    return array;
  }

  #object(depth: number): object {
    const object: Record<string, unknown> = {};
    this.#members(object, "}", (offsets) => {
      const start = this.at;
      if (this.peek() !== '"') throw this.unexpected("a key in double quotes");
      const key = this.#string();
      if (offsets.has(key)) throw this.mistake(`the key "${clip(key)}" appears twice; keep one`, start);
      offsets.set(key, start);
      if (!this.accept(":")) throw this.unexpected('":"');
      // Assigning would treat a key called __proto__ specially.
      const value = this.#value(depth + 1);
      Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
    });
    if (this.#edition === 1 || !isIndex(Object.keys(object)[0] ?? "")) return object;
    return new Map([...this.#offsets.get(object)!.keys()].map((key) => [key, object[key]]));
  }

  #members(container: object, closer: string, readMember: (offsets: Map<string | number, number>) => void): void {
    const offsets = new Map<string | number, number>();
    this.#offsets.set(container, offsets);
    this.at++;
    if (this.accept(closer)) return;
    do {
      const comma = this.at - 1;
      if (this.peek() === closer) throw this.mistake(`JSON allows no comma before "${closer}"; delete it`, comma);
      readMember(offsets);
    } while (!this.closes(closer));
  }

  #string(): string {
    const { text, at: start } = this;
    // A control character is blamed only if the rest of the string is sound.
    do this.passCharacters(); while (text[this.at] < " " && text[this.at] !== "\n");
    if (text[this.at] === "\\") throw this.mistake("JSON has no such escape; write a backslash as \\\\");
    if (text[this.at] !== '"') {
      throw this.mistake(`this string is not closed on its line${lookalikeNote(text.slice(start, this.at))}`, start);
    }
    try {
      return JSON.parse(text.slice(start, ++this.at));
    } catch {
      throw this.mistake("this string holds a control character; write it as an escape, such as \\t", start);
    }
  }

  protected mistake(message: string, at = this.at, found = ""): IrisError {
    const comment = /[/#]/.test(found) ? "; JSON has no comments" : "";
    const quoting = /['\p{L}]/u.test(found) ? "; JSON text goes in double quotes" : "";
    return this.#source.error("SyntaxError", message + comment + quoting, at);
  }
}

function scalarText(value: unknown): string {
  if (typeof value === "bigint") return String(value);
  // JSON has no NaN or Infinity, and null would pass for Unit.
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  return JSON.stringify(value) ?? `"<function>"`;
}

/** A result as one line of JSON. Ints and Decimals keep every digit, and Bytes are an array of numbers. */
export function formatJson(result: unknown): string {
  let text = "";
  // Results may be nested deeper than the host's stack, so what is still to write is kept here, last first.
  const pending: (string | { value: unknown })[] = [{ value: result }];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next === "string") {
      text += next;
      continue;
    }
    const { value } = next;
    if (typeof value !== "object" || value === null) {
      text += scalarText(value ?? null);
    } else if (value instanceof Decimal) {
      text += decimalText(value);
    } else if (value instanceof Uint8Array) {
      text += `[${value.join(",")}]`;
    } else {
      const isArray = Array.isArray(value);
      const entries = value instanceof Map ? [...value] : Object.entries(value);
      text += isArray ? "[" : "{";
      pending.push(isArray ? "]" : "}");
      for (let index = entries.length - 1; index >= 0; index--) {
        const [key, member] = entries[index];
        pending.push({ value: member }, (index > 0 ? "," : "") + (isArray ? "" : `${JSON.stringify(key)}:`));
      }
    }
  }
  return text;
}
