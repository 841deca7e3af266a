// What binds a call to this process for the moment, such as an open file. Only a call that may move keeps track.
import type { Call } from "./call.ts";
import { Slot } from "./slot.ts";

/** Names the thing, or gives undefined once it has been let go. */
type Tie = () => string | undefined;

const TIES = new Slot<Map<object, Tie>>();
/** More than a call can have at once. */
const MOST_NOTED = 1024;

export function watchTies(call: Call): void {
  TIES.set(call, new Map());
}

export function tie(call: Call, thing: object, describe: Tie): void {
  const ties = TIES.get(call);
  if (ties !== undefined && ties.set(thing, describe).size > MOST_NOTED) tiesOf(call);
}

export function tiesOf(call: Call): string[] {
  const ties = TIES.get(call) ?? new Map<object, Tie>();
  const names: string[] = [];
  for (const [thing, describe] of ties) {
    const name = describe();
    if (name === undefined) ties.delete(thing);
    else names.push(name);
  }
  return names;
}
