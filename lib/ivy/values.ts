// Numbers on their way between JavaScript and a net.
import { IrisError } from "../sandbox/errors.ts";
import { HostFloat } from "../sandbox/host.ts";
import type { Heap } from "./heap.ts";
import { FLOAT, IO, LARGE, SMALL, TAG_MASK } from "./ports.ts";

export function isNatural(port: number): boolean {
  return (port & TAG_MASK) === SMALL || (port & TAG_MASK) === LARGE;
}

export function isFloat(port: number): boolean {
  return (port & TAG_MASK) === FLOAT;
}

export function typeName(value: number): string {
  if (value === IO) return "IO";
  return isFloat(value) ? "F32" : "N32";
}

/** Uses up a value. IO has no counterpart, and becomes null. */
export function fromPort(heap: Heap, value: number): number | null {
  if (value === IO) return null;
  return isFloat(value) ? heap.takeFloat(value) : heap.takeNatural(value) >>> 0;
}

/** `what` names the value in an error. A whole number is never rounded unless `float` marks it. */
export function toPort(heap: Heap, value: unknown, what: () => string): number {
  if (value instanceof HostFloat) return heap.float(value.value);
  if (typeof value === "boolean") return heap.natural(value ? 1 : 0);
  if (typeof value !== "number" && typeof value !== "bigint") {
    throw new IrisError("TypeError", `${what()} is ${describe(value)}, but a net takes only numbers and booleans`);
  }
  const number = Number(value);
  if (number >>> 0 === number) return heap.natural(number | 0);
  const single = Math.fround(number);
  const isWhole = typeof value === "bigint" || Number.isInteger(value);
  if (isWhole && (!Number.isFinite(single) || BigInt(single) !== BigInt(value))) {
    const message = `${what()} is a whole number that neither an N32 (0 to 4294967295) nor an F32 can hold exactly`;
    throw new IrisError("TypeError", `${message}; wrap it in float() to round it`);
  }
  return heap.float(single);
}

function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
