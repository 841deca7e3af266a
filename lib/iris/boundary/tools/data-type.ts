// What a tool's schema says of its data, as far as conversion, the checker and the prompt need it. It may allow more
// than the schema does. It is plain data, perhaps with cycles, so that it can be sent to a worker.
import { Slot } from "../../../sandbox/slot.ts";

export type Scalar = string | number | boolean;

export interface ScalarForm {
  readonly kind: "null" | "bool" | "int" | "number" | "string";
  /** The only values that it has. */
  readonly values?: readonly Scalar[];
}

export interface ListForm {
  readonly kind: "list";
  readonly name?: string;
  /** The first items, where each has a type of its own. */
  readonly leading: readonly DataType[];
  readonly item: DataType;
}

export interface DataField {
  readonly type: DataType;
  readonly isRequired: boolean;
}

export interface RecordForm {
  readonly kind: "record";
  readonly name?: string;
  readonly fields: ReadonlyMap<string, DataField>;
  /** The type of any other field. Undefined if the schema lists fields and says nothing of others. */
  readonly others: DataType | undefined;
}

export type Form = { readonly kind: "any" } | ScalarForm | ListForm | RecordForm;

export interface DataType {
  /** The alternatives. With none, no value fits. */
  readonly forms: readonly Form[];
  /** For a reader: its description, its bounds, its default. */
  readonly notes: readonly string[];
}

export interface ToolType {
  readonly input: DataType;
  readonly output: DataType;
}

/** On the binding of a tool. */
export const TOOL_TYPE: Slot<ToolType> = new Slot();

export const ANY_DATA: DataType = { forms: [{ kind: "any" }], notes: [] };

export const hasKind = (forms: readonly Form[], ...kinds: Form["kind"][]): boolean =>
  forms.some(({ kind }) => kinds.includes(kind));

export const listsAmong = (forms: readonly Form[]): ListForm[] => forms.filter((form) => form.kind === "list");
export const recordsAmong = (forms: readonly Form[]): RecordForm[] => forms.filter((form) => form.kind === "record");

export const isClosed = ({ others }: RecordForm): boolean => others?.forms.length === 0;
export const takesNull = ({ forms }: DataType): boolean => hasKind(forms, "null", "any");

/** The alternatives of them all, each once. */
export function formsOf(types: readonly DataType[]): readonly Form[] {
  return types.length === 1 ? types[0].forms : [...new Set(types.flatMap(({ forms }) => forms))];
}

/** Undefined unless its values can be listed. Null is left out. */
export function valuesAmong(forms: readonly Form[]): Scalar[] | undefined {
  const lists = forms.filter(({ kind }) => kind !== "null").map((form) => "values" in form ? form.values : undefined);
  return lists.length === 0 || lists.includes(undefined) ? undefined : [...new Set(lists.flatMap((list) => list!))];
}

/** How a message names each kind. */
export const KIND_NAMES: Readonly<Record<Form["kind"], string>> = {
  any: "data",
  null: "null",
  bool: "a Bool",
  int: "an Int",
  number: "a number",
  string: "a String",
  list: "a list",
  record: "a record",
};

/** "a, b or c". */
export function oneOf(texts: readonly string[]): string {
  const distinct = [...new Set(texts)];
  return distinct.length < 2 ? distinct.join("") : `${distinct.slice(0, -1).join(", ")} or ${distinct.at(-1)}`;
}
