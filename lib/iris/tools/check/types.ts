// The checker's types. Each stands for a set of values; `join` gives one that covers two. Constructors coarsen a type
// that grows too heavy, so that every operation on types takes bounded time.
import type { BasicTypeName } from "../../resolve/built-in-types.ts";
import { LONGEST_ALIAS_CHAIN } from "../../resolve/type-scope.ts";
import type { Expression, Span } from "../../syntax/tree.ts";
import type { Need } from "./kinds.ts";

/**
 * A Number is an Int, a Nat or a float, it is not known which. A Flag is what a comparison gives: the Int 1 or 0, which
 * also passes for a Bool.
 */
export type BasicName = BasicTypeName | "Flag" | "State";

/** One of the resolver's declarations, with its parts read as the checker's types. */
export interface Declared {
  readonly name: string;
  readonly params: readonly ParameterType[];
  /** A sum has variants; any other declaration has a meaning. Filled in late, since either may be recursive. */
  variants?: readonly { readonly name: string; readonly payload?: Type }[];
  meaning?: Type;
}

export interface Argument {
  readonly type: Type;
  readonly span: Span;
  /** Absent for a value that is not written at the call, such as an element of a list. */
  readonly node?: Expression;
}

interface Weighed {
  /** About how many nodes it has. */
  readonly weight: number;
}

export interface TupleType extends Weighed {
  readonly kind: "tuple";
  readonly items: readonly Type[];
  /** A struct's field names. */
  readonly fields?: readonly string[];
  /** It covers structs with different fields. */
  readonly isMixed?: boolean;
}

/** A record of edition 2. */
export interface RecordType extends Weighed {
  readonly kind: "record";
  readonly fields: ReadonlyMap<string, Type>;
  /** What else it holds: nothing, whatever a host sends beyond its annotation, or anything at all. */
  readonly others: "none" | "unnamed" | "any";
  /** The fields that only some of its values have. */
  readonly partial?: ReadonlySet<string>;
}

export interface FunctionType extends Weighed {
  readonly kind: "function";
  readonly params: readonly Type[];
  readonly result: Type;
  readonly name?: string;
  /** What is known of the code behind it; an annotation's arrow has none. */
  readonly code?: FunctionCode;
  /** The arguments of a partial application. */
  readonly given?: readonly Type[];
}

export interface FunctionCode {
  /** A primitive takes more than its type says: an Int for a Float64, say. */
  readonly isPrimitive?: boolean;
  /** Checks a call with all its arguments and gives the result. `isSole` says that no other call can reach it. */
  apply(args: readonly Argument[], call: Span, isSole: boolean): Type;
}

/** A stretch of code that runs from start to end or fails: a function's body, or one branch in it. */
export interface Region {
  readonly isBranch: boolean;
  /** Cleared once a body has been walked, after which uses say nothing more of its parameters. */
  isOpen: boolean;
}

/** A type variable of an annotation. A rigid one is opaque; any other is dynamic until a call binds it. */
export interface ParameterType extends Weighed {
  readonly kind: "parameter";
  readonly name: string;
  readonly rigid: boolean;
}

/** The value of a parameter with no annotation, narrowed by how the body uses it. */
export interface UnknownType extends Weighed {
  readonly kind: "unknown";
  /** The stretch of code that runs whenever the value is bound. */
  readonly region: Region;
  /** What every run of that stretch demands of it. */
  need?: Need;
  /** What the uses agree on, certain or not; `null` if they disagree. */
  likely?: Need | null;
  /** The body asks what kind of value it is. */
  isTested?: boolean;
}

