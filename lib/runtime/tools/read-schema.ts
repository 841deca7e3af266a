// Reads the DataType of a JSON Schema. What it does not follow, such as `not` and `if`, it takes to allow anything.
import {
  ANY_DATA,
  type DataField,
  type DataType,
  type Form,
  type ListForm,
  type RecordForm,
  type Scalar,
} from "../../iris/boundary/tools/data-type.ts";
import { getOrCreate } from "../../sandbox/get-or-create.ts";
import { Numbering } from "../../sandbox/numbering.ts";
import { isJsonObject, type JsonObject, keysOfPointer } from "./schema.ts";

/** Schemas that a value must fit all at once, with their `$ref`, `allOf`, `anyOf` and `oneOf` already followed. */
type Conjunction = readonly JsonObject[];

// Beyond these, a part of a schema is typed Any.
const MOST_ALTERNATIVES = 256;
const MOST_TYPES = 20_000;

export const KINDS: ReadonlyMap<unknown, Form["kind"]> = new Map([
  ["boolean", "bool"],
  ["integer", "int"],
  ["number", "number"],
  ["string", "string"],
  ["array", "list"],
  ["object", "record"],
  ["null", "null"],
]);

const OF_LISTS = ["items", "prefixItems"];
const OF_RECORDS = ["properties", "required", "additionalProperties", "unevaluatedProperties"];
/** With one of these, a record may have fields that `properties` does not list. */
const OPENING = ["patternProperties", "if", "dependentSchemas", "dependencies", "$dynamicRef"];
/** Stands for a schema that is not followed, and so may name more fields. */
const UNFOLLOWED: Conjunction = [{ patternProperties: {} }];

const NOTES: Readonly<Record<string, string>> = {
  format: "format",
  pattern: "matches",
  minimum: "at least",
  exclusiveMinimum: "above",
  maximum: "at most",
  exclusiveMaximum: "below",
  multipleOf: "a multiple of",
  minLength: "length at least",
  maxLength: "length at most",
  minItems: "length at least",
  maxItems: "length at most",
  default: "default",
};

const listed = (value: unknown): readonly unknown[] => Array.isArray(value) ? value : [];
const hasAny = (schema: JsonObject, keywords: readonly string[]): boolean => keywords.some((each) => each in schema);
const propertiesOf = ({ properties }: JsonObject): JsonObject => isJsonObject(properties) ? properties : {};
const descriptionOf = ({ description }: JsonObject): string[] => typeof description === "string" ? [description] : [];

function kindOf(value: unknown): Form["kind"] {
  if (value === null) return "null";
  return Number.isInteger(value) ? "int" : Array.isArray(value) ? "list" : KINDS.get(typeof value)!;
}

function allowsKind({ type, nullable }: JsonObject, kind: Form["kind"]): boolean {
  if (type === undefined || (kind === "null" && nullable === true)) return true;
  return [type].flat().some((name) => KINDS.get(name) === kind || (name === "number" && kind === "int"));
}

/** Undefined if no schema lists its values. */
function listedValues(schemas: Conjunction): readonly unknown[] | undefined {
  const lists = schemas.flatMap((schema) =>
    "const" in schema ? [[schema.const]] : "enum" in schema ? [listed(schema.enum)] : []
  );
  return lists[0]?.filter((value) => lists.every((list) => Object(value) === value || list.includes(value)));
}

function notesOf(schema: JsonObject): string[] {
  // Libraries spell out a format as a long pattern, and the range of safe integers as bounds.
  const isNoise = (keyword: string): boolean =>
    (keyword === "pattern" && "format" in schema) || Math.abs(schema[keyword] as number) === Number.MAX_SAFE_INTEGER;
  const keywords = Object.keys(NOTES).filter((keyword) => keyword in schema && !isNoise(keyword));
  return [
    ...keywords.map((keyword) => `${NOTES[keyword]} ${JSON.stringify(schema[keyword])}`),
    ...schema.uniqueItems === true ? ["no item twice"] : [],
  ];
}

class Reader {
  readonly #numbers = new Numbering<unknown>();
  readonly #types = new Map<string, DataType>();
  readonly #composites = new Map<string, Form>();
  readonly #expansions = new Map<JsonObject, Conjunction[] | "open">();
  /** The last key of the `$ref` that led to each schema. */
  readonly #names = new Map<unknown, string | undefined>();
  /** A type is filled in after whatever holds it, so a recursive one comes to an end. */
  readonly #unfilled: (() => void)[] = [];

  constructor(private readonly root: unknown) {}

  read(): DataType {
    const type = this.#typeOf([this.root]);
    for (const fill of this.#unfilled) fill();
    return type;
  }

  #keyOf(schemas: readonly unknown[]): string {
    return schemas.map((schema) => this.#numbers.add(schema)).join();
  }

  #typeOf(given: readonly unknown[]): DataType {
    const schemas = [...new Set(given)].filter((schema) => schema !== undefined && schema !== true);
    if (schemas.length === 0 || this.#types.size > MOST_TYPES) return ANY_DATA;
    return getOrCreate(this.#types, this.#keyOf(schemas), () => {
      const type = { forms: [] as Form[], notes: [] as string[] };
      this.#unfilled.push(() => {
        const alternatives = this.#product(schemas.map((schema) => this.#expand(schema)));
        type.forms = [...new Set(alternatives.flatMap((each) => this.#formsOf(each)))];
        const all = [...new Set(alternatives.flat())];
        type.notes = [...new Set([...all.flatMap(descriptionOf), ...all.flatMap(notesOf)])];
      });
      return type;
    });
  }

  #product(factors: readonly Conjunction[][]): Conjunction[] {
    return factors.reduce(
      (left, right) =>
        left.length * right.length > MOST_ALTERNATIVES
          ? left.map((each) => [...each, ...UNFOLLOWED])
          : left.flatMap((first) => right.map((second) => [...new Set([...first, ...second])])),
      [[]],
    );
  }

