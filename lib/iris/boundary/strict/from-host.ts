// Copies JavaScript values into edition 2, and holds them to their annotations.
import type { Call } from "../../../sandbox/call.ts";
import { clip, counted, IrisError } from "../../../sandbox/errors.ts";
import { HostFloat } from "../../../sandbox/host.ts";
import { mapPaced, pace } from "../../../sandbox/pace.ts";
import type { ValueLabel } from "../../graph/primitive-table.ts";
import { Decimal, decimalText, decimalToFloat } from "../../values/decimal.ts";
import { layoutFor } from "../../values/layouts.ts";
import { boxBytes } from "../../values/list.ts";
import { asWhole } from "../../values/numbers.ts";
import { isOption, type Part, type PlainType, type Shape } from "../../values/shape.ts";
import { quote } from "../../values/show.ts";
import { chargeList, recordBytes } from "../../values/sizes.ts";
import { Layout, RecordState } from "../../values/state.ts";
import { paidDecimal } from "../../values/strict/arithmetic.ts";
import { Nat, NONE, opaqueOfHostObject, SOME, Tagged, type Value, type Variant } from "../../values/value.ts";
import { importDecimal } from "../decimal-input.ts";
import { DEEPEST_RECURSION, fromNumber, Importer, isPlain, labelText, ownField } from "../from-host.ts";
import { stepText } from "../host-paths.ts";

type ShapeOf<Kind> = Extract<Shape, { kind: Kind }>;

const LONGEST_PATH = 200;
/** `type T = T?` would never end. */
const MOST_WRAPPERS = 16;

const PLAIN_NAMES: Readonly<Record<PlainType, string>> = {
  Int: "an Int",
  Number: "a number",
  Decimal: "a Decimal",
  String: "a String",
  Bytes: "Bytes",
  Unit: "null",
  Program: "a Program",
  Graph: "a Graph",
};

function wantedBy(shape: Shape): string {
  switch (shape.kind) {
    case "plain":
      return PLAIN_NAMES[shape.name];
    case "float64":
    case "float32":
      return "a number";
    case "nat":
      return "a whole number of 0 or more";
    case "bool":
      return "a Bool";
    case "each":
      return shape.isList ? "a list" : "a record";
    case "tuple":
      return shape.items.length === 0 ? "null" : `a list of ${counted(shape.items.length, "item")}`;
    case "struct":
      return "a record";
    case "sum":
      return `{ tag, value } with one of the tags ${clip(shape.variants.map(({ name }) => name).join(", "))}`;
    case "function":
      return "a function, which the host cannot pass";
    case "optional":
      return "null";
  }
}

export function describeInput(input: unknown): string {
  if (input === undefined) return "absent";
  if (input instanceof HostFloat) return describeInput(input.value);
  if (input instanceof Decimal) return `the number ${decimalText(input)}`;
  if (typeof input === "string") return `the string ${quote(clip(input, 40))}`;
  if (typeof input === "number" && Number.isInteger(input) && !Number.isSafeInteger(input)) {
    return `the number ${input}, which is too large to be exact; pass a bigint`;
  }
  if (typeof input === "number" || typeof input === "bigint") return `the number ${clip(String(input), 40)}`;
  if (input === null || typeof input === "boolean") return String(input);
  if (Array.isArray(input)) return `a list of ${counted(input.length, "item")}`;
  return input instanceof Uint8Array ? "bytes" : typeof input === "object" ? "an object" : `a ${typeof input}`;
}

/** How the objects with one set of keys become records of one type. */
interface Plan {
  readonly keys: readonly string[];
  /** The object's keys, and then the fields that it lacks. */
  readonly allKeys: readonly string[];
  readonly parts: readonly (Part | undefined)[];
  /** Undefined for keys that are data. */
  readonly layout: Layout | undefined;
}

const lastPlans = new WeakMap<Shape, Plan>();

function planFor(shape: ShapeOf<"struct">, keys: readonly string[]): Plan {
  const last = lastPlans.get(shape);
  if (last?.keys.length === keys.length && last.keys.every((key, index) => key === keys[index])) return last;
  const allKeys = [...new Set([...keys, ...shape.names])];
  const declared = new Map(shape.names.map((name, index) => [name, shape.items[index]]));
  const plan = { keys, allKeys, parts: allKeys.map((key) => declared.get(key)), layout: layoutFor(allKeys) };
  if (plan.layout !== undefined) lastPlans.set(shape, plan);
  return plan;
}

