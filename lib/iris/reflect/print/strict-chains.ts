// A chain whose `?.` skips later links is lowered to Guards. This reads it back.
import { children, type GraphNode } from "../../graph/graph.ts";
import { argumentsOf, constantAt, type Peek } from "./strict-patterns.ts";

const MOST_LINKS = 64;

export interface Link {
  /** The primitive that reads it. After `has_part`, an absent part skips the rest. */
  readonly read: "part" | "part_or_null" | "optional_part" | "has_part";
  readonly key: number;
}

export interface Chain {
  readonly target: number;
  readonly links: readonly Link[];
}

export const isOptional = ({ read }: Link): boolean => read === "optional_part" || read === "has_part";

type IsStart = (index: number) => boolean;

/** The links that lead from a start to a node. */
function linksTo(peek: Peek, index: number, isStart: IsStart, depth: number, mayGuard: boolean): Link[] | undefined {
  if (isStart(index)) return [];
  const node = depth < MOST_LINKS ? peek(index) : undefined;
  const [target, key] = argumentsOf(node, "part", "part_or_null", "optional_part") ?? [];
  const chain = node?.kind === "Prim"
    ? target === undefined ? undefined : { target, links: [{ read: node.primitive!.name, key } as Link] }
    : mayGuard && node !== undefined
    ? guardedChain(peek, node, depth + 1)
    : undefined;
  const before = chain && linksTo(peek, chain.target, isStart, depth + 1, false);
  return before && [...before, ...chain!.links];
}

function guardedChain(peek: Peek, node: GraphNode, depth: number): Chain | undefined {
  const [test, rest, otherwise] = children(node);
  if (node.kind !== "Guard" || constantAt(peek, otherwise) !== null) return undefined;
  const [holder, key] = argumentsOf(peek(test), "has_part") ?? [];
  if (holder !== undefined) {
    // A key that is worked out is only ever reached behind a test for null.
    if (depth === 0 && constantAt(peek, key) === undefined) return undefined;
    const isRead: IsStart = (index) => String(argumentsOf(peek(index), "part")) === String([holder, key]);
    const links = linksTo(peek, rest, isRead, depth + 1, true);
    return links && { target: holder, links: [{ read: "has_part", key }, ...links] };
  }
  const [target] = argumentsOf(peek(argumentsOf(peek(test), "not")?.[0]), "is_unit") ?? [];
  const links = target === undefined ? undefined : linksTo(peek, rest, (index) => index === target, depth + 1, true);
  return links?.length && isOptional(links[0]) ? { target, links } : undefined;
}

/** Undefined unless a chain in source would read each link as the graph does. */
export function chainOf(peek: Peek, guard: GraphNode): Chain | undefined {
  const chain = guardedChain(peek, guard, 0);
  const fits = ({ read }: Link, next: Link | undefined): boolean =>
    next === undefined || read !== (isOptional(next) ? "part" : "optional_part");
  return chain?.links.every((link, index, all) => fits(link, all[index + 1])) ? chain : undefined;
}
