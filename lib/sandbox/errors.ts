import { detached } from "./detach.ts";

/** Why a load or a call failed. The `ERR…` names belong to the reversible machine. */
export type ErrorCode =
  | "SyntaxError"
  | "NameError"
  | "TypeError"
  | "DivisionByZero"
  | "Overflow"
  | "Failure"
  | "MatchError"
  | "ContractError"
  | "PermissionDenied"
  | "StepLimit"
  | "MemoryLimit"
  | "TimeLimit"
  | "RecursionLimit"
  | "Aborted"
  | "IoError"
  | "HostError"
  | "ReplayError"
  | `ERR${string}`;

/** A place in guest code. Lines and columns count from 1. */
export interface TraceFrame {
  readonly function: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Every failure of a guest, and every refusal of the sandbox. */
export class IrisError extends Error {
  override readonly name = "IrisError";
  readonly code: ErrorCode;
  /** The guest's calls, innermost first. */
  trace: TraceFrame[] = [];
  /** The source line that `trace[0]` points into. */
  sourceLine: string | undefined;
  /** For a Failure: what the guest gave to `fail`, or the host to `HostFailure`. */
  declare data?: unknown;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

const LIMIT_CODES: readonly string[] = ["StepLimit", "MemoryLimit", "TimeLimit", "RecursionLimit", "Aborted"];

/** Whether the call has run out of something, or has been told to end. */
export const isLimit = ({ code }: IrisError): boolean => LIMIT_CODES.includes(code);

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  if (thrown instanceof Error) return thrown.message;
  return typeof thrown === "object" && thrown !== null ? "an object that is not an Error" : String(thrown);
}

/** Shortens guest text for quoting in a message. */
export function clip(text: string, length = 80): string {
  return text.length > length ? detached(`${text.slice(0, length).toWellFormed()}…`) : detached(text);
}

/** "1 test", "2 tests". */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Gives the IrisError that `work` throws, in place of its result. Anything else is a fault of ours, and goes on. */
export function caught<T>(work: () => T): T | IrisError {
  try {
    return work();
  } catch (error) {
    if (error instanceof IrisError) return error;
    throw error;
  }
}

/** Undefined if `work` throws an IrisError. */
export function unlessRefused<T>(work: () => T): T | undefined {
  const result = caught(work);
  return result instanceof IrisError ? undefined : result;
}
