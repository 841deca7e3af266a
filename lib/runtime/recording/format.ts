// The log: JSON Lines, a header and then one event on each line. docs/recording.md describes it.
import { type ErrorCode, IrisError } from "../../sandbox/errors.ts";

const FORMAT = "iris-recording";
/** Version 1 holds a struct as a plain tuple. */
const VERSION = 2;

export const HEADER = { format: FORMAT, version: VERSION };

/** What the effect itself charged to the call since its last event. Zeros are left out. */
export interface Cost {
  readonly steps?: number;
  readonly bytes?: number;
}

/** The guest asks for an effect or a host function. Requests are numbered from 1. */
export interface Ask {
  readonly ask: number;
  readonly effect?: string;
  readonly host?: string;
  readonly args: unknown[];
}

/** The request cannot be answered at once, so the guest may go on with something else. */
export interface Wait extends Cost {
  readonly wait: number;
}

export interface Answer extends Cost {
  readonly answer: number;
  readonly result?: unknown;
  readonly error?: { readonly code: ErrorCode; readonly message: string; readonly data?: unknown };
}

/** The host calls a function that the guest passed to it. */
export interface Callback {
  readonly callback: number;
  readonly args: unknown[];
}

/** That function is done. It has no result if it failed. */
export interface Returned {
  readonly returned: number;
  readonly result?: unknown;
}

export type LogEvent = Ask | Wait | Answer | Callback | Returned;

export function damagedLog(line: number, problem: string, cause?: unknown): IrisError {
  return new IrisError("ReplayError", `line ${line} of the log ${problem}; record the run again`, { cause });
}

export const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isCode = (value: unknown): boolean => typeof value === "string" && /^\w+$/.test(value);

export function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value = JSON.parse(text);
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

function isEvent(event: Record<string, unknown>): boolean {
  const kinds = ["ask", "wait", "answer", "callback", "returned"].filter((kind) => kind in event);
  if (kinds.length !== 1 || !isCount(event[kinds[0]])) return false;
  if ("ask" in event) return typeof (event.effect ?? event.host) === "string" && Array.isArray(event.args);
  if ("callback" in event) return Array.isArray(event.args);
  const error = event.error as Answer["error"];
  if (error !== undefined && !(isCode(error?.code) && typeof error.message === "string")) return false;
  return isCount(event.steps ?? 0) && isCount(event.bytes ?? 0);
}

/** Reads a log one event at a time. */
export class LogReader {
  /** The event that comes next, unless the log has ended. */
  next: LogEvent | undefined;
  /** The line that `next` stands on. */
  line = 0;
  readonly version: number;
  #offset = 0;

  constructor(private readonly text: string) {
    const header = parseObject(this.#readLine() ?? "");
    if (header?.format !== FORMAT) {
      throw new IrisError("ReplayError", `this is not a recording, which starts with ${JSON.stringify(HEADER)}`);
    }
    if (header.version !== 1 && header.version !== VERSION) {
      const found = typeof header.version === "number" ? `version ${header.version}` : "no version";
      throw new IrisError(
        "ReplayError",
        `the log has ${found}, and this release reads up to ${VERSION}; record it again`,
      );
    }
    this.version = header.version;
    this.advance();
  }

  advance(): void {
    const text = this.#readLine();
    this.next = undefined;
    if (text === undefined) return;
    const event = parseObject(text);
    if (event === undefined || !isEvent(event)) throw damagedLog(this.line, "is damaged or cut short");
    this.next = event as unknown as LogEvent;
  }

  /** The next line that is not blank. Trimming also drops a carriage return and a byte-order mark. */
  #readLine(): string | undefined {
    while (this.#offset < this.text.length) {
      const found = this.text.indexOf("\n", this.#offset);
      const end = found < 0 ? this.text.length : found;
      const text = this.text.slice(this.#offset, end).trim();
      this.#offset = end + 1;
      this.line++;
      if (text !== "") return text;
    }
    return undefined;
  }
}
