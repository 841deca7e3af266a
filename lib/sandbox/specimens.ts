// V8 forgets a class's layout when a full collection finds no instance of it, and discards all the machine code that
// knew that layout. So without one lasting instance of each short-lived class, plugins would load and run several times
// as slowly after every such collection.
import { Call } from "./call.ts";
import { Gate } from "./gate.ts";
import { DEFAULT_LIMITS } from "./limits.ts";
import { Host, Sandbox } from "./sandbox.ts";

const kept: object[] = [];
const UNTIMED = { ...DEFAULT_LIMITS, timeMs: Infinity };
const idleCall = new Call(new Sandbox(new Host(), new Gate(), ""), UNTIMED, undefined, false);

export function keepSpecimens(make: (call: Call) => readonly object[]): void {
  kept.push(...make(idleCall));
}
