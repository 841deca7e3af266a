import type { Call } from "../../sandbox/call.ts";
import type { Binding } from "../code/binding.ts";
import { isInt } from "../values/int.ts";
import { Float, type Value } from "../values/value.ts";
import type { Driver } from "./frame.ts";
import { machineOf } from "./machine.ts";

export function knownConstant(call: Call, binding: Binding): Value | undefined {
  return binding.values?.get(call.sandbox);
}

/** Evaluates a constant on this call's budget, and keeps it for later calls. */
export function* evaluateConstant(call: Call, binding: Binding): Driver {
  const machine = machineOf(call);
  const unretainedBefore = call.allocBytes - machine.retainedBytes;
  const value = yield { callee: binding.closure, args: [] };
  const first = knownConstant(call, binding);
  if (first !== undefined) return first;

  // What it allocated is an upper bound on what it holds.
  const isScalar = isInt(value) || value instanceof Float || typeof value === "boolean" || value === null;
  const bytes = isScalar ? 0 : Math.max(call.allocBytes - machine.retainedBytes - unretainedBefore, 0);
  call.sandbox.retain(bytes, `the constant \`${binding.name}\``);
  machine.retainedBytes += bytes;
  (binding.values ??= new WeakMap()).set(call.sandbox, value);
  return value;
}
