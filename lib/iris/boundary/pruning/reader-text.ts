// Writes the statements that follow a plan as a Reading does. Keys are in a table of constants, and never in the text.
import { interned } from "../../../sandbox/codegen.ts";
import { pace } from "../../../sandbox/pace.ts";
import { flatFormOf, newFlatForm } from "../../engine/compiler/flat-forms.ts";
import { Kind } from "../../values/kinds.ts";
import type { Packing } from "../../values/packing.ts";
import { BLOCK_ROWS } from "../../values/rows.ts";
import { chargeList, ITEMS_PER_STEP, OBJECT_BYTES, SLOT_BYTES } from "../../values/sizes.ts";
import { RecordState } from "../../values/state.ts";
import { Struct } from "../../values/struct.ts";
import type { FieldPlan, ListPlan, Plan, RecordPlan } from "./plan.ts";
import {
  hasOnlyFields,
  isBetterWhole,
  MASK_BITS,
  plannedBytes,
  recordOf,
  sparseRecordMaker,
  throwIfLimit,
} from "./reading.ts";
import { FLOAT, oweText, SCALAR_SUPPORT, scalarCases, SETTLE, SETTLE_INLINE } from "./scalars.ts";

/** Hosts list this many keys at once, from a cache. Listing more can take microseconds. */
const MOST_KEYS_LISTED = 48;
/** After an object that is wide, or has its keys in other places, this many are taken to be so too. */
const RUN = 4096;
/** Records with more fields than this in all are built at once. */
const MOST_PARTS = 32;

/** A field of a record that is being read, with the names of its key, its presence and its copy. */
interface Slot extends FieldPlan {
  readonly keyName: string;
  readonly has: string;
  readonly value: string;
}

const anyAbsent = (slots: readonly Slot[], ifAbsent: FieldPlan["ifAbsent"]): string =>
  slots.filter((slot) => slot.ifAbsent === ifAbsent).map(({ has }) => `!${has}`).join(" || ") || "false";

/** A value that has been read, perhaps as a record that is not yet built. */
export interface Unbuilt {
  readonly packing: Packing;
  /** The variables that hold its parts. */
  readonly parts: readonly string[];
  /** The variables of its records. One is set only if that record was unusual, and then the parts are of no use. */
  readonly records: readonly string[];
  /** An expression that builds it in either case. */
  readonly built: string;
}

const construction = (plan: RecordPlan, layout: string, values: readonly string[]): string =>
  `new ${plan.isStruct ? "Struct" : "RecordState"}(${layout}, [${values.join(", ")}])`;

const mayLack = ({ ifAbsent }: Slot): boolean => ifAbsent !== "whole";

const copied = (slots: readonly Slot[]): Slot[] => slots.filter(({ plan }) => plan.isCopied);

export class ReaderWriter {
  /** What the statements name, besides the variables `call`, `debt` and `reading`. */
  readonly constants: Record<string, unknown> = {
    ...SCALAR_SUPPORT,
    chargeList,
    // Hosts learn what it inherits, where they would search the prototype itself each time.
    empty: {},
    hasOnlyFields,
    isBetterWhole,
    isListed: Object.prototype.propertyIsEnumerable,
    pace,
    RecordState,
    Struct,
    throwIfLimit,
  };
  /**
   * What they remember between calls, and the functions that they call. Those keep the statements short: JavaScriptCore
   * inlines nothing into a long function.
   */
  declarations = "";
  readonly #unbuilt = new Map<string, { readonly plan: RecordPlan; readonly slots: readonly Slot[] }>();
  #partsLeft = MOST_PARTS;
  #names = 0;
  #keysSought = 0;

  /**
   * The statements note in `places` where they last found each key. If an earlier reader of the same plans has filled
   * it, they look in those places first.
   */
  constructor(private readonly places: number[]) {
    this.constants.places = places;
  }

  /** Sets `target` to the copy of what the variable `item` holds. With `mayDefer`, `unbuilt` tells where that is. */
  convert(plan: Plan, target: string, mayDefer: boolean): string {
    const self = this.#refer(plan);
    const takesNull = plan.allowsNull && !(plan.kind === "record" && plan.isVital);
    const ifNull = takesNull ? `if (item === undefined || item === null) ${target} = null; else ` : "";
    if (plan.kind === "whole") {
      return `${scalarCases(plan.scalars, target)}${ifNull}{ ${SETTLE} ${target} = reading.whole(${self}, item); }`;
    }
    const label = this.#name("usual");
    const usual = plan.kind === "list" ? this.#list(plan, target, label) : this.#record(plan, target, label, mayDefer);
    // What is only compared with null is as likely to be a scalar.
    const scalars = plan.kind === "record" && plan.fields.length === 0 ? scalarCases(plan.scalars, target) : "";
    return `${label}Done: {
${label}: {\n${usual}\nbreak ${label}Done;\n}
${scalars}${ifNull}{ ${SETTLE} ${target} = reading.read(${self}, item); }
}`;
  }

