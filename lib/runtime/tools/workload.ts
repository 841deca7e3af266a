// The parts of JSON Schema validation that guest data could make slow, each paid for before it is done.
import type { Format } from "ajv";
import type { RE2JS } from "re2js";
import { messageOf } from "../../sandbox/errors.ts";
import { getOrCreate } from "../../sandbox/get-or-create.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { MATCH_WORK_PER_STEP } from "../../sandbox/patterns.ts";

const CHARACTERS_PER_STEP = 8;
const STEPS_PER_VISIT = 32;
/** A visit that fails leaves its errors behind. */
const BYTES_PER_VISIT = 128;
const STEPS_PER_COMPARED_PART = 8;
/** Formats run on the host's own engine, where some take quadratic time. */
const LONGEST_FORMATTED = 8192;
const FORMAT_WORK_PER_STEP = 64;

const SPACES = String.raw`\t-\r\p{Z}\x{FEFF}`;
/** RE2 has narrower ideas than JavaScript of a space and of a line's end. */
const MEANINGS: Readonly<Record<string, string>> = {
  "\\s": `[${SPACES}]`,
  "\\S": `[^${SPACES}]`,
  ".": String.raw`[^\n\r\x{2028}\x{2029}]`,
};

function withMeaningsOfJavaScript(pattern: string): string {
  const inClass = (text: string): string => text.replace(/\\./gs, (escape) => escape === "\\s" ? SPACES : escape);
  return pattern.replace(/\[(?:\\.|[^\]\\])*\]|\\.|\./gs, (token) => MEANINGS[token] ?? inClass(token));
}

/** The same text for values that JSON Schema calls equal. */
function canonical(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (value instanceof Uint8Array) return `<${value.join()}>`;
  return `{${Object.entries(value).map(([key, part]) => `${JSON.stringify(key)}:${canonical(part)}`).sort().join()}}`;
}

/** Serves one compiled schema, which validates one value at a time. */
export class Workload {
  #running: { readonly meter: Meter; readonly weights: Map<object, number> } | undefined;

  run(meter: Meter, value: unknown, validate: (value: unknown) => boolean): boolean {
    this.#running = { meter, weights: new Map() };
    try {
      meter.charge(this.#weightOf(value));
      return validate(value);
    } finally {
      this.#running = undefined;
    }
  }

  visit(value: unknown): void {
    this.#running!.meter.charge(STEPS_PER_VISIT + this.#weightOf(value));
    this.#running!.meter.allocate(BYTES_PER_VISIT);
  }

  areDistinct(items: readonly unknown[]): boolean {
    this.#running!.meter.charge(STEPS_PER_COMPARED_PART * this.#weightOf(items));
    // Sorted, since V8 gives all long strings of one length the same hash.
    return items.map(canonical).sort().every((text, index, texts) => text !== texts[index + 1]);
  }

  /** What Ajv takes for a RegExp. It tells patterns apart by their `toString`. */
  pattern(engine: typeof RE2JS, source: string): { test(text: string): boolean; toString(): string } {
    let regex: RE2JS;
    try {
      regex = engine.compile(withMeaningsOfJavaScript(engine.translateRegExp(source)));
    } catch (cause) {
      const rule = "patterns are matched in linear time, with no look-around or back-references";
      throw new Error(`the pattern ${JSON.stringify(source)} cannot be used (${messageOf(cause)}); ${rule}`, { cause });
    }
    const stepsEach = Math.ceil(regex.programSize() / MATCH_WORK_PER_STEP);
    const test = (text: string): boolean => {
      this.#running!.meter.charge(stepsEach * (text.length + 1));
      return regex.matcher(text).find();
    };
    return { test, toString: () => source };
  }

  format(format: Format): (text: string) => boolean {
    const check = (Object(format).validate ?? format) as RegExp | ((text: string) => boolean);
    return (text) => {
      if (text.length > LONGEST_FORMATTED) return false;
      this.#running!.meter.charge(Math.ceil(text.length ** 2 / FORMAT_WORK_PER_STEP));
      return check instanceof RegExp ? check.test(text) : check(text);
    };
  }

  /** About the work of reading all of it once. */
  #weightOf(value: unknown): number {
    const isText = typeof value === "string" || value instanceof Uint8Array;
    if (isText) return 1 + Math.floor(value.length / CHARACTERS_PER_STEP);
    if (typeof value !== "object" || value === null) return 1;
    return getOrCreate(this.#running!.weights, value, () => {
      const parts: unknown[] = Array.isArray(value) ? value : Object.entries(value).flat();
      return parts.reduce<number>((sum, part) => sum + this.#weightOf(part), 1);
    });
  }
}