export type Type =
  | TupleType
  | RecordType
  | FunctionType
  | ParameterType
  | UnknownType
  | (
    & Weighed
    & (
      | { readonly kind: "any" | "never" }
      /** `value` is that of a number literal, `text` that of a String literal, and `entries` the type of a State's values. */
      | {
        readonly kind: "basic";
        readonly name: BasicName;
        readonly value?: number;
        readonly text?: string;
        readonly entries?: Type;
      }
      /** With a `length`, which is a size or a parameter, it is a Vec. One that `isFilled` is never empty. */
      | { readonly kind: "list"; readonly item: Type; readonly length?: Type; readonly isFilled?: true | "unknown" }
      | { readonly kind: "size"; readonly value: number }
      /** A constructed value: the payload for each tag that it may have, if there are few. */
      | { readonly kind: "tagged"; readonly sum: Declared; readonly cases?: ReadonlyMap<number, Type> }
      | { readonly kind: "union"; readonly members: readonly Type[] }
      | { readonly kind: "declared"; readonly declaration: Declared; readonly args: readonly Type[] }
      | { readonly kind: "forall" | "exists"; readonly parameter: ParameterType; readonly body: Type }
      /** The values of `base`, with more said of them: a refinement, a NeuralGuard or an HWParam. */
      | { readonly kind: "noted"; readonly base: Type; readonly form: string; readonly note: string }
    )
  );

export type TaggedType = Extract<Type, { kind: "tagged" }>;

const HEAVIEST = 300;
const LONGEST_TUPLE = 64;
const MOST_MEMBERS = 8;
const MOST_CASES = 32;
const DEEPEST_UNION = 3;

export const basic = (name: BasicName, value?: number): Type => ({ kind: "basic", name, value, weight: 1 });

export const stringLiteral = (text: string): Type => ({ kind: "basic", name: "String", text, weight: 1 });

export const ANY: Type = { kind: "any", weight: 1 };
export const NEVER: Type = { kind: "never", weight: 1 };
export const INT: Type = basic("Int");
export const NAT: Type = basic("Nat");
export const FLOAT: Type = basic("Float64");
export const FLOAT32: Type = basic("Float32");
export const NUMBER: Type = basic("Number");
export const BOOL: Type = basic("Bool");
export const FLAG: Type = basic("Flag");
export const STRING: Type = basic("String");
export const UNIT: Type = basic("Unit");
/** A null in one part of a value, where another part may tell whether it is there: `{ ok = false, value = null }`. */
export const LINKED_NULL: Type = basic("Unit");
/** A null that the program seems to have ruled out, as that of `List.first` after `List.is_empty`. */
export const UNLIKELY_NULL: Type = basic("Unit");
export const DECIMAL: Type = basic("Decimal");
/** A function of which nothing more is known, not even how many parameters it has. */
export const FUNCTION: FunctionType = { kind: "function", params: [], result: ANY, weight: 1 };

const weightOf = (parts: readonly Type[]): number => parts.reduce((sum, part) => sum + part.weight, 1);

/** The parts, or if together they are too heavy, only the simple ones. */
function lightened(parts: readonly Type[]): readonly Type[] {
  return weightOf(parts) <= HEAVIEST ? parts : parts.map((part) => part.weight > 1 ? ANY : part);
}

export const size = (value: number): Type => ({ kind: "size", value, weight: 1 });
export const parameter = (name: string, rigid: boolean): ParameterType => ({
  kind: "parameter",
  name,
  rigid,
  weight: 1,
});
export const unknown = (region: Region): UnknownType => ({ kind: "unknown", region, weight: 1 });

/** What the uses of a parameter make it look like. */
export const guessed = ({ need, likely }: UnknownType): Type => (need ?? likely)?.type ?? ANY;

export function state(values: Type): Type {
  const [entries] = lightened([values]);
  return { kind: "basic", name: "State", entries, weight: entries.weight + 1 };
}

/** Without the value of a literal. */
export const widened = (type: Type): Type =>
  type.kind === "basic" && (type.value ?? type.text) !== undefined ? basic(type.name) : type;

export function list(element: Type, length?: Type): Type {
  const [item] = lightened([element]);
  return { kind: "list", item, length, weight: item.weight + 1 };
}

export const EMPTY_LIST: Type = list(NEVER, size(0));

