// What the engines test for at run time. A value is sure to be refused when it has none of the kinds that are needed.
import {
  ANY,
  asRecord,
  basic,
  type BasicName,
  BOOL,
  FLOAT,
  FUNCTION,
  INT,
  list,
  membersOf,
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
/** In edition 2, where a Bool is none. */
export const ANY_NUMBER: number = Kinds.Int | Kinds.Nat | Kinds.Float | Kinds.Decimal;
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
    case "record":
      return Kinds.State;
    case "tagged":
    case "declared":
      return Kinds.Tagged;
    case "function":
      return Kinds.Function;
    case "union":
      return membersOf(shape).reduce((kinds, member) => kinds | kindsOf(member), 0);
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

/** Edition 2 converts nothing, but a whole number of any kind serves as an Int. */
export const StrictNeeds = {
  int: need(ANY_NUMBER, "an Int", INT),
  number: need(ANY_NUMBER, "a number", NUMBER),
  bool: need(Kinds.Bool, "a Bool", BOOL),
  string: need(Kinds.String, "a String", STRING),
  bytes: need(Kinds.Bytes, "Bytes", basic("Bytes")),
  list: need(Kinds.List, "a list", list(ANY)),
  record: need(Kinds.State, "a record", basic("State")),
  indexed: need(Kinds.List | Kinds.Bytes | Kinds.State, "a list or a record", ANY),
  key: need(ANY_NUMBER | Kinds.String | Kinds.Bool, "a String, an Int or a Bool", ANY),
  text: need(ANY_NUMBER | Kinds.String | Kinds.Bool, "a String, a number or a Bool", ANY),
  joinable: need(TEXTUAL | Kinds.List, "Strings, lists or Bytes", ANY),
  ordered: need(ANY_NUMBER | Kinds.String | Kinds.List, "numbers, Strings or lists", ANY),
} as const;

/** Whether a value of the type may do. A struct of edition 1 serves as a record. */
export const meets = (type: Type, { kinds }: Need): boolean =>
  mayBe(type, kinds) || ((kinds & Kinds.State) !== 0 && membersOf(type).some(asRecord));

/** Both demands at once, or nothing if no value meets them. */
export function both(first: Need | undefined, second: Need): Need | undefined {
  if (!first) return second;
  const kinds = first.kinds & second.kinds;
  if (kinds === 0) return undefined;
  // An Int that is also a condition is better shown as an Int.
  if (kinds === first.kinds && first !== Needs.condition) return first;
  return kinds === second.kinds ? second : { ...first, kinds };
}
