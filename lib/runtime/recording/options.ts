import type { Call } from "../../sandbox/call.ts";
import { IrisError } from "../../sandbox/errors.ts";
import type { Journal } from "../../sandbox/journal.ts";
import { Player } from "./player.ts";
import { Recorder } from "./recorder.ts";

export interface RecordingOptions {
  /** Receives a log of every effect and host-function result, a line at a time, each with its line end. */
  readonly record?: (line: string) => void;
  /** The text of a log. It answers every effect and host function, so the call needs no grants and does no I/O. */
  readonly replay?: string;
}

/** The journal that a call's options ask for, if any. */
export function journalFor(call: Call, { record, replay }: RecordingOptions): Journal | undefined {
  if (record === undefined && replay === undefined) return undefined;
  if (replay === undefined) {
    if (typeof record === "function") return new Recorder(call, record);
    throw new IrisError("TypeError", "`record` takes a function, which is given each line of the log");
  }
  if (record !== undefined) throw new IrisError("TypeError", "a call can have `record` or `replay`, but not both");
  if (typeof replay !== "string") throw new IrisError("TypeError", "`replay` takes the text of a log, as one string");
  return new Player(call, replay);
}
