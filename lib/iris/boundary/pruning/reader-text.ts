// Writes the statements that follow a plan as a Reading does. Keys are in a table of constants, and never in the text.
import { pace } from "../../../sandbox/pace.ts";
import { chargeItems, chargeList, ITEMS_PER_STEP } from "../../values/sizes.ts";
import { RecordState } from "../../values/state.ts";
import { Struct } from "../../values/struct.ts";
import type { FieldPlan, ListPlan, Plan, RecordPlan } from "./plan.ts";
import { hasOnlyFields, plannedBytes, recordOf } from "./reading.ts";
import { allocateText, SCALAR_SUPPORT } from "./scalars.ts";

/** Hosts list this many keys at once, from a cache. Listing more can take microseconds. */
const MOST_KEYS_LISTED = 48;
/** After a wide object, this many are taken for wide too. */
const WIDE_RUN = 4096;

/** A field of a record that is being read, with the names of its key, its presence and its copy. */
interface Slot extends FieldPlan {
  readonly keyName: string;
  readonly has: string;
  readonly value: string;
}

const anyAbsent = (slots: readonly Slot[], ifAbsent: FieldPlan["ifAbsent"]): string =>
  slots.filter((slot) => slot.ifAbsent === ifAbsent).map(({ has }) => `!${has}`).join(" || ") || "false";

export class ReaderWriter {
  /** What the statements name, besides the variables `call` and `reading`. */
  readonly constants: Record<string, unknown> = {
    ...SCALAR_SUPPORT,
    chargeItems,
    chargeList,
    hasOnlyFields,
    isListed: Object.prototype.propertyIsEnumerable,
    pace,
    recordOf,
    RecordState,
    Struct,
  };
  /** Declares what they remember between calls. */
  memory = "";
  #names = 0;

  /** Sets `target` to the copy of what the variable `item` holds. */
  convert(plan: Plan, target: string): string {
    const self = this.#refer(plan);
    const ifNull = plan.allowsNull ? `if (item === undefined || item === null) ${target} = null; else ` : "";
    if (plan.kind === "whole") {
      const cases = plan.scalars.map(({ fitsText, copyText }) => `if (${fitsText}) {\n${copyText(target)}\n} else `);
      return `${cases.join("")}${ifNull}${target} = reading.whole(${self}, item);`;
    }
    const label = this.#name("usual");
    const usual = plan.kind === "list" ? this.#list(plan, target, label) : this.#record(plan, self, target, label);
    return `${label}Done: {
${label}: {\n${usual}\nbreak ${label}Done;\n}
${ifNull}${target} = reading.read(${self}, item);
}`;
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
    this.memory += `var ${name} = 0;\n`;
    return name;
  }

  /** Like a record's, its text leaves by `label`, at no charge, if the item is unusual. */
  #list({ item, isCopied, tooLong }: ListPlan, target: string, label: string): string {
    const [input, copy, value] = ["input", "copy", "v"].map((prefix) => this.#name(prefix));
    return `if (!Array.isArray(item) || item.length >= ${tooLong}) break ${label};
const ${input} = item, { length } = item;
chargeList(call, length);
const ${copy} = ${isCopied ? "new Array(length)" : "null"};
for (let index = 0; index < length; index++) {
pace(call, index);
const item = ${input}[index];
let ${value};
${this.convert(item, value)}
${isCopied ? `${copy}[index] = ${value};` : ""}
}
${target} = ${copy};`;
  }

  #record(plan: RecordPlan, self: string, target: string, label: string): string {
    const input = this.#name("input");
    const slots = plan.fields.map((field): Slot => ({
      ...field,
      keyName: this.#refer(field.key),
      has: this.#name("has"),
      value: this.#name("v"),
    }));
    const count = slots.map(({ mustBeListed, has }) => mustBeListed ? `(${has} ? 1 : 0)` : "1").join(" + ");
    const values = `[${slots.filter(({ plan }) => plan.isCopied).map(({ value }) => value).join(", ")}]`;
    const usual = `new ${plan.isStruct ? "Struct" : "RecordState"}(${this.#refer(plan.layout)}, ${values})`;
    const copy = `${anyAbsent(slots, "omit")} ? recordOf(${self}, ${values}) : ${usual}`;
    return `if (typeof item !== "object" || item === null || "toJSON" in item) break ${label};
const isLiteral = Object.getPrototypeOf(item) === Object.prototype && !Array.isArray(item);
if (!isLiteral && !hasOnlyFields(item)) break ${label};
${slots.filter(({ mustBeListed }) => !mustBeListed).map(ownText).join("\n")}
${this.#listed(slots.filter(({ mustBeListed }) => mustBeListed))}
if (${anyAbsent(slots, "whole")}) break ${label};
const ${input} = item;
${allocateText(plannedBytes(plan))}
${slots.length >= ITEMS_PER_STEP ? `chargeItems(call, ${count});` : ""}
${slots.map((slot) => this.#field(slot, input)).join("\n")}
${target} = ${plan.isCopied ? copy : "null"};`;
  }

  #field({ plan, ifAbsent, keyName, has, value }: Slot, input: string): string {
    return `let ${value};
${ifAbsent === "omit" ? `if (${has}) ` : ""}{
const item = ${has} ? ${input}[${keyName}] : undefined;
${this.convert(plan, value)}
}`;
  }

  /**
   * A host may hide a field by making it not enumerable. Asking that of each field is slow, so it is done only for wide
   * objects. Of others the keys are listed, and each is looked for where it was last time.
   */
  #listed(slots: readonly Slot[]): string {
    if (slots.length === 0) return "";
    const wideLeft = this.#remember("wideLeft");
    const search = ({ keyName, has }: Slot): string => {
      const place = this.#remember("place");
      return `${has} = keys[${place}] === ${keyName} ||
(${keyName} in item && keys[${place} = Math.max(keys.indexOf(${keyName}), 0)] === ${keyName});`;
    };
    const until = this.#remember("until");
    const forIn = `let left = ${slots.length};
for (const key in item) {
${
      slots.map(({ keyName, has }) =>
        `if (key === ${keyName}) ${has} = Object.prototype.hasOwnProperty.call(item, key); else `
      ).join("\n")
    } continue;
if (--left === 0) break;
}
if (--${until} < 0) { if (Object.keys(item).length > ${MOST_KEYS_LISTED}) ${wideLeft} = ${WIDE_RUN}; else ${until} = 61; }`;
    return `let ${slots.map(({ has }) => `${has} = false`).join(", ")};
if (${wideLeft} > 0) {
${wideLeft}--;
${slots.map(({ keyName, has }) => `${has} = isListed.call(item, ${keyName});`).join("\n")}
} else {
${
      (globalThis as { FORIN?: boolean }).FORIN ? forIn : `const keys = Object.keys(item);
if (keys.length > ${MOST_KEYS_LISTED}) ${wideLeft} = ${WIDE_RUN};
${slots.map(search).join("\n")}`
    }
}`;
  }
}

/** True for a field of its own, and may be so for an absent one, which then reads as undefined. */
function ownText({ key, keyName, has, plan }: Slot): string {
  // What is only checked cannot reach the guest, even if something is added to the prototype later.
  const isNotInherited = plan.isCopied
    ? `Object.prototype[${keyName}] === undefined`
    : String(!(key in Object.prototype));
  return `const ${has} = (isLiteral && ${isNotInherited}) || Object.hasOwn(item, ${keyName});`;
}
