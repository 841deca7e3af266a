// The two usual kinds of entry in a table of primitives.
import type { Body, PrimitiveEntry } from "../graph/primitive.ts";

type Cost = PrimitiveEntry["cost"];
type Details = Body & Pick<PrimitiveEntry, "doc" | "maxArity" | "capability" | "prepare">;

/** One that a Prim node holds by its opcode. */
export function primitive(name: string, opcode: number, type: string, cost: Cost, details: Details): PrimitiveEntry {
  return { name, opcode, type, cost, ...details };
}

/** One that an Effect node holds by its tag. */
export function effect(
  name: string,
  effectTag: number,
  capability: PrimitiveEntry["capability"],
  type: string,
  cost: Cost,
  details: Details,
): PrimitiveEntry {
  return { name, effectTag, capability, type, cost, ...details };
}