export const filledList = (element: Type): Type => ({ ...list(element), isFilled: true }) as Type;

export function record(
  entries: Iterable<readonly [string, Type]>,
  others: RecordType["others"],
  partial?: ReadonlySet<string>,
): Type {
  const given = new Map(entries);
  if (given.size > HEAVIEST) return basic("State");
  const types = lightened([...given.values()]);
  const fields = new Map([...given.keys()].map((name, index) => [name, types[index]]));
  return { kind: "record", fields, others, partial, weight: weightOf(types) };
}

/** A struct type that edition 1 declares stands for a record in edition 2. */
export function asRecord(shape: Type): RecordType | undefined {
  if (shape.kind !== "tuple" || !shape.fields) return shape.kind === "record" ? shape : undefined;
  const fields = new Map(shape.fields.map((name, index) => [name, shape.items[index]]));
  return { kind: "record", fields, others: "unnamed", weight: shape.weight };
}

/** Unlike a join, it keeps the null beside a dynamic type. */
export function orNull(type: Type, nothing: Type = UNIT): Type {
  return type.kind === "any" ? union([type, nothing]) : join(type, nothing);
}

/** The null among its alternatives, if it has one. */
export const nullOf = (type: Type): Type | undefined => membersOf(type).find((member) => isBasic(member, "Unit"));

export function withoutNull(type: Type): Type {
  if (nullOf(type) === undefined) return type;
  const shape = shapeOf(type);
  const members = shape.kind === "union" ? shape.members : [shape];
  const plain = members.filter((member) => nullOf(member) === undefined);
  const inner = members.flatMap((member) => nullOf(member) ? membersOf(member) : []);
  return union([...plain, ...inner.filter((member) => !isBasic(member, "Unit"))]);
}

export function tuple(parts: readonly Type[], fields?: readonly string[]): Type {
  if (parts.length === 0) return UNIT;
  if (fields && parts.length > HEAVIEST) return ANY;
  if (!fields && parts.length > LONGEST_TUPLE) return list(joinAll(parts), size(parts.length));
  const items = lightened(parts);
  return { kind: "tuple", items, fields, weight: weightOf(items) };
}

export function arrow(
  from: readonly Type[],
  to: Type,
  { name, code, given }: Pick<FunctionType, "name" | "code" | "given"> = {},
): FunctionType {
  if (from.length > HEAVIEST) return FUNCTION;
  const parts = lightened([...from, to]);
  return {
    kind: "function",
    params: parts.slice(0, -1),
    result: parts[from.length],
    weight: weightOf(parts),
    name,
    code,
    given,
  };
}

/** A function of which only the number of parameters is known, and perhaps the result. */
export function dynamicFunction(count: number, name?: string, result: Type = ANY): FunctionType {
  return arrow(new Array<Type>(count).fill(ANY), result, { name });
}

export function declared(declaration: Declared, given: readonly Type[]): Type {
  const args = lightened(given.slice(0, HEAVIEST));
  return { kind: "declared", declaration, args, weight: weightOf(args) };
}

export function tagged(sum: Declared, cases: ReadonlyMap<number, Type>): Type {
  const weight = weightOf([...cases.values()]);
  if (cases.size > MOST_CASES || weight > HEAVIEST) return { kind: "tagged", sum, weight: 1 };
  return { kind: "tagged", sum, cases, weight };
}

export function quantified(kind: "forall" | "exists", parameter: ParameterType, body: Type): Type {
  return body.weight > HEAVIEST ? ANY : { kind, parameter, body, weight: body.weight + 1 };
}

export function noted(base: Type, form: string, note: string): Type {
  return base.weight > HEAVIEST ? base : { kind: "noted", base, form, note, weight: base.weight + 1 };
}

