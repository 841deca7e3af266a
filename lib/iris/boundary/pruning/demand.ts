// What a program can find out about an argument, and the stand-ins for values with which that is worked out.
import { getOrCreate } from "../../../sandbox/get-or-create.ts";
import type { GraphNode } from "../../graph/graph.ts";
import type { Value } from "../../values/value.ts";

/** One place in an argument. With nothing set, the program asks at most whether it is null. */
export class Demand {
  isWhole = false;
  /** Whether it is compared with a literal string. It is then needed whole, but a string may need no check. */
  isCompared = false;
  /** For a field: reading it fails if it is absent, with a message about the others. */
  isRequired = false;
  /** For a field: a pattern takes it apart, and if that fails, shows the record that holds it. */
  isTakenApart = false;
  /** For a field: the program can tell its absence from a null. */
  isSought = false;
  /** Whether it goes to a primitive that refuses edition 1's structs, and shows them. */
  refusesStruct = false;
  /** Set where it is used as a record. */
  fields: Map<string, Demand> | undefined = undefined;
  /** Set where it is used as a list. All items share it. */
  items: Demand | undefined = undefined;

  field(key: string): Demand {
    return getOrCreate(this.fields ??= new Map<string, Demand>(), key, newDemand);
  }

  item(): Demand {
    return this.items ??= new Demand();
  }
}

const newDemand = (): Demand => new Demand();

interface OpenCall {
  readonly args: readonly Flow[];
  isReentered: boolean;
}

/** The code of a function, with the values that it captures. */
export class Body {
  /** As `Routine` has it. */
  readonly parameterCount: number;
  readonly openCalls: OpenCall[] = [];
  hasEscaped = false;

  constructor(
    readonly arity: number,
    returnedParameters: number,
    readonly mayCapture: boolean,
    readonly trace: (args: readonly Flow[]) => Flow,
  ) {
    this.parameterCount = arity + returnedParameters;
  }
}

/** A function that has been given fewer arguments than it takes. */
export class KnownFunction {
  constructor(readonly body: Body, readonly given: readonly Flow[] = []) {}
}

/** Any value that holds no part of an argument, or only parts that are copied whole. It may be a function. */
export const UNKNOWN = "unknown";

/** A node stands for its literal. A Demand also stands for any list of some of its items. */
export type Source = Demand | KnownFunction | Extract<GraphNode, { kind: "Lit" }> | typeof UNKNOWN;

/** All that an expression's value can be. */
export type Flow = readonly Source[];

export const UNTRACED: Flow = [UNKNOWN];

export function literalOf([source, other]: Flow): Value | undefined {
  return other === undefined && typeof source === "object" && "kind" in source ? source.value : undefined;
}

/** What a rule for a primitive can do. */
export interface Tracer {
  /** The values go where they cannot be followed, so all of them must be there. */
  escape(...flows: readonly Flow[]): Flow;
  /** The values that `step` leads to from each place. */
  follow(flow: Flow, step: (place: Demand) => Demand): Flow;
  apply(callee: Flow, args: readonly Flow[]): Flow;
}