  #expand(schema: unknown): Conjunction[] {
    if (!isJsonObject(schema)) return schema === false ? [] : [[]];
    const known = this.#expansions.get(schema);
    if (known === "open") throw new Error("a `$ref` leads back to itself without going into the data");
    if (known !== undefined) return known;
    // Under an `$id` of its own, `#` is no longer the root.
    if (schema !== this.root && "$id" in schema && JSON.stringify(schema).includes('"$ref":"#')) return [UNFOLLOWED];
    this.#expansions.set(schema, "open");
    const choices = [schema.anyOf, schema.oneOf].filter(Array.isArray);
    const expansion = this.#product([
      [[schema]],
      ...typeof schema.$ref === "string" ? [this.#referent(schema.$ref)] : [],
      ...listed(schema.allOf).map((part) => this.#expand(part)),
      ...choices.map((parts) => parts.flatMap((part) => this.#expand(part))),
    ]);
    this.#expansions.set(schema, expansion);
    return expansion;
  }

  #referent(reference: string): Conjunction[] {
    if (!/^#(?:\/|$)/.test(reference)) return [UNFOLLOWED];
    const keys = keysOfPointer(decodeURIComponent(reference));
    const target = keys.reduce((holder, key) => (holder as JsonObject | undefined)?.[key], this.root);
    if (keys.length === 2 && keys[0] !== "properties" && !keys[1].startsWith("_")) this.#names.set(target, keys[1]);
    return this.#expand(target);
  }

  #formsOf(schemas: Conjunction): readonly Form[] {
    const values = listedValues(schemas);
    const isTyped = values !== undefined || schemas.some((schema) => "type" in schema);
    const isImplied = (kind: Form["kind"]): boolean =>
      (kind === "list" || kind === "record") &&
      schemas.some((schema) => hasAny(schema, kind === "list" ? OF_LISTS : OF_RECORDS));
    const kinds = [...KINDS.values()].filter((kind) =>
      isTyped ? schemas.every((schema) => allowsKind(schema, kind)) : isImplied(kind)
    );
    if (!isTyped && kinds.length === 0) return ANY_DATA.forms;
    return kinds.flatMap((kind): Form[] => {
      const own = values?.filter((value) => kindOf(value) === kind);
      if (own?.length === 0 || (own === undefined && kind === "int" && kinds.includes("number"))) return [];
      if (kind === "list" || kind === "record") return [this.#composite(kind, schemas)];
      return [{ kind, values: kind === "null" ? undefined : own as Scalar[] | undefined }];
    });
  }

  /** Every way to one definition gives the same form. */
  #composite(kind: "list" | "record", all: Conjunction): Form {
    const schemas = all.filter((schema) => hasAny(schema, kind === "list" ? OF_LISTS : [...OF_RECORDS, ...OPENING]));
    const name = schemas.length === 1 ? this.#names.get(schemas[0]) : undefined;
    const make = (): Form => kind === "list" ? this.#list(schemas, name) : this.#record(schemas, name);
    return getOrCreate(this.#composites, kind + this.#keyOf(schemas), make);
  }

  #list(schemas: Conjunction, name: string | undefined): ListForm {
    const parts = schemas.map(({ prefixItems, items, additionalItems }) =>
      Array.isArray(items) ? { leading: items, rest: additionalItems } : { leading: listed(prefixItems), rest: items }
    );
    const length = Math.max(0, ...parts.map(({ leading }) => leading.length));
    const at = (index: number): DataType => this.#typeOf(parts.map(({ leading, rest }) => leading[index] ?? rest));
    return { kind: "list", name, leading: Array.from({ length }, (_, index) => at(index)), item: at(length) };
  }

  #record(schemas: Conjunction, name: string | undefined): RecordForm {
    const required = new Set(schemas.flatMap(({ required }) => listed(required) as string[]));
    const fields = new Map<string, DataField>();
    for (const key of new Set([...schemas.flatMap((schema) => Object.keys(propertiesOf(schema))), ...required])) {
      const parts = schemas.map((schema) => {
        if (Object.hasOwn(propertiesOf(schema), key)) return propertiesOf(schema)[key];
        return "patternProperties" in schema ? undefined : schema.additionalProperties;
      });
      fields.set(key, { type: this.#typeOf(parts), isRequired: required.has(key) });
    }
    const rests = schemas.map((schema) => schema.additionalProperties ?? schema.unevaluatedProperties);
    const isUnsaid = rests.every((rest) => rest === undefined) && schemas.some((schema) => "properties" in schema);
    const isOpened = schemas.some((schema) => hasAny(schema, OPENING));
    return { kind: "record", name, fields, others: isOpened ? ANY_DATA : isUnsaid ? undefined : this.#typeOf(rests) };
  }
}

export function readSchema(schema: unknown): DataType {
  return new Reader(schema).read();
}
