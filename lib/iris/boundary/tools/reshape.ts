// Copies a tool's argument or result into the form that the other side expects. It validates nothing.
import { clip, IrisError } from "../../../sandbox/errors.ts";
import { HostFloat } from "../../../sandbox/host.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { Decimal, decimalText, decimalToFloat } from "../../values/decimal.ts";
import { asWhole } from "../../values/numbers.ts";
import { chargeList } from "../../values/sizes.ts";
import { isPlain } from "../from-host.ts";
import { stepText } from "../host-paths.ts";
import { jsonFormOf } from "../json-form.ts";
import { setField } from "../to-host.ts";
import {
  ANY_DATA,
  type DataType,
  type Form,
  formsOf,
  hasKind,
  isClosed,
  listsAmong,
  type RecordForm,
  recordsAmong,
  type Scalar,
  takesNull,
  valuesAmong,
} from "./data-type.ts";

/** Validators recurse. */
export const DEEPEST_DATA = 128;

export interface Reshaping {
  /** Names the value in a message. */
  readonly label: string;
  /** What becomes of an optional field: one that cannot be null is dropped if it is, or an absent one is made null. */
  readonly optionals?: "drop" | "fill";
  /** Edition 1 writes 1 and 0 for Bools, and `()` for an empty list or record. */
  readonly isLenient?: boolean;
}

export function reshaped(meter: Meter, value: unknown, type: DataType, how: Reshaping): unknown {
  return new Reshaper(meter, how).copy(value, type.forms);
}

function fromDecimal(decimal: Decimal, forms: readonly Form[]): unknown {
  if (!hasKind(forms, "int", "number")) return decimalText(decimal);
  const float = decimalToFloat(decimal);
  // A fraction too small for a float must not pass for a whole number.
  return asWhole(decimal) ?? (hasKind(forms, "number") || !Number.isInteger(float) ? float : decimalText(decimal));
}

function fromEdition1(value: unknown, forms: readonly Form[]): unknown {
  if ((value === 0 || value === 1) && hasKind(forms, "bool") && !hasKind(forms, "int", "number")) return value === 1;
  if (value !== null || hasKind(forms, "null", "any")) return value;
  return hasKind(forms, "list") ? [] : hasKind(forms, "record") ? {} : value;
}

/** Whether its tags, such as `kind = "card"`, are those of this form. */
function hasTagsOf({ fields }: RecordForm, entries: ReadonlyMap<string, unknown>): boolean {
  return [...fields].every(([name, { type }]) => {
    const value = entries.get(name) ?? null;
    return value === null || typeof value === "object" || (valuesAmong(type.forms)?.includes(value as Scalar) ?? true);
  });
}

function hasFieldsOf(form: RecordForm, entries: ReadonlyMap<string, unknown>): boolean {
  const isMet = [...form.fields].every(([name, { type, isRequired }]) =>
    !isRequired || (entries.has(name) && (entries.get(name) !== null || takesNull(type)))
  );
  return isMet && (!isClosed(form) || [...entries.keys()].every((name) => form.fields.has(name)));
}

/** The alternatives that a record may be, judged by its own fields alone, so that nothing is tried twice. */
function likelyForms(forms: RecordForm[], entries: ReadonlyMap<string, unknown>): RecordForm[] {
  return [hasTagsOf, hasFieldsOf].reduce((left, test) => {
    const passing = left.length > 1 ? left.filter((form) => test(form, entries)) : left;
    return passing.length > 0 ? passing : left;
  }, forms);
}

class Reshaper {
  readonly #path: (string | number)[] = [];

  constructor(private readonly meter: Meter, private readonly how: Reshaping) {}

  copy(given: unknown, forms: readonly Form[]): unknown {
    if (given instanceof Decimal) return fromDecimal(given, forms);
    if (given instanceof HostFloat) return given.value;
    const data = typeof given === "object" && given !== null ? jsonFormOf(given) : given;
    const value = this.how.isLenient ? fromEdition1(data, forms) : data;
    if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
    if (typeof value !== "object" || value === null) return value ?? null;
    if (Array.isArray(value)) return this.#list(value, forms);
    if (value instanceof Map) return this.#record([...value], forms);
    if (isPlain(value)) return this.#record(Object.entries(value), forms);
    // A validator would take Bytes for a record of numbers.
    if (hasKind(forms, "record") && !hasKind(forms, "any")) throw this.#refusal("must be a record of JSON data");
    return value;
  }

  #refusal(problem: string): IrisError {
    return new IrisError("TypeError", `${this.how.label}${clip(this.#path.map(stepText).join(""))} ${problem}`);
  }

  #part(key: string | number, value: unknown, forms: readonly Form[]): unknown {
    if (this.#path.push(key) > DEEPEST_DATA) throw this.#refusal(`is cyclic, or nested more than ${DEEPEST_DATA} deep`);
    const copy = this.copy(value, forms);
    this.#path.pop();
    return copy;
  }

  #list(items: readonly unknown[], forms: readonly Form[]): unknown[] {
    chargeList(this.meter, items.length);
    const lists = listsAmong(forms);
    const formsAt = (index: number): readonly Form[] =>
      lists.length === 0 ? ANY_DATA.forms : formsOf(lists.map(({ leading, item }) => leading[index] ?? item));
    return Array.from(items, (item, index) => this.#part(index, item, formsAt(index)));
  }

  #record(given: readonly (readonly [unknown, unknown])[], forms: readonly Form[]): object {
    const records = recordsAmong(forms);
    chargeList(this.meter, given.length + 2);
    this.meter.charge(records.reduce((steps, { fields }) => steps + fields.size + given.length, 0));
    const entries = new Map(given.filter(([, value]) => value !== undefined).map(([key, value]) => [`${key}`, value]));
    const likely = likelyForms(records, entries);
    const copy: Record<string, unknown> = {};
    for (const [name, value] of entries) {
      if (value === null && this.how.optionals === "drop" && nullMeansAbsent(likely, name)) continue;
      const types = likely.map(({ fields, others }) => fields.get(name)?.type ?? others ?? ANY_DATA);
      setField(copy, name, this.#part(name, value, types.length === 0 ? ANY_DATA.forms : formsOf(types)));
    }
    if (this.how.optionals !== "fill") return copy;
    for (const [name, { isRequired }] of likely.flatMap(({ fields }) => [...fields])) {
      if (!isRequired && !entries.has(name)) setField(copy, name, null);
    }
    return copy;
  }
}

function nullMeansAbsent(forms: readonly RecordForm[], name: string): boolean {
  const fields = forms.flatMap(({ fields }) => fields.get(name) ?? []);
  return fields.some(({ isRequired }) => !isRequired) && !fields.some(({ type }) => takesNull(type));
}
