// What a call that stands still can reach: its frames' live registers, and what its threads and builders keep.
import type { Surveyor } from "../../../sandbox/holding.ts";
import { Census } from "../../values/census.ts";
import { forgetOwnCopies } from "../../values/state.ts";
import { codeOf } from "../code/code.ts";
import { analyse, registerBit } from "../compiler/analysis.ts";
import { canCompile } from "../compiler/inlining.ts";
import { keptConstants } from "./constants.ts";
import { CodeFrame, type Frame } from "./frame.ts";
import { MACHINE } from "./machine.ts";

/** The interpreter leaves values in registers that nothing will read, where compiled code has dropped them. */
function clearDeadRegisters({ closure, body, registers, pc }: CodeFrame, isWaitingForCallee: boolean): void {
  const code = codeOf(closure);
  if (!canCompile(code)) return;
  const live = analyse(body, code.arity).live[isWaitingForCallee ? pc + 1 : pc];
  for (let register = 0; register < registers.length; register++) {
    const value = registers[register];
    if (value !== null && typeof value !== "number" && (live & registerBit(register)) === 0n) {
      registers[register] = null;
    }
  }
}

function addFrames(top: Frame | undefined, census: Census): void {
  for (let frame = top; frame !== undefined; frame = frame.parent) {
    if (frame instanceof CodeFrame) {
      clearDeadRegisters(frame, frame !== top);
      census.add(frame.closure);
    }
    for (const value of frame instanceof CodeFrame ? frame.registers : frame.args) census.add(value);
  }
}

export const SURVEYOR: Surveyor = {
  *measuring(call, most) {
    const machine = MACHINE.get(call);
    if (machine === undefined || !machine.standsStill) return undefined;
    forgetOwnCopies(call);
    const census = new Census(keptConstants(call.sandbox));
    for (const fiber of machine.fibers) addFrames(fiber.top, census);
    machine.addLocalsTo(census);
    yield* census.counting(most);
    return census.isIncomplete ? undefined : census.bytes;
  },

  release(call, error) {
    const machine = MACHINE.get(call);
    if (machine === undefined) return;
    machine.doom = error;
    if (!machine.standsStill) return;
    forgetOwnCopies(call);
    for (const fiber of machine.fibers) {
      for (let frame = fiber.top; frame !== undefined; frame = frame.parent) {
        if (frame instanceof CodeFrame) frame.registers.fill(null);
      }
    }
  },
};
