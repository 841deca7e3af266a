// The type of a tool's result. Its schema is enforced, so both passes rely on it.
import { clip } from "../../../../sandbox/errors.ts";
import { getOrCreate } from "../../../../sandbox/get-or-create.ts";
import {
  type DataField,
  type DataType,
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

class Results {
  readonly #records = new WeakMap<RecordForm, Type>();

  /** The trusting pass takes a schema that lists fields to list them all, so that to read another is a warning. */
  constructor(private readonly trusting: boolean) {}

  /** Where the alternatives differ in kind, the program is taken to know which it has. */
  #presentType(forms: readonly Form[], depth: number): Type {
    const kinds = new Set(forms.map(({ kind }) => kind));
    kinds.delete("null");
    if (kinds.has("number")) kinds.delete("int");
    if (kinds.size !== 1) return kinds.size === 0 && forms.length > 0 ? UNIT : ANY;
    if (kinds.has("list")) return depth < DEEPEST_LISTS ? this.#listType(listsAmong(forms), depth + 1) : ANY;
    if (!kinds.has("record")) return SCALARS[[...kinds][0]] ?? ANY;
    const records = recordsAmong(forms);
    return records.length > 1
      ? this.#recordType(records)
      : getOrCreate(this.#records, records[0], () => this.#recordType(records));
  }

  typeOf(forms: readonly Form[], depth = 0): Type {
    const type = this.#presentType(forms, depth);
    return hasKind(forms, "null") && type !== ANY ? orNull(type) : type;
  }

  #listType(lists: readonly ListForm[], depth: number): Type {
    const [{ leading, item }] = lists;
    if (lists.length === 1 && leading.length > 0 && item.forms.length === 0) {
      return tuple(leading.map(({ forms }) => this.typeOf(forms, depth)));
    }
    return list(this.typeOf(formsOf(lists.flatMap(({ leading, item }) => [...leading, item])), depth));
  }

  /** An absent field arrives as null. Where only some alternatives allow that, their tag tells which. */
  #fieldType(fields: readonly DataField[]): Type {
    const type = this.#presentType(formsOf(fields.map(({ type }) => type)), 0);
    const nullable = fields.filter(({ type, isRequired }) => !isRequired || hasKind(type.forms, "null"));
    if (nullable.length === 0 || type === ANY) return type;
    return orNull(type, nullable.length === fields.length ? UNIT : LINKED_NULL);
  }

  /** Its fields are read on demand, since they may lead back to it. */
  #recordType(records: readonly RecordForm[]): Type {
    const names = [...new Set(records.flatMap(({ fields }) => [...fields.keys()]))];
    const isComplete = (form: RecordForm): boolean => isClosed(form) || (this.trusting && form.others === undefined);
    const read = (): Type => {
      const others = records.flatMap(({ others }) => others ?? []);
      if (names.length === 0 && others.length === records.length && !records.every(isClosed)) {
        return state(this.typeOf(formsOf(others)));
      }
      const types = names.map((name) =>
        [name, this.#fieldType(records.flatMap(({ fields }) => fields.get(name) ?? []))] as const
      );
      const partial = new Set(names.filter((name) => !records.every(({ fields }) => fields.has(name))));
      return record(types, records.every(isComplete) ? "none" : "unnamed", partial);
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
}

const [ACTUAL, TRUSTED] = [new Results(false), new Results(true)];

export const typeOfResult = ({ forms }: DataType, trusting: boolean): Type =>
  (trusting ? TRUSTED : ACTUAL).typeOf(forms);
