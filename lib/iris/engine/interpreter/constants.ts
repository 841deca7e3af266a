import type { Call } from "../../../sandbox/call.ts";
import type { Binding } from "../../graph/binding.ts";
import type { Driver } from "../../graph/driver.ts";
import { isInt } from "../../values/int.ts";
import { Float, type Value } from "../../values/value.ts";
import { closureOf } from "../code/linearize.ts";
import { machineOf } from "./machine.ts";

export function knownConstant(call: Call, binding: Binding): Value | undefined {
  return binding.values?.get(call.constantsOwner);
}

/** Evaluates a constant on this call's budget, and keeps it for later calls. */
export function* evaluateConstant(call: Call, binding: Binding): Driver {
  const unretainedBefore = call.allocBytes - machineOf(call).retainedBytes;
  const value = yield { callee: closureOf(binding), args: [] };
  const first = knownConstant(call, binding);
  if (first !== undefined) return first;

  if (call.constantsOwner === call.sandbox) retain(call, binding, value, unretainedBefore);
  (binding.values ??= new WeakMap()).set(call.constantsOwner, value);
  return value;
}

function retain(call: Call, binding: Binding, value: Value, unretainedBefore: number): void {
  const machine = machineOf(call);
  // What it allocated is an upper bound on what it holds.
  const isScalar = isInt(value) || value instanceof Float || typeof value === "boolean" || value === null;
  const bytes = isScalar ? 0 : Math.max(call.allocBytes - machine.retainedBytes - unretainedBefore, 0);
  call.sandbox.retain(bytes, `the constant \`${binding.name}\``);
  machine.retainedBytes += bytes;
}