/** Replaces parameters. `rest` stands for those that are not rigid and have no replacement. */
export function substitute(type: Type, replacements: ReadonlyMap<ParameterType, Type>, rest?: Type): Type {
  const each = (part: Type): Type => substitute(part, replacements, rest);
  switch (type.kind) {
    case "parameter":
      return replacements.get(type) ?? (type.rigid ? type : rest ?? type);
    case "basic":
      return type.entries ? state(each(type.entries)) : type;
    case "tuple":
      return tuple(type.items.map(each), type.fields);
    case "record":
      return record([...type.fields].map(([name, field]) => [name, each(field)]), type.others, type.partial);
    case "union": {
      const present = joinAll(type.members.filter((member) => !isBasic(member, "Unit")).map(each));
      const nothing = type.members.find((member) => isBasic(member, "Unit"));
      return nothing ? orNull(present, nothing) : present;
    }
    case "list": {
      const length = type.length && each(type.length);
      return list(each(type.item), length?.kind === "size" || length?.kind === "parameter" ? length : undefined);
    }
    case "function":
      return type.code || type === FUNCTION
        ? type
        : arrow(type.params.map(each), each(type.result), { name: type.name });
    case "declared":
      return declared(type.declaration, type.args.map(each));
    case "forall":
    case "exists":
      return quantified(type.kind, type.parameter, each(type.body));
    case "noted":
      return noted(each(type.base), type.form, type.note);
    default:
      return type;
  }
}

/** A part of a declaration, with the arguments in place of its parameters. */
export function instantiate(part: Type, declaration: Declared, args: readonly Type[]): Type {
  if (declaration.params.length === 0) return part;
  return substitute(part, new Map(declaration.params.map((param, index) => [param, args[index] ?? ANY])));
}

/** What an alias stands for, or what a note is about. Undefined for any other type. */
export function beneath(type: Type): Type | undefined {
  if (type.kind === "noted") return type.base;
  if (type.kind !== "declared" || type.declaration.variants) return undefined;
  return instantiate(type.declaration.meaning ?? ANY, type.declaration, type.args);
}

/** What a value of this type is built as: without aliases, notes or quantifiers at the top. */
export function shapeOf(written: Type): Type {
  let type = written;
  for (let step = 0; step < LONGEST_ALIAS_CHAIN; step++) {
    let inner = beneath(type);
    if (type.kind === "exists") inner = type.body;
    if (type.kind === "forall") inner = loosened(type.parameter, type.body);
    if (inner === undefined) return type;
    type = inner;
  }
  return ANY;
}

/** What a constructor holds in a value of its sum with these arguments. */
export function payloadOf(sum: Declared, tag: number, args: readonly Type[] = []): Type {
  return instantiate(sum.variants![tag].payload ?? UNIT, sum, args);
}

/** What remains of a function's type after `count` arguments. */
export function after(type: FunctionType, count: number): Type {
  return count >= type.params.length ? type.result : arrow(type.params.slice(count), type.result);
}

/** The types of the first `count` parameters of a function, as far as its type goes, and what remains after them. */
export function splitFunction(type: Type, count: number): { params: Type[]; rest: Type } {
  const params: Type[] = [];
  let rest = type;
  for (let hops = 0; params.length < count && hops < LONGEST_ALIAS_CHAIN; hops++) {
    let inner: Type | undefined = rest;
    // Inside the function its `forall` variables stay opaque, so `shapeOf` will not do.
    for (let depth = 0; depth < LONGEST_ALIAS_CHAIN && inner && inner.kind !== "function"; depth++) {
      inner = inner.kind === "forall" ? inner.body : beneath(inner);
    }
    if (inner?.kind !== "function" || inner === FUNCTION) break;
    const taken = inner.params.slice(0, count - params.length);
    params.push(...taken);
    rest = after(inner, taken.length);
  }
  return { params, rest };
}

/** The body of a quantifier, with its variable free to be bound. */
export function loosened(bound: ParameterType, body: Type): Type {
  return substitute(body, new Map([[bound, parameter(bound.name, false)]]));
}

