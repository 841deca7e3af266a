import type { Call } from "../sandbox/call.ts";
import type { Journal } from "../sandbox/journal.ts";

export interface RecordingOptions {
  /** Receives a log of every effect and host-function result, a line at a time, each with its line end. */
  readonly record?: (line: string) => void;
  /** The text of a log. It answers every effect and host function, so the call needs no grants and does no I/O. */
  readonly replay?: string;
}

/** The journal that a call's options ask for, if any. */
export function journalFor(_call: Call, _options: RecordingOptions): Journal | undefined {
  return undefined;
}
