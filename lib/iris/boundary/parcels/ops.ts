// A bundle lists a value's parts from the outside in. Each op is a kind, plus KINDS times a count or a number.

export const Kind = {
  /** The next atom as it is. */
  Atom: 0,
  Float: 1,
  Float32: 2,
  Nat: 3,
  /** Its first Int is the next atom, and its length the one after. */
  Range: 4,
  /** The items follow. */
  Tuple: 5,
  /** The payload follows. The number is the constructor's in the catalog. */
  Tagged: 6,
  /**
   * For a constructor that the catalog lacks: its tag, name and payload follow, and with the number 1 its family and
   * whether it has a payload.
   */
  LooseTagged: 7,
  /** The keys follow, then the values. */
  Record: 8,
  Table: 9,
  /** The code's path follows, then the captured values, each as a tuple. */
  Closure: 10,
  /** The closure follows, then a tuple of the arguments given. */
  PartialCall: 11,
  /** The step, the state and whether it is mapped follow. */
  Thunk: 12,
  /** A value that describes the Program or the knowledge Graph follows. */
  Program: 13,
  /** Its coefficient is the next atom, and its exponent the one after. */
  Decimal: 14,
  /** The items follow. The next atom is the place of their names among the bundle's. */
  Struct: 15,
} as const;

export type Kind = typeof Kind[keyof typeof Kind];

export const KINDS = 16;