/** The alternatives that a type allows, each as its shape. */
export function membersOf(type: Type, depth = 0): readonly Type[] {
  const shape = shapeOf(type);
  if (shape.kind !== "union") return shape.kind === "never" ? [] : [shape];
  // An alias may stand for alternatives too. `type T = T?` does so without end.
  if (depth === DEEPEST_UNION) return [ANY];
  return shape.members.flatMap((member) => membersOf(member, depth + 1));
}

export function isDynamic(type: Type): boolean {
  return type.kind === "any" || type.kind === "unknown" || (type.kind === "parameter" && !type.rigid);
}

export const isBasic = (type: Type, name: BasicName): boolean => type.kind === "basic" && type.name === name;

/** The value of a number literal. */
export const literalOf = (type: Type): number | undefined => type.kind === "basic" ? type.value : undefined;

export function joinAll(types: readonly Type[]): Type {
  return types.reduce(join, NEVER);
}

/** A type that covers both. It is `a` itself if that already covers `b`, which is how a loop sees that it is done. */
export function join(a: Type, b: Type): Type {
  if (a === b || a.kind === "any" || b.kind === "never") return a;
  if (b.kind === "any" || a.kind === "never") return b;
  if (a.kind === "union" && a.members[0].kind === "any") return a;
  if (b.kind === "union") return b.members[0].kind === "any" ? b : b.members.reduce(join, a);
  const members = a.kind === "union" ? a.members : [a];
  for (const [index, member] of members.entries()) {
    const merged = merge(member, b);
    if (merged) return merged === member ? a : union(members.with(index, merged));
  }
  return union([...members, b]);
}

export function union(members: readonly Type[]): Type {
  if (members.length <= 1) return members[0] ?? NEVER;
  const weight = weightOf(members);
  return members.length > MOST_MEMBERS || weight > HEAVIEST ? ANY : { kind: "union", members, weight };
}

export const NUMBERS: readonly BasicName[] = ["Int", "Nat", "Float64", "Float32", "Flag", "Number"];

/** One type for two of the same sort, or nothing if they must stay alternatives. */
function merge(a: Type, b: Type): Type | undefined {
  if (a === b) return a;
  if (a.kind === "basic" && b.kind === "basic") {
    if (a.name === "Unit" && b.name === "Unit") return a === UNLIKELY_NULL || b === UNIT ? b : a;
    if (a.name === "State" && b.name === "State") return mergeStates(a, b);
    if (a.name === b.name) return a.value === b.value && a.text === b.text ? a : widened(a);
    if (a.name === "Number" && NUMBERS.includes(b.name)) return a;
    return b.name === "Number" && NUMBERS.includes(a.name) ? b : undefined;
  }
  if (a.kind === "tuple" && b.kind === "tuple" && a.items.length === b.items.length) return mergeTuples(a, b);
  if ((a.kind === "tuple" || a.kind === "list") && (b.kind === "tuple" || b.kind === "list")) {
    const item = join(itemOf(a), itemOf(b));
    const isFilled = hasItems(a) && hasItems(b);
    if (a.kind === "list" && !a.length && item === a.item && isFilled === hasItems(a)) return a;
    return isFilled ? filledList(item) : list(item);
  }
  if (a.kind === "record" && b.kind === "record") return mergeRecords(a, b);
  if ([a, b].every((type) => type.kind === "record" || isBasic(type, "State"))) return mergeStates(a, b);
  if (a.kind === "tagged" && b.kind === "tagged" && a.sum === b.sum) {
    if (!a.cases || !b.cases) return a.cases ? b : a;
    const cases = new Map(a.cases);
    for (const [tag, payload] of b.cases) cases.set(tag, join(cases.get(tag) ?? NEVER, payload));
    return [...cases].every(([tag, payload]) => a.cases!.get(tag) === payload) ? a : tagged(a.sum, cases);
  }
  if (a.kind === "declared" && b.kind === "declared" && a.declaration === b.declaration) {
    const args = a.args.map((arg, index) => join(arg, b.args[index] ?? ANY));
    return args.every((arg, index) => arg === a.args[index]) ? a : declared(a.declaration, args);
  }
  return a.kind === "function" && b.kind === "function" ? FUNCTION : undefined;
}

