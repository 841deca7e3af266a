// How IRIS values look in JavaScript. Fields are `declare`d so that they are never first set to undefined,
// which would cost the host's JIT its knowledge of their types. Each class has a private member, `brand` if no other,
// since TypeScript would otherwise take any class with the same fields for it.
import type { Call } from "../../sandbox/call.ts";
import { interned } from "../../sandbox/codegen.ts";
import type { Int } from "../../sandbox/int64.ts";
import { unboxed } from "../../sandbox/unboxed.ts";
import type { Chain } from "./chain.ts";
import type { Decimal } from "./decimal.ts";
import type { Slice } from "./list.ts";
import type { Rows } from "./rows.ts";
import type { Part } from "./shape.ts";
import type { Layout, State } from "./state.ts";
import { Struct } from "./struct.ts";
import type { Text } from "./text.ts";

export type { Int };
/** A JavaScript string is flat and has no surrogates, so its indexes are code points. Any other is a Text. */
export type Str = string | Text;
export type Tuple = readonly Value[];
export type Callable = Closure | PartialCall;

/** The types whose values hold no other. A literal can be any of them. */
export interface ScalarTypes {
  Int: Int;
  Nat: Nat;
  Float64: Float;
  Float32: Float32;
  Decimal: Decimal;
  Bool: boolean;
  String: Str;
  Bytes: Uint8Array;
  Unit: null;
}

/** Each type that a guest can tell from the others, and the forms that it takes. `dispatch.ts` acts on these. */
export interface ValueTypes extends ScalarTypes {
  Tuple: Tuple | Struct | Slice | Rows | Chain;
  Range: Range;
  Tagged: Tagged;
  State: State;
  Function: Callable;
  Thunk: Thunk;
  Opaque: Opaque;
}

export type Value = ValueTypes[keyof ValueTypes];

export const isTuple = Array.isArray as (value: unknown) => value is Tuple;

export class Float {
  declare private readonly brand: never;
  declare readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

export class Float32 {
  declare private readonly brand: never;
  declare readonly single: number;

  constructor(value: number) {
    this.single = Math.fround(value);
  }
}

export class Nat {
  declare private readonly brand: never;
  declare readonly unsigned: bigint;

  constructor(value: bigint) {
    this.unsigned = BigInt.asUintN(64, value);
  }
}

/** The `length` Ints from `first` on, all of them safe integers. */
export class Range {
  declare private readonly brand: never;
  declare readonly first: number;
  declare readonly length: number;

  constructor(first: number, length: number) {
    this.first = unboxed(first);
    this.length = unboxed(length);
  }
}

/** A constructor of a sum type. In edition 1, only `tag` decides matching and equality. */
export interface Variant {
  readonly tag: number;
  readonly name: string;
  /** Which type it belongs to: two declarations with the same constructors make one type. See `familyOf`. */
  readonly family?: string;
  /** Tells `Some null` from a constructor that holds nothing. */
  readonly hasPayload?: boolean;
  /** How the payload converts for the host. */
  readonly shape?: Part;
}

export const fitsInline = ({ length }: { readonly length: number }): boolean => length === 2 || length === 3;

/** A payload of two or three items is held inline, which halves the size of a tree. */
export class Tagged {
  declare private readonly brand: never;
  declare readonly variant: Variant;
  declare readonly first: Value;
  declare readonly second: Value | undefined;
  declare readonly third: Value | undefined;

  constructor(variant: Variant, first: Value, second?: Value, third?: Value) {
    this.variant = variant;
    this.first = first;
    this.second = second;
    this.third = third;
  }

  static of(variant: Variant, payload: Value): Tagged {
    if (payload instanceof Struct && fitsInline(payload)) {
      const [first, second, third] = payload.values;
      return new TaggedStruct(variant, payload.layout, first, second, third);
    }
    return isTuple(payload) && fitsInline(payload)
      ? new Tagged(variant, payload[0], payload[1], payload[2])
      : new Tagged(variant, payload);
  }

  get payload(): Value {
    if (this.second === undefined) return this.first;
    return this.third === undefined ? [this.first, this.second] : [this.first, this.second, this.third];
  }
}

/** One whose inline items are the fields of a struct. A class of its own, so that the others need no room for names. */
export class TaggedStruct extends Tagged {
  declare readonly layout: Layout;

  constructor(variant: Variant, layout: Layout, first: Value, second: Value, third: Value | undefined) {
    super(variant, first, second, third);
    this.layout = layout;
  }

  override get payload(): Value {
    return new Struct(this.layout, super.payload as Tuple);
  }
}

// Compiled code tells a constructor value by this property.
Object.defineProperty(TaggedStruct.prototype, "constructor", { value: Tagged });

/** A constructor that no declaration names. */
export function numberedVariant(tag: number): Variant {
  return { tag, name: `#${tag}` };
}

/** Every match on a constructor compares it. */
export const familyOf = (constructors: readonly string[]): string => interned(constructors.join(" | "));
export const constructorsOf = (family: string): string[] => family.split(" | ");

const OPTION = familyOf(["Some", "None"]);
const RESULT = familyOf(["Ok", "Err"]);

/** Constructors that every module knows, unless it declares its own. */
export const SOME: Variant = { tag: 0, name: "Some", family: OPTION, hasPayload: true };
export const NONE: Variant = { tag: 1, name: "None", family: OPTION };
export const OK: Variant = { tag: 0, name: "Ok", family: RESULT, hasPayload: true };
export const ERR: Variant = { tag: 1, name: "Err", family: RESULT, hasPayload: true };

/** What any layer may know of a function's code. The rest is the engine's, which has `codeOf`. */
export interface Routine {
  readonly name: string;
  readonly arity: number;
  /** What `fold` and `map` take it for: `let f a = \b -> …` has two. */
  readonly parameterCount: number;
  /** Whether it is a primitive used as a value. */
  readonly isOperator: boolean;
}

export class Closure {
  declare private readonly brand: never;
  declare readonly code: Routine;
  declare readonly captured: Tuple;

  constructor(code: Routine, captured: Tuple) {
    this.code = code;
    this.captured = captured;
  }
}

/** A function that has been given some of its arguments. */
export class PartialCall {
  declare private readonly brand: never;
  declare readonly closure: Closure;
  declare readonly given: Tuple;

  constructor(closure: Closure, given: Tuple) {
    this.closure = closure;
    this.given = given;
  }
}

export function isCallable(value: Value): value is Callable {
  return value instanceof Closure || value instanceof PartialCall;
}

export function parameterCount(callable: Callable): number {
  if (callable instanceof Closure) return callable.code.parameterCount;
  return callable.closure.code.parameterCount - callable.given.length;
}

/** A lazy stream: `step` unfolds the seed in `state`, or, if `mapped`, is applied to the stream in `state`. */
export class Thunk {
  declare private readonly brand: never;

  constructor(readonly step: Value, readonly state: Value, readonly mapped: boolean) {}
}

/** A value that only its own primitives look into, such as a Program. */
export abstract class Opaque {
  declare private readonly brand: never;
  abstract readonly typeName: string;
  /** What `type_of` gives. */
  abstract readonly typeTag: number;
  abstract show(): string;
  abstract toHost(call: Call): unknown;
  /** As plain values, from which the primitive `revive_opaque` makes a copy. */
  abstract describe(call: Call): Value;
}

/** Host objects that stand for an Opaque, so that they can be passed back in. */
export const opaqueOfHostObject: WeakMap<object, Opaque> = new WeakMap();
