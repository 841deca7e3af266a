// Copies values between JavaScript and Alan, on the guest's budget.
import { IrisError, messageOf } from "../sandbox/errors.ts";
import { float, HostFloat } from "../sandbox/host.ts";
import type { Meter } from "../sandbox/meter.ts";
import { chargeArray, chargeString, OBJECT_BYTES } from "./memory.ts";
import { Double, fault, type Value, wrap } from "./values.ts";

function fromScalar(meter: Meter, input: unknown, label: string): Value {
  if (typeof input === "string") {
    chargeString(meter, input.length);
    return input.toWellFormed();
  }
  if (Number.isSafeInteger(input) || typeof input === "boolean") return Number(input) + 0;
  if (input === null || input === undefined) return 0;
  meter.allocate(OBJECT_BYTES);
  if (typeof input === "number") return new Double(input);
  if (input instanceof HostFloat) return new Double(input.value);
  if (typeof input === "bigint") {
    if (BigInt.asIntN(64, input) === input) return wrap(input);
    throw fault(`${label} has an integer that does not fit in 64 bits`);
  }
  const found = typeof input === "object" ? "an object" : `a ${typeof input}`;
  throw fault(
    `${label} has ${found}, but Alan has only numbers, strings and arrays; a record is an array of its fields`,
  );
}

/** Rebuilds nested arrays with each leaf converted. */
function mapLeaves<Leaf>(meter: Meter, root: unknown, label: string, convert: (leaf: unknown) => Leaf): unknown {
  const top: unknown[] = [root];
  const path = [{ original: top, items: top, next: 0 }];
  const onPath = new Set<unknown>();
  for (let level = path.at(-1); level !== undefined; level = path.at(-1)) {
    if (level.next === level.items.length) {
      onPath.delete(path.pop()!.original);
      continue;
    }
    const item = level.items[level.next];
    if (!Array.isArray(item)) {
      level.items[level.next++] = convert(item);
      continue;
    }
    if (onPath.has(item)) throw fault(`${label} has an array that contains itself`);
    meter.charge(1);
    meter.allocate(2 * OBJECT_BYTES);
    chargeArray(meter, item.length);
    const items = Array.from({ length: item.length }, (_, index) => item[index]);
    level.items[level.next++] = items;
    path.push({ original: item, items, next: 0 });
    onPath.add(item);
  }
  return top[0];
}

/** A whole number is an i64 unless it is marked with `float`; any other number is an f64. */
export function fromHost(meter: Meter, input: unknown, label: string): Value {
  if (!Array.isArray(input)) return fromScalar(meter, input, label);
  try {
    return mapLeaves(meter, input, label, (leaf) => fromScalar(meter, leaf, label)) as Value;
  } catch (cause) {
    if (cause instanceof IrisError) throw cause;
    throw new IrisError("HostError", `reading ${label} failed: ${messageOf(cause)}`, { cause });
  }
}

/** A word that was made as an f64 stays a float; any other is an integer. */
export function toHost(meter: Meter, value: Value): unknown {
  return mapLeaves(meter, value, "the value", (leaf) => leaf instanceof Double ? float(leaf.value) : leaf);
}
