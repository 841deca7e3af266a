// Jobs and what is said in reply, as JSON. docs/remote.md describes them.
import { toHex } from "../../platform/hex.ts";
import { type ErrorCode, IrisError, messageOf, type TraceFrame } from "../../sandbox/errors.ts";
import type { Limits, Usage } from "../../sandbox/limits.ts";
import type { Manifest } from "../../sandbox/manifest.ts";
import type { CallState, EncodedAnswers } from "../durable/state.ts";
import type { Turn } from "../durable/turn.ts";
import { decodeValue } from "../recording/values.ts";

export const JOB_NAME = "iris-call";
export const JOB_HEADER = { format: "iris-job", version: 1 } as const;

/** Shorter than a UUID, since Redis handles a job's id many times. */
export const randomId = (): string => toHex(crypto.getRandomValues(new Uint8Array(10)));

/** One `load` of a front. Two loads of one source share nothing on a server, as they would not in place. */
export interface Load {
  readonly id: string;
  /** The hash of its bundle. */
  readonly source: string;
  /** Each narrows the server's. */
  readonly manifests: readonly Manifest[];
  /** A digest of the front's `snapshotKey`, if it has one. */
  readonly keyDigest?: string;
}

export type Work =
  | { readonly method: "run" | "start" } & Pick<CallState, "entry" | "args" | "key">
  | { readonly method: "resume"; readonly snapshot: string; readonly answers: EncodedAnswers };

export interface CallJob extends Readonly<typeof JOB_HEADER> {
  /** Names the stream that takes the replies. */
  readonly front: string;
  readonly load: Load;
  readonly work: Work;
  /** Only those that the front has set, and to less than Infinity. */
  readonly limits: Partial<Limits>;
  /** When the front gives up, by Redis's clock. Null is never. Without `limits.timeMs`, a server may put it off. */
  readonly deadline: number | null;
  readonly context?: unknown;
  readonly show?: boolean;
  readonly reverse?: boolean;
}

export interface SentError {
  readonly code: ErrorCode;
  readonly message: string;
  readonly trace: TraceFrame[];
  readonly sourceLine?: string;
  readonly data?: unknown;
  /** Its message. */
  readonly cause?: string;
}

export type Outcome =
  | { readonly value: unknown; readonly usage: Usage }
  | { readonly pending: unknown; readonly snapshot: string; readonly steps: number }
  | { readonly error: SentError; readonly steps: number };

export type Notice =
  | { readonly lacks: "source" }
  /** The call runs under the server's time limit, which ends later than its deadline. Null is Infinity. */
  | { readonly timeMs: number | null; readonly deadline: number | null };

export type Reply = { readonly id: string } & (Outcome | Notice);

const isTable = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);
const areTexts = (...values: unknown[]): boolean => values.every((value) => typeof value === "string");

function isWork(work: Work): boolean {
  if (work.method === "resume") return areTexts(work.snapshot) && isTable(work.answers);
  return ["run", "start"].includes(work.method) && areTexts(work.entry ?? "", work.key) && Array.isArray(work.args);
}

/** Every version has these two, so that any server can tell any front what is wrong. */
export function frontOf(data: unknown): string | undefined {
  const { format, front } = Object(data);
  return format === JOB_HEADER.format && areTexts(front) ? front : undefined;
}

export function checkedJob(data: unknown): CallJob {
  const job = data as CallJob;
  const { version, load, work, limits, deadline } = job;
  if (version !== JOB_HEADER.version) {
    const found = typeof version === "number" ? `version ${version}` : "no version";
    const message = `the job has ${found}, and the server reads version ${JOB_HEADER.version}`;
    throw new IrisError("HostError", `${message}; upgrade servers before fronts`);
  }
  const isWhole = [load, work, limits].every(isTable) && areTexts(load.id, load.source) &&
    Array.isArray(load.manifests) && isWork(work) && (deadline === null || typeof deadline === "number");
  if (isWhole) return job;
  throw new IrisError("HostError", "the job is damaged");
}

type Encode = (value: unknown, what: string) => unknown;

export function outcomeOfTurn(turn: Turn, steps: number, encode: Encode): Outcome {
  if (turn.done) return { value: encode(turn.value, "the result"), usage: turn.usage };
  return { pending: encode(turn.pending, "a pending request"), snapshot: turn.snapshot, steps };
}

export function outcomeOfError(thrown: unknown, steps: number, encode: Encode): Outcome {
  if (!(thrown instanceof IrisError)) {
    return { error: { code: "HostError", message: `the server failed: ${messageOf(thrown)}`, trace: [] }, steps };
  }
  const { code, message, trace, sourceLine, cause } = thrown;
  try {
    const data = "data" in thrown ? encode(thrown.data, "the data of a Failure") : undefined;
    const because = cause === undefined ? undefined : messageOf(cause);
    return { error: { code, message, trace, sourceLine, data, cause: because }, steps };
  } catch (unsendable) {
    return outcomeOfError(unsendable, steps, encode);
  }
}

export const stepsOf = (outcome: Outcome): number => "usage" in outcome ? outcome.usage.steps : outcome.steps;

/** Throws the error, if it is one. */
export function turnOf(outcome: Outcome): Turn {
  if ("usage" in outcome) return { done: true, value: decodeValue(outcome.value), usage: outcome.usage };
  if ("snapshot" in outcome) {
    return { done: false, pending: decodeValue(outcome.pending), snapshot: outcome.snapshot } as Turn;
  }
  const { code, message, trace, sourceLine, data, cause } = outcome.error;
  const error = new IrisError(code, message, cause === undefined ? undefined : { cause: new Error(cause) });
  throw Object.assign(error, { trace, sourceLine }, data === undefined ? {} : { data: decodeValue(data) });
}