/** Joins the same part of two values. */
function joinParts(a: Type, b: Type): Type {
  if (a === UNIT && b !== UNIT && nullOf(b) !== UNIT) return join(b, LINKED_NULL);
  return b === UNIT && a !== UNIT ? join(a, LINKED_NULL) : join(a, b);
}

function mergeTuples(a: TupleType, b: TupleType): Type {
  const items = a.items.map((item, index) => joinParts(item, b.items[index]));
  const isMixed = a.isMixed || b.isMixed || String(a.fields) !== String(b.fields);
  if (isMixed === (a.isMixed ?? false) && items.every((item, index) => item === a.items[index])) return a;
  const merged = tuple(items, isMixed ? undefined : a.fields);
  return isMixed && merged.kind === "tuple" ? { ...merged, isMixed } : merged;
}

function mergeStates(a: Type, b: Type): Type {
  const values = join(valuesOf(a), valuesOf(b));
  return a.kind === "basic" && values === valuesOf(a) ? a : state(values);
}

const OPENNESS: readonly RecordType["others"][] = ["none", "unnamed", "any"];

function mergeRecords(a: RecordType, b: RecordType): Type {
  const fields = new Map<string, Type>();
  const partial = new Set([...a.partial ?? [], ...b.partial ?? []]);
  const fieldIn = ({ fields, others }: RecordType, name: string): Type => {
    if (!fields.has(name)) partial.add(name);
    return fields.get(name) ?? (others === "none" ? NEVER : ANY);
  };
  for (const name of new Set([...a.fields.keys(), ...b.fields.keys()])) {
    const [first, second] = [fieldIn(a, name), fieldIn(b, name)];
    fields.set(name, second === NEVER ? first : first === NEVER ? second : joinParts(first, second));
  }
  const others = OPENNESS[Math.max(OPENNESS.indexOf(a.others), OPENNESS.indexOf(b.others))];
  const isSame = others === a.others && partial.size === (a.partial?.size ?? 0) &&
    [...fields].every(([name, field]) => a.fields.get(name) === field);
  return isSame ? a : record(fields, others, partial);
}

/** Whether it is a list that cannot be empty. */
export function hasItems(shape: Type): boolean {
  return shape.kind === "list" && shape.isFilled === true || (lengthOf(shape) ?? 0) > 0;
}

/** The type of any field, for the alternatives that are records. */
export function valuesOf(type: Type): Type {
  return joinOver(type, (member) => {
    if (member.kind === "record" && member.others === "none") return joinAll([...member.fields.values()]);
    if (member.kind === "basic") return member.name === "State" ? member.entries ?? ANY : NEVER;
    return ANY;
  });
}

/** Covers what `part` gives for each alternative of a type. */
export const joinOver = (type: Type, part: (member: Type) => Type): Type => joinAll(membersOf(type).map(part));

/** The type of any element, for the alternatives that are lists. */
export function itemOf(type: Type): Type {
  return joinOver(type, (member) => {
    if (member.kind === "tuple") return joinAll(member.items);
    if (member.kind === "list") return member.item;
    return isDynamic(member) ? ANY : NEVER;
  });
}

/** The element at one position, of shapes that may all have it. */
export const itemAt = (shapes: readonly Type[], index: number): Type =>
  joinAll(
    shapes.map((shape) => shape.kind === "tuple" ? shape.items[index] : shape.kind === "list" ? shape.item : ANY),
  );

/** How many elements it has, if that is known. */
export function lengthOf(shape: Type): number | undefined {
  if (shape.kind === "tuple") return shape.items.length;
  if (shape.kind === "list") return shape.length?.kind === "size" ? shape.length.value : undefined;
  return isBasic(shape, "Unit") ? 0 : undefined;
}
