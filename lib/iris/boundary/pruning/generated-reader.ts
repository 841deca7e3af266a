// Writes a function for each record and list of a plan. Keys are in a table of constants, and never in the text.
import { generate } from "../../../sandbox/codegen.ts";
import { pace } from "../../../sandbox/pace.ts";
import { chargeItems, chargeList, ITEMS_PER_STEP } from "../../values/sizes.ts";
import { RecordState } from "../../values/state.ts";
import { Struct } from "../../values/struct.ts";
import type { Value } from "../../values/value.ts";
import type { FieldPlan, ListPlan, Plan, RecordPlan } from "./plan.ts";
import { hasOnlyFields, plannedBytes, type Reading, recordOf } from "./reading.ts";

export type GeneratedReader = (reading: Reading, input: unknown) => Value;

/** Hosts list this many keys at once, from a cache. Listing more can take microseconds. */
const MOST_KEYS_LISTED = 48;
/** After a wide object, this many are taken for wide too. */
const WIDE_RUN = 4096;

/**
 * Tells whether fields are enumerable, since a host may hide one by making it not so. Asking about each is slow, so it
 * lists the keys of a narrow object, and looks where each was last time.
 */
class KeyFinder {
  readonly places: number[];
  wideLeft = 0;

  constructor(count: number) {
    this.places = new Array(count).fill(0);
  }

  /** Undefined for an object that is likely to be wide. */
  keysOf(input: object): string[] | undefined {
    if (this.wideLeft > 0) return void this.wideLeft--;
    const keys = Object.keys(input);
    if (keys.length > MOST_KEYS_LISTED) this.wideLeft = WIDE_RUN;
    return keys;
  }

  find(keys: readonly string[], key: string, field: number): boolean {
    const place = keys.indexOf(key);
    if (place >= 0) this.places[field] = place;
    return place >= 0;
  }
}

class ReaderWriter {
  readonly #constants: Record<string, unknown> = {};
  readonly #functions: string[] = [];
  #names = 0;

  finish(plan: RecordPlan | ListPlan): GeneratedReader {
    const root = this.#functionFor(plan);
    const isListed = Object.prototype.propertyIsEnumerable;
    const support = { chargeItems, chargeList, hasOnlyFields, isListed, pace, recordOf, RecordState, Struct };
    return generate(`${this.#functions.join("\n")}\nreturn ${root};`, { ...support, ...this.#constants });
  }

  #refer(value: unknown): string {
    const name = `c${this.#names++}`;
    this.#constants[name] = value;
    return name;
  }

  #functionFor(plan: RecordPlan | ListPlan): string {
    const name = `read${this.#names++}`;
    const body = plan.kind === "list" ? this.#list(plan) : this.#record(plan);
    this.#functions.push(`const ${name} = function (reading, input) {\n${body}\n};`);
    return name;
  }

  /** Sets `target` to the copy of what the variable `input` holds. */
  #convert(plan: Plan, input: string, target: string): string {
    const ifNull = plan.allowsNull ? `${input} === undefined || ${input} === null ? null : ` : "";
    if (plan.kind !== "whole") return `${target} = ${ifNull}${this.#functionFor(plan)}(reading, ${input});`;
    return `${target} = ${this.#refer(plan.shortcut)}(call, ${input});
if (${target} === undefined) ${target} = ${ifNull}reading.whole(${this.#refer(plan)}, ${input});`;
  }

  #list(plan: ListPlan): string {
    return `if (!Array.isArray(input) || input.length >= ${plan.tooLong}) return reading.read(${
      this.#refer(plan)
    }, input);
const { call } = reading, { length } = input;
chargeList(call, length);
const items = ${plan.isCopied ? "new Array(length)" : "null"};
for (let index = 0, value; index < length; index++) {
pace(call, index);
const item = input[index];
${this.#convert(plan.item, "item", "value")}
${plan.isCopied ? "items[index] = value;" : ""}
}
return items;`;
  }

  /** Sets `has0`, `has1` and so on. For a field that need not be listed, it says only that none is inherited. */
  #presence(fields: readonly FieldPlan[], keys: readonly string[]): string {
    const finder = new KeyFinder(fields.length);
    const [finderName, places] = [this.#refer(finder), this.#refer(finder.places)];
    const tests = fields.map(({ mustBeListed }, index) => {
      const key = keys[index];
      const test = mustBeListed
        ? `keys === undefined ? ${key} in input && isListed.call(input, ${key}) :
keys[${places}[${index}]] === ${key} || (${key} in input && ${finderName}.find(keys, ${key}, ${index}))`
        : `(isLiteral && !(${key} in Object.prototype)) || Object.hasOwn(input, ${key})`;
      return `const has${index} = ${test};`;
    });
    if (fields.some(({ mustBeListed }) => mustBeListed)) tests.unshift(`const keys = ${finderName}.keysOf(input);`);
    return tests.join("\n");
  }

  #field({ plan, ifAbsent }: FieldPlan, index: number, key: string): string {
    const copy = `const item = has${index} ? input[${key}] : undefined;\n${this.#convert(plan, "item", `v${index}`)}`;
    return `let v${index};\n${ifAbsent === "omit" ? `if (has${index}) ` : ""}{\n${copy}\n}`;
  }

  #record(plan: RecordPlan): string {
    const { fields } = plan;
    const self = this.#refer(plan);
    const keys = fields.map(({ key }) => this.#refer(key));
    const indexesOf = (wanted: (field: FieldPlan) => boolean): number[] =>
      fields.flatMap((field, index) => wanted(field) ? [index] : []);
    const lacks = indexesOf(({ ifAbsent }) => ifAbsent === "whole").map((index) => `!has${index}`);
    const count = fields.map(({ mustBeListed }, index) => mustBeListed ? `(has${index} ? 1 : 0)` : "1").join(" + ");
    return `if (typeof input !== "object" || input === null || "toJSON" in input) return reading.read(${self}, input);
const isLiteral = Object.getPrototypeOf(input) === Object.prototype && !Array.isArray(input);
if (!isLiteral && !hasOnlyFields(input)) return reading.read(${self}, input);
${this.#presence(fields, keys)}
${lacks.length > 0 ? `if (${lacks.join(" || ")}) return reading.whole(${self}, input);` : ""}
const { call } = reading;
call.allocate(${plannedBytes(plan)});
${fields.length >= ITEMS_PER_STEP ? `chargeItems(call, ${count});` : ""}
${fields.map((field, index) => this.#field(field, index, keys[index])).join("\n")}
${this.#result(plan, self, indexesOf)}`;
  }

  #result(plan: RecordPlan, self: string, indexesOf: (wanted: (field: FieldPlan) => boolean) => number[]): string {
    if (!plan.isCopied) return "return null;";
    const values = indexesOf((field) => field.plan.isCopied).map((index) => `v${index}`);
    const omits = indexesOf(({ ifAbsent }) => ifAbsent === "omit").map((index) => `!has${index}`);
    return `const values = [${values.join(", ")}];
${omits.length > 0 ? `if (${omits.join(" || ")}) return recordOf(${self}, values);` : ""}
return new ${plan.isStruct ? "Struct" : "RecordState"}(${this.#refer(plan.layout)}, values);`;
  }
}

export const generateReader = (plan: RecordPlan | ListPlan): GeneratedReader => new ReaderWriter().finish(plan);