export class StrictImporter extends Importer {
  /** The keys that lead to the value being checked. */
  #path: (string | number)[] = [];
  #isPathCut = false;

  /** Only the command line can pass a Decimal, for a number that no float holds. */
  protected override convertObject(input: object, shape: Shape | undefined, depth: number): Value {
    return input instanceof Decimal ? paidDecimal(this.call, input) : super.convertObject(input, shape, depth);
  }

  protected override convert(input: unknown, shape: Shape | undefined, depth: number): Value {
    return shape === undefined
      ? super.convert(input, undefined, depth)
      : this.#checked(this.asData(input), shape, depth);
  }

  #mismatch(input: unknown, shape: Shape, remedy = ""): IrisError {
    const path = clip(`${this.#isPathCut ? "…" : ""}${this.#path.map(stepText).join("")}`, LONGEST_PATH);
    const place = `${labelText(this.label)}${path}`;
    return new IrisError(
      "TypeError",
      `${place} must be ${wantedBy(shape)}, but it is ${describeInput(input)}${remedy}`,
    );
  }

  #checked(input: unknown, shape: Shape, depth: number, wrappers = 0): Value {
    const mayLack = shape.kind === "optional" || isOption(shape);
    if (!mayLack) return this.#fitted(input, shape, depth) ?? this.#unfit(input, shape);
    if (input === null || input === undefined) {
      return shape.kind === "optional" ? null : this.#tagged(shape.variants[NONE.tag], null);
    }
    const inner = shape.kind === "optional" ? shape.item() : shape.items[SOME.tag]();
    const isOpen = inner === undefined || wrappers === MOST_WRAPPERS;
    const value = isOpen ? this.convert(input, undefined, depth) : this.#checked(input, inner, depth, wrappers + 1);
    return shape.kind === "optional" ? value : this.#tagged(shape.variants[SOME.tag], value);
  }

  /** Null is the one value that `#fitted` cannot give. */
  #unfit(input: unknown, shape: Shape): null {
    const wantsNull = shape.kind === "plain"
      ? shape.name === "Unit"
      : shape.kind === "tuple" && shape.items.length === 0;
    const isNothing = input === null || input === undefined;
    if (wantsNull && isNothing) return null;
    throw this.#mismatch(
      input,
      shape,
      isNothing && this.#path.length > 0 ? "; to allow that, end its type with `?`" : "",
    );
  }

  #tagged(variant: Variant, payload: Value): Tagged {
    this.call.allocate(recordBytes(2));
    // A postponed payload still changes in place, so it cannot be taken apart.
    return this.postponed ? new Tagged(variant, payload) : Tagged.of(variant, payload);
  }

  /** Undefined if the input is not of that shape. */
  #fitted(given: unknown, shape: Shape, depth: number): Value | undefined {
    if (given instanceof Decimal) return this.#fittedDecimal(given, shape, depth);
    const input = given instanceof HostFloat ? given.value : given;
    const isNumber = typeof input === "number" || typeof input === "bigint";
    switch (shape.kind) {
      case "plain":
        return this.#plain(input, shape.name);
      case "float64":
      case "float32":
        return isNumber ? fromNumber(Number(input), shape) : undefined;
      case "nat": {
        const value = isNumber ? super.convert(input, shape, depth) : undefined;
        return value instanceof Nat ? value : undefined;
      }
      case "bool":
        return typeof input === "boolean" ? input : undefined;
      case "tuple":
        if (!Array.isArray(input) || input.length !== shape.items.length || input.length === 0) return undefined;
        return this.#list(input, (index) => shape.items[index], depth);
      case "each":
        if (!shape.isList) return this.#record(input, shape, depth);
        if (!Array.isArray(input)) return undefined;
        return shape.item() === undefined
          ? this.convert(input, undefined, depth)
          : this.#list(input, () => shape.item, depth);
      case "struct":
        return this.#record(input, shape, depth);
      case "sum":
        return this.#constructed(input, shape, depth);
      default:
        return undefined;
    }
  }

  #fittedDecimal(decimal: Decimal, shape: Shape, depth: number): Value | undefined {
    if (shape.kind === "float64" || shape.kind === "float32") return fromNumber(decimalToFloat(decimal), shape);
    if (shape.kind === "plain" && (shape.name === "Decimal" || shape.name === "Number")) {
      return paidDecimal(this.call, decimal);
    }
    const whole = asWhole(decimal);
    return whole === undefined ? undefined : this.#fitted(whole, shape, depth);
  }

  #plain(input: unknown, name: PlainType): Value | undefined {
    const copy = (fits: boolean): Value | undefined => fits ? this.convert(input, undefined, 0) : undefined;
    switch (name) {
      case "Int":
        return copy(Number.isSafeInteger(input) || typeof input === "bigint");
      case "Number":
        return copy(typeof input === "number" || typeof input === "bigint");
      case "String":
        return copy(typeof input === "string");
      case "Bytes":
        return copy(input instanceof Uint8Array);
      case "Decimal":
        return importDecimal(this.call, input);
      case "Program":
      case "Graph":
        return opaqueOfHostObject.get(input as object);
      case "Unit":
        return undefined;
    }
  }

  #list(input: readonly unknown[], partAt: (index: number) => Part, depth: number): Value {
    chargeList(this.call, input.length);
    return this.#members(input.slice(), undefined, partAt, depth);
  }

  #record(input: unknown, shape: ShapeOf<"struct" | "each">, depth: number): Value | undefined {
    if (typeof input !== "object" || input === null) return undefined;
    const entries = input instanceof Map ? this.entriesOf(input) : undefined;
    if (entries === undefined && (!isPlain(input) || opaqueOfHostObject.has(input))) return undefined;
    const keys = entries ? [...entries.keys()] : Object.keys(input);
    chargeList(this.call, keys.length + 2);
    const values = entries
      ? [...entries.values()]
      : mapPaced(this.call, keys, (key) => (input as Record<string, unknown>)[key]);
    if (shape.kind === "each") {
      return new RecordState(this.layoutOf(keys, depth), this.#members(values, keys, () => shape.item, depth));
    }
    chargeList(this.call, shape.names.length);
    const { allKeys, parts, layout } = planFor(shape, keys);
    while (values.length < allKeys.length) values.push(undefined);
    return new RecordState(
      layout ?? this.layoutOf(allKeys, depth),
      this.#members(values, allKeys, (index) => parts[index], depth),
    );
  }

  #constructed(input: unknown, shape: ShapeOf<"sum">, depth: number): Value | undefined {
    if (typeof input !== "object" || input === null) return undefined;
    const tag = ownField(input, "tag");
    const variant = shape.variants.find(({ name }) => name === tag);
    if (variant === undefined) return undefined;
    this.call.charge(1);
    const tagged = this.#tagged(variant, null);
    if (variant.hasPayload !== true) return tagged;
    this.#deeper(depth, (depth) => {
      const [payload] = this.#members([ownField(input, "value")], ["value"], () => shape.items[variant.tag], depth);
      Object.assign(tagged, this.postponed ? { first: payload } : Tagged.of(variant, payload));
    }, 1);
    return tagged;
  }

  /** Converts a fresh array in place. */
  #members(
    members: unknown[],
    keys: readonly string[] | undefined,
    partAt: (index: number) => Part | undefined,
    depth: number,
  ): Value[] {
    this.#deeper(depth, (depth) => {
      for (let index = 0; index < members.length; index++) {
        pace(this.call, index);
        this.#path.push(keys === undefined ? index : keys[index]);
        const value = members[index] = this.convert(members[index], partAt(index)?.(), depth + 1);
        this.call.allocate(boxBytes(value));
        this.#path.pop();
      }
    });
    return members as Value[];
  }

  /** Does `work` now if there is room on the native stack, and otherwise later. */
  #deeper(depth: number, work: (depth: number) => void, margin = 0): void {
    if (depth + margin < DEEPEST_RECURSION) return work(depth);
    this.postpone(() => {
      this.#isPathCut = true;
      work(0);
    });
  }
}

export function strictlyFromHost(call: Call, input: unknown, shape: Shape | undefined, label: ValueLabel): Value {
  const isInt = Number.isSafeInteger(input) &&
    (shape === undefined || (shape.kind === "plain" && shape.name === "Int"));
  return isInt ? (input as number) + 0 : new StrictImporter(call, input, label).convertAll(shape);
}
