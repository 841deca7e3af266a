// What the engines test for at run time. A value is sure to be refused when it has none of the kinds that are needed.
import {
  ANY,
  basic,
  type BasicName,
  BOOL,
  FLOAT,
  FUNCTION,
  INT,
  list,
  NUMBER,
  shapeOf,
  STRING,
  type Type,
} from "./types.ts";

export const Kinds = {
  Int: 1,
  Nat: 2,
  Float: 4,
  Bool: 8,
  String: 16,
  Bytes: 32,
  Unit: 64,
  List: 128,
  State: 256,
  Tagged: 512,
  Function: 1024,
  Program: 2048,
  Graph: 4096,
  Thunk: 8192,
  Future: 16384,
  Decimal: 32768,
  /** A value of a rigid type variable, on which no operation is sure to work. */
  Abstract: 65536,
} as const;

const EVERY_KIND = 2 * Kinds.Abstract - 1;
export const WHOLE: number = Kinds.Int | Kinds.Nat | Kinds.Bool;
export const NUMERIC: number = WHOLE | Kinds.Float;
export const TEXTUAL: number = Kinds.String | Kinds.Bytes;
export const LISTS: number = Kinds.List | Kinds.Unit;

const BASIC_KINDS: Readonly<Record<BasicName, number>> = {
  ...Kinds,
  Float64: Kinds.Float,
  Float32: Kinds.Float,
  Number: Kinds.Int | Kinds.Nat | Kinds.Float,
  Flag: Kinds.Int,
};

export function kindsOf(type: Type): number {
  const shape = shapeOf(type);
  switch (shape.kind) {
    case "basic":
      return BASIC_KINDS[shape.name];
    case "tuple":
      return Kinds.List;
    case "list":
      return LISTS;
    case "tagged":
    case "declared":
      return Kinds.Tagged;
    case "function":
      return Kinds.Function;
    case "union":
      return shape.members.reduce((kinds, member) => kinds | kindsOf(member), 0);
    case "unknown":
      return shape.need?.kinds ?? EVERY_KIND;
    case "parameter":
      return shape.rigid ? Kinds.Abstract : EVERY_KIND;
    default:
      return EVERY_KIND;
  }
}

export const mayBe = (type: Type, kinds: number): boolean => (kindsOf(type) & kinds) !== 0;
export const mustBe = (type: Type, kinds: number): boolean => (kindsOf(type) & ~kinds) === 0;

/** What an operation demands of a value. */
export interface Need {
  readonly kinds: number;
  /** For messages: "a number". */
  readonly wanted: string;
  /** What to show as the type of a parameter that is used so. */
  readonly type: Type;
}

const need = (kinds: number, wanted: string, type: Type): Need => ({ kinds, wanted, type });

export const Needs = {
  int: need(WHOLE, "an Int", INT),
  number: need(NUMERIC, "a number", NUMBER),
  float: need(Kinds.Float, "a Float64", FLOAT),
  condition: need(WHOLE, "a Bool or an Int", BOOL),
  string: need(TEXTUAL, "a String", STRING),
  bytes: need(TEXTUAL, "Bytes or a String", basic("Bytes")),
  list: need(LISTS, "a list", list(ANY)),
  sized: need(LISTS | TEXTUAL, "a list or a String", ANY),
  tuple: need(Kinds.List, "a tuple", list(ANY)),
  record: need(Kinds.List | Kinds.State, "a struct or a State", ANY),
  key: need(WHOLE | TEXTUAL, "a String or an Int", ANY),
  function: need(Kinds.Function, "a function", FUNCTION),
  program: need(Kinds.Program | Kinds.List, "a Program", basic("Program")),
  graph: need(Kinds.Graph, "a Graph", basic("Graph")),
} as const;

/** Both demands at once, or nothing if no value meets them. */
export function both(first: Need | undefined, second: Need): Need | undefined {
  if (!first) return second;
  const kinds = first.kinds & second.kinds;
  if (kinds === 0) return undefined;
  // An Int that is also a condition is better shown as an Int.
  if (kinds === first.kinds && first !== Needs.condition) return first;
  return kinds === second.kinds ? second : { ...first, kinds };
}
