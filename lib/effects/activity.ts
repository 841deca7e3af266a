// What the calls that wait on a plugin's channels and locks need to know of each other.
import type { Call } from "../sandbox/call.ts";
import { Signal } from "./signal.ts";

/** For a runtime: the calls that have begun, have had to wait, and have not ended. */
export class PendingCalls {
  readonly calls: Set<Call> = new Set();
}

/** For a plugin: notified whenever a waiting guest may be able to go on. */
export class Changes extends Signal {}
