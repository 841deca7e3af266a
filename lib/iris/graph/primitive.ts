import type { Call } from "../../sandbox/call.ts";
import type { Value } from "../values/value.ts";
import type { Driver } from "./driver.ts";
import type { GraphNode, SemanticGraph } from "./graph.ts";
import type { Origin } from "./origin.ts";
import type { PrimitiveTable } from "./primitive-table.ts";

/** Checks its arguments, charges for their size and only then works. It may give a promise if marked `waits`. */
export type Run = (call: Call, ...args: Value[]) => Value | Promise<Value>;
/** For a body that calls back into the guest or pauses; the interpreter steps it. */
export type Drive = (call: Call, ...args: Value[]) => Driver;

export type NativeBody =
  | { readonly run: Run; readonly waits?: boolean }
  | { readonly drive: Drive };

/** Where a primitive is used. */
export interface Site {
  readonly origin: Origin;
  readonly graph: SemanticGraph;
  readonly node: GraphNode;
  /** The definition whose graph it is. */
  readonly owner: { readonly name: string; readonly arity: number };
}

/** Loops written this way pause and inline like any guest code. */
export interface IrisBody {
  /** Source in the primitive's own edition, whose last binding is the body. */
  readonly iris: string;
  /** Primitives that only this source can name. */
  readonly helpers?: readonly Primitive[];
}

export type Body =
  | NativeBody
  /** A body that depends on where it is used, as an effect does on its module's scope. */
  | { readonly bind: (site: Site) => NativeBody }
  | IrisBody;

/** One entry feeds the lowering, both engines, the checker and the reference. */
export type PrimitiveEntry = Body & {
  /** In a namespace, such as `List.map`, it includes that. */
  readonly name: string;
  /** Set for one that only edition 2 has, or has in its own way. */
  readonly edition?: 2;
  readonly aliases?: readonly string[];
  /** What a Prim node holds. An effect has `effectTag` instead. */
  readonly opcode?: number;
  readonly effectTag?: number;
  /** A direct call may pass up to this many arguments. */
  readonly maxArity?: number;
  /** In IRIS type syntax, where `Any` is dynamic and lower-case names are type variables. */
  readonly type: string;
  /** How the charge grows with the arguments; "callbacks" is linear plus what the function costs. */
  readonly cost: "constant" | "linear" | "sorting" | "callbacks";
  /** The capability that it needs, or the several of which it needs one. */
  readonly capability?: string | readonly string[];
  readonly doc: string;
  /** An expression, and its value as `show` writes it. */
  readonly example?: readonly [source: string, shown: string];
  /** Loads the code behind it. Loading a module that mentions it awaits this. */
  readonly prepare?: (primitives: PrimitiveTable) => Promise<void>;
  /** Only the lowering emits it: no name in source resolves to it. */
  readonly internal?: boolean;
  /** A tool has put it there, so it adds nothing to the steps of its function. */
  readonly isProbe?: boolean;
};

export type Primitive = PrimitiveEntry & { readonly arity: number };

/** It takes an argument for each arrow of its type outside parentheses. Done in place, since copies slow start-up. */
export function withArity(entry: PrimitiveEntry | Primitive): Primitive {
  if ("arity" in entry) return entry;
  const { type } = entry;
  let arity = 0;
  for (let at = 0, depth = 0; at < type.length; at++) {
    if (type[at] === "(") depth++;
    else if (type[at] === ")") depth--;
    else if (depth === 0 && type[at] === "-" && type[at + 1] === ">") arity++;
  }
  return Object.assign(entry, { arity });
}
