// A host optimises only the paths that have run, and starts again when another is first taken. A slice of the meter lasts
// longer than the host waits, so each place that asks for more would cost an optimisation. New code is therefore kept
// short of fuel for a moment, in bursts, since there is no telling when the host begins to take notes.
import type { Call } from "../../../sandbox/call.ts";
import { machineOf } from "../interpreter/machine.ts";

const REFILLS_PER_BURST = 6;
/** The steps before each burst, the last first. */
const GAPS = [4096, 1024, 256, 64];

export function beginRehearsal(call: Call): void {
  machineOf(call).rehearsals = GAPS.length * REFILLS_PER_BURST;
  rehearse(call, 0, 0);
}

/** For when the meter has given generated code what it asked for. */
export function rehearse(call: Call, steps: number, bytes: number): void {
  const machine = machineOf(call);
  if (machine.rehearsals === 0) return;
  const left = machine.rehearsals--;
  if (left % REFILLS_PER_BURST === 0) call.ration(steps + GAPS[left / REFILLS_PER_BURST - 1], Infinity);
  else call.ration(steps, bytes);
}
