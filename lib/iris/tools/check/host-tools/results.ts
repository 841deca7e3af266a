// The type of a tool's result. Its schema is enforced, so both passes rely on it.
import { clip } from "../../../../sandbox/errors.ts";
import { getOrCreate } from "../../../../sandbox/get-or-create.ts";
import {
  type DataField,
  type Form,
  formsOf,
  hasKind,
  isClosed,
  type ListForm,
  listsAmong,
  type RecordForm,
  recordsAmong,
} from "../../../boundary/tools/data-type.ts";
import {
  ANY,
  basic,
  BOOL,
  declared,
  INT,
  LINKED_NULL,
  list,
  orNull,
  record,
  state,
  STRING,
  tuple,
  type Type,
  UNIT,
} from "../types.ts";

/** A list may hold itself. */
const DEEPEST_LISTS = 4;

/** Unlike a Number that arithmetic gives, it is never a Decimal. */
export const JSON_NUMBER: Type = basic("Number");

const SCALARS: Partial<Record<Form["kind"], Type>> = { bool: BOOL, int: INT, number: JSON_NUMBER, string: STRING };

const recordTypes = new WeakMap<RecordForm, Type>();

/** Where the alternatives differ in kind, the program is taken to know which it has. */
function presentType(forms: readonly Form[], depth: number): Type {
  const kinds = new Set(forms.map(({ kind }) => kind));
  kinds.delete("null");
  if (kinds.has("number")) kinds.delete("int");
  if (kinds.size !== 1) return kinds.size === 0 && forms.length > 0 ? UNIT : ANY;
  if (kinds.has("list")) return depth < DEEPEST_LISTS ? listType(listsAmong(forms), depth + 1) : ANY;
  if (!kinds.has("record")) return SCALARS[[...kinds][0]] ?? ANY;
  const records = recordsAmong(forms);
  return records.length > 1 ? recordType(records) : getOrCreate(recordTypes, records[0], () => recordType(records));
}

export function typeOfData(forms: readonly Form[], depth = 0): Type {
  const type = presentType(forms, depth);
  return hasKind(forms, "null") && type !== ANY ? orNull(type) : type;
}

function listType(lists: readonly ListForm[], depth: number): Type {
  const [{ leading, item }] = lists;
  if (lists.length === 1 && leading.length > 0 && item.forms.length === 0) {
    return tuple(leading.map(({ forms }) => typeOfData(forms, depth)));
  }
  return list(typeOfData(formsOf(lists.flatMap(({ leading, item }) => [...leading, item])), depth));
}

/** An absent field arrives as null. Where only some alternatives allow that, their tag tells which. */
function fieldType(fields: readonly DataField[]): Type {
  const type = presentType(formsOf(fields.map(({ type }) => type)), 0);
  const nullable = fields.filter(({ type, isRequired }) => !isRequired || hasKind(type.forms, "null"));
  if (nullable.length === 0 || type === ANY) return type;
  return orNull(type, nullable.length === fields.length ? UNIT : LINKED_NULL);
}

/** Its fields are read on demand, since they may lead back to it. */
function recordType(records: readonly RecordForm[]): Type {
  const names = [...new Set(records.flatMap(({ fields }) => [...fields.keys()]))];
  const read = (): Type => {
    const others = records.flatMap(({ others }) => others ?? []);
    if (names.length === 0 && others.length === records.length && !records.every(isClosed)) {
      return state(typeOfData(formsOf(others)));
    }
    const types = names.map((name) =>
      [name, fieldType(records.flatMap(({ fields }) => fields.get(name) ?? []))] as const
    );
    const partial = new Set(names.filter((name) => !records.every(({ fields }) => fields.has(name))));
    return record(types, records.every(isClosed) ? "none" : "unnamed", partial);
  };
  let meaning: Type | undefined;
  return declared({
    name: names.length === 0 ? "Record" : `{ ${clip(names.join(", "))} }`,
    params: [],
    get meaning() {
      return meaning ??= read();
    },
  }, []);
}
