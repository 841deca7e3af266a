// A call as data, and the copying of what the host gives it.
import { hasEdition2 } from "../../iris/boundary/json-form.ts";
import type { LinkedModule } from "../../iris/lower/linked-module.ts";
import { clip, IrisError, messageOf } from "../../sandbox/errors.ts";
import type { GuestProgram } from "../../sandbox/guest.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { type CallOptions, checkArguments } from "../options.ts";
import type { Runner, RunResult } from "../plugin.ts";
import type { Answer } from "../recording/format.ts";
import { decodeValue, encodeValue } from "../recording/values.ts";

/** The plugin that a turn runs in. */
export interface Stage {
  /** Undefined for a call that cannot pause, which may be in any language. */
  readonly module: LinkedModule | undefined;
  readonly sandbox: Sandbox;
  readonly program: GuestProgram;
  readonly runner: Runner;
  run(runner: Runner, name: string | undefined, args: readonly unknown[], options: CallOptions): Promise<RunResult>;
}

/** All of it is JSON. `Course` explains the fields that it shares. */
export interface CallState {
  /** Null for the entry point. */
  readonly entry: string | null;
  /** Each as a log holds a value. */
  readonly args: readonly unknown[];
  readonly key: string;
  readonly pending: readonly string[];
  /** Names the load of the plugin that made the log's last requests. */
  readonly home: string;
  readonly madeElsewhere: number;
  readonly log: string;
}

/** By id. An `error` acts as a HostFailure with that message and `data`. */
export type Answers = Readonly<
  Record<string, { readonly value: unknown } | { readonly error: string; readonly data?: unknown }>
>;

/** By id, as a log holds them. */
export type EncodedAnswers = Readonly<Record<string, Pick<Answer, "result" | "error">>>;

/** `what` names the value, in case it is not plain data. */
export function encoded(value: unknown, what: string, takesJsonForms = false): unknown {
  try {
    return encodeValue(value, undefined, takesJsonForms);
  } catch (cause) {
    if (!(cause instanceof IrisError)) {
      throw new IrisError("HostError", `reading ${what} failed: ${messageOf(cause)}`, { cause });
    }
    throw new IrisError("TypeError", `${what} cannot be saved or sent: ${cause.message.split(";")[0]}; use plain data`);
  }
}

export function decodedArguments({ args }: CallState): unknown[] {
  try {
    return args.map(decodeValue);
  } catch (cause) {
    throw new IrisError("ReplayError", "the saved arguments of the call are damaged", { cause });
  }
}

export function firstState(stage: Stage, name: string | undefined, args: readonly unknown[]): CallState {
  checkArguments(args);
  return {
    entry: name === undefined ? null : String(name),
    args: Array.from(args, (argument, index) => encoded(argument, `argument ${index + 1}`, hasEdition2(stage.sandbox))),
    key: crypto.randomUUID().replaceAll("-", ""),
    pending: [],
    home: "",
    madeElsewhere: 0,
    log: "",
  };
}

const ANSWER_FORMS = '{ value } or { error: "why" }';

function encodeAnswer(stage: Stage, id: string, answer: unknown): EncodedAnswers[string] {
  const what = `the answer to "${clip(id)}"`;
  const encode = (value: unknown): unknown => encoded(value, what, hasEdition2(stage.sandbox));
  const keys = typeof answer === "object" && answer !== null ? Object.keys(answer).sort().join() : "";
  const { value, error, data } = Object(answer);
  if (keys === "value") return value === undefined ? {} : { result: encode(value) };
  if ((keys !== "error" && keys !== "data,error") || typeof error !== "string") {
    throw new IrisError("TypeError", `${what} must be ${ANSWER_FORMS}`);
  }
  return { error: { code: "Failure", message: error, data: data === undefined ? data : encode(data) } };
}

export function encodeAnswers(stage: Stage, answers: Answers): EncodedAnswers {
  if (typeof answers !== "object" || answers === null || Symbol.iterator in answers) {
    throw new IrisError("TypeError", `answers go in a plain object, with ${ANSWER_FORMS} for each id`);
  }
  return Object.fromEntries(Object.entries(answers).map(([id, answer]) => [id, encodeAnswer(stage, id, answer)]));
}
