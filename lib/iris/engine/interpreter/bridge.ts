// The ways from compiled code into the interpreter.
import type { Call } from "../../../sandbox/call.ts";
import type { Drive } from "../../graph/primitive.ts";
import type { Closure, Value } from "../../values/value.ts";
import { type CodeFrame, Suspension } from "./frame.ts";
import { Interpreter } from "./interpreter.ts";
import { machineOf } from "./machine.ts";

/** The native stack that an interpreter's own methods take. */
const INTERPRETER_STACK = 8;

function nested(call: Call, stack: number): Interpreter {
  return new Interpreter(call, machineOf(call).spareDepth + stack, stack - INTERPRETER_STACK, false);
}

/** Calls any value with any number of arguments. */
export function applyInInterpreter(call: Call, stack: number, callee: Value, args: Value[]): Value {
  const interpreter = nested(call, stack);
  return interpreter.run(() => interpreter.apply(callee, args)) as Value;
}

/** The `entry` of a function that is not compiled. */
export function enterInterpreter(call: Call, stack: number, closure: Closure, ...args: Value[]): Value {
  return applyInInterpreter(call, stack, closure, args);
}

export function driveInInterpreter(call: Call, stack: number, drive: Drive, args: Value[]): Value {
  const interpreter = nested(call, stack);
  return interpreter.run(() => interpreter.drive(drive(call, ...args), args)) as Value;
}

/** Finishes the frames that a compiled function has given up on. */
export function resumeInInterpreter(call: Call, stack: number, top: CodeFrame): Value {
  if (stack < INTERPRETER_STACK) throw new Suspension("unwind").addCallers(top);
  const interpreter = nested(call, stack);
  interpreter.adopt(top);
  return interpreter.run(() => undefined) as Value;
}