  /** The caller declares the variables. */
  unbuilt(target: string): Unbuilt {
    const record = this.#unbuilt.get(target);
    if (record === undefined) return { packing: undefined, parts: [target], records: [], built: target };
    const { plan, plan: { layout, isStruct }, slots } = record;
    const fields = copied(slots).map(({ value }) => this.unbuilt(value));
    const usual = construction(plan, this.#refer(layout), fields.map(({ built }) => built));
    return {
      packing: { layout, isStruct, fields: fields.map(({ packing }) => packing) },
      parts: fields.flatMap(({ parts }) => parts),
      records: [target, ...fields.flatMap(({ records }) => records)],
      built: `(${target} === undefined ? ${usual} : ${target})`,
    };
  }

  #name(prefix: string): string {
    return `${prefix}${this.#names++}`;
  }

  #refer(value: unknown): string {
    const name = this.#name("c");
    this.constants[name] = value;
    return name;
  }

  #remember(prefix: string): string {
    const name = this.#name(prefix);
    this.declarations += `var ${name} = 0;\n`;
    return name;
  }

  /** Like a record's, its text leaves by `label`, at no charge, if the item is unusual. */
  #list(plan: ListPlan, target: string, label: string): string {
    const { item, isCopied, tooLong } = plan;
    const [read, value] = ["readList", "part"].map((prefix) => this.#name(prefix));
    const conversion = this.convert(item, value, false);
    this.declarations += `const ${read} = function (call, reading, input, debt) {
const length = input.length, isLong = length >= ${BLOCK_ROWS};
if (isLong) { ${SETTLE} chargeList(call, length); }
else { ${oweText(`${OBJECT_BYTES} + ${SLOT_BYTES} * length`)} ${chargeItemsText("length")} }
const copy = ${isCopied ? "new Array(length)" : "null"};
try {
for (let index = 0; index < length; index++) {
if (isLong) { ${SETTLE} pace(call, index); }
const item = input[index];
let ${value};
${conversion}
${isCopied ? `copy[index] = ${value};` : ""}
}
} catch (thrown) {
throwIfLimit(thrown);
${SETTLE}
throw thrown;
}
${SETTLE_INLINE}
return copy;
};\n`;
    return `if (!Array.isArray(item)) break ${label};
if (item.length >= ${tooLong} && isBetterWhole(call, ${this.#refer(plan)}, item)) break ${label};
const owed = debt;
debt = 0;
${target} = ${read}(call, reading, item, owed);`;
  }

  #record(plan: RecordPlan, target: string, label: string, mayDefer: boolean): string {
    const input = this.#name("input");
    const slots = plan.fields.map((field): Slot => ({
      ...field,
      keyName: this.#refer(interned(field.key)),
      has: this.#name("has"),
      value: this.#name("part"),
    }));
    const isDeferred = mayDefer && plan.layout.keys.length > 0 && slots.every(({ ifAbsent }) => ifAbsent !== "omit") &&
      (this.#partsLeft -= plan.layout.keys.length) >= 0;
    if (isDeferred) this.#unbuilt.set(target, { plan, slots });
    const count = slots.map((slot) => slot.mustBeListed && mayLack(slot) ? `(${slot.has} ? 1 : 0)` : "1").join(" + ");
    return `if (typeof item !== "object" || item === null || "toJSON" in item) break ${label};
const isLiteral = Object.getPrototypeOf(item) === Object.prototype && !Array.isArray(item);
if (!isLiteral && !hasOnlyFields(item)) break ${label};
${slots.filter(({ mustBeListed }) => !mustBeListed).map(ownText).join("\n")}
${this.#listed(slots.filter(({ mustBeListed }) => mustBeListed))}
if (${anyAbsent(slots, "whole")}) break ${label};
const ${input} = item;
${oweText(plannedBytes(plan))}
${slots.length >= ITEMS_PER_STEP ? chargeItemsText(count) : ""}
${slots.map((slot) => this.#field(slot, input, isDeferred && slot.plan.isCopied)).join("\n")}
${isDeferred ? "" : `${target} = ${this.#copy(plan, slots)};`}`;
  }

  #copy(plan: RecordPlan, slots: readonly Slot[]): string {
    if (!plan.isCopied) return "null";
    const values = copied(slots).map(({ value }) => value);
    if (values.length === 0) return this.#refer(recordOf(plan, []));
    const usual = this.#ifFlat(plan, copied(slots)) + construction(plan, this.#refer(plan.layout), values);
    if (slots.every(({ ifAbsent }) => ifAbsent !== "omit")) return usual;
    return `${anyAbsent(slots, "omit")} ? ${this.#refer(sparseRecordMaker(plan))}([${values.join(", ")}]) : ${usual}`;
  }

  /** The first part of a conditional expression, or nothing. */
  #ifFlat({ layout, isStruct }: RecordPlan, slots: readonly Slot[]): string {
    const holder = isStruct ? Kind.Struct : Kind.Record;
    const form = flatFormOf(holder, layout) ??
      newFlatForm(holder, layout, slots.map(({ plan }) => plan.scalars[0] === FLOAT));
    if (form === undefined) return "";
    const tests = slots.filter((_, index) => form.isFloat[index]).map(({ value }) => `${value} instanceof Float`);
    const fields = slots.map(({ value }, index) => form.isFloat[index] ? `${value}.value` : value);
    return `${tests.join(" && ") || "true"} ? new ${this.#refer(form.Flat)}(${fields.join(", ")}) : `;
  }

  #field({ plan, ifAbsent, keyName, has, value }: Slot, input: string, isPart: boolean): string {
    const field = `${input}[${keyName}]`;
    return `${isPart ? "" : `let ${value};`}
${ifAbsent === "omit" ? `if (${has}) ` : ""}{
const item = ${ifAbsent === "fill" ? `${has} ? ${field} : undefined` : field};
${this.convert(plan, value, isPart)}
}`;
  }

  /** Declares and sets the slots' `has`. */
  #listed(slots: readonly Slot[]): string {
    if (slots.length === 0) return "";
    if (slots.length > MASK_BITS) return this.#listed(slots.slice(0, MASK_BITS)) + this.#listed(slots.slice(MASK_BITS));
    const first = this.#keysSought;
    this.#keysSought += slots.length;
    const learnt = this.places.slice(first, this.#keysSought);
    while (this.places.length < this.#keysSought) this.places.push(0);
    const label = this.#name("listed");
    return `let ${slots.map(({ has }) => has).join(", ")};
${label}: {
${learnt.length > 0 ? this.#listedAt(slots, learnt, label) : ""}
const found = ${this.#search(slots, first)}(item);
${slots.map(({ has }, index) => `${has} = (found & ${1 << index}) !== 0;`).join("\n")}
}\n`;
  }

  /**
   * Names a function that gives a bit for each key that an object lists: a host may hide a field by making it not
   * enumerable. Asking that of each field is slow, so it is done only for wide objects. Of others the keys are listed,
   * and each is looked for where it was last time.
   */
  #search(slots: readonly Slot[], firstPlace: number): string {
    const name = this.#name("search");
    const wideLeft = this.#remember("wideLeft");
    const bits = (test: (key: string, place: string) => string): string =>
      slots.map(({ keyName }, index) => `(${test(keyName, `places[${firstPlace + index}]`)} ? ${1 << index} : 0)`)
        .join(" |\n");
    const isAmongKeys = (key: string, place: string): string =>
      `keys[${place}] === ${key} || (${key} in item && keys[${place} = Math.max(keys.indexOf(${key}), 0)] === ${key})`;
    this.declarations += `const ${name} = function (item) {
if (${wideLeft} > 0) {
${wideLeft}--;
return ${bits((key) => `isListed.call(item, ${key})`)};
}
const keys = Object.keys(item);
if (keys.length > ${MOST_KEYS_LISTED}) ${wideLeft} = ${RUN};
return ${bits(isAmongKeys)};
};\n`;
    return name;
  }

  /**
   * Leaves by `label` if each key is in its place, or absent. With the places written out, JavaScriptCore works this out
   * once for each form of object, provided that it knows it for an object, as `Object(…)` tells it.
   */
  #listedAt(slots: readonly Slot[], places: readonly number[], label: string): string {
    const unlikeLeft = this.#remember("unlikeLeft");
    const isSettled = slots.map(({ keyName, has }) => `(${has} || !(${keyName} in item))`).join(" && ");
    return `if (${unlikeLeft} > 0) ${unlikeLeft}--;
else {
const keys = Object.keys(Object(item)), count = keys.length;
${slots.map(({ keyName, has }, index) => `${has} = keys[${places[index]}] === ${keyName};`).join("\n")}
if (count <= ${MOST_KEYS_LISTED} && ${isSettled}) break ${label};
${unlikeLeft} = ${RUN};
}`;
  }
}

const chargeItemsText = (count: string): string =>
  `${SETTLE_INLINE}
const steps = (${count}) >> ${Math.log2(ITEMS_PER_STEP)};
if (call.fuel >= steps) call.fuel -= steps; else call.charge(steps);`;

/** True for a field of its own, and may be so for an absent one, which then reads as undefined. */
function ownText({ key, keyName, has, plan }: Slot): string {
  // What is only checked cannot reach the guest, even if something is added to the prototype later.
  const isNotInherited = plan.isCopied ? `!(${keyName} in empty)` : String(!(key in Object.prototype));
  return `const ${has} = (isLiteral && ${isNotInherited}) || Object.hasOwn(item, ${keyName});`;
}
