// One entry of the table feeds the loaders, both engines and IRIS's library.
import type { Call } from "../../sandbox/call.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import type { Scope } from "../../sandbox/gate.ts";
import type { UndoLog } from "../undo.ts";
import type { Value } from "../values.ts";
import type { Kind } from "./kinds.ts";
import type { Loop } from "./loops.ts";

/** All that the opcodes which IRIS shares can ask for. */
export interface Caller {
  readonly call: Call;
  readonly scope: Scope;
}

/** The running program, as its opcodes see it. */
export interface EventLoop {
  emit(event: number, payload: Value): void;
  exit(code: number): void;
  listen(port: number): void | Promise<void>;
  /** False if nobody waits for that answer. */
  respond(connection: number, status: number, headers: [string, string][], body: string): boolean | Promise<boolean>;
}

export interface Handler extends Caller {
  readonly undo: UndoLog;
  readonly events: EventLoop;
}

export type Flow =
  /** Gives its result at once. */
  | "plain"
  /** May give a promise or end the program. No other handler runs meanwhile. */
  | "blocking"
  /** Lets the other handlers run. */
  | "waiting"
  /** Gives a `Loop` over the closure that arg1 names, or nothing if there is no call to make. */
  | "closure";

interface Traits {
  readonly flow?: Flow;
  readonly capability?: string;
  /** Its arg0 is the value itself, not an address. */
  readonly takesLiteral?: boolean;
  /** It changes the array in arg0. */
  readonly inPlace?: boolean;
  /** Loads the code behind it. Loading a program that uses it awaits this. */
  readonly prepare?: () => Promise<void>;
}

export interface Opcode<Context = Handler> extends Traits {
  readonly name: string;
  readonly inputs: readonly Kind<unknown>[];
  readonly result: Kind<unknown> | undefined;
  readonly flow: Flow;
  /** Pays by size before it works. The engine pays one step for the statement. */
  readonly run: (context: Context, ...inputs: unknown[]) => unknown;
}

type Kinds<Inputs> = { readonly [Index in keyof Inputs]: Kind<Inputs[Index]> };

export function opcode<Inputs extends unknown[], Result = void, Context = Caller>(
  name: string,
  inputs: Kinds<Inputs>,
  result: Kind<Result> | undefined,
  run: (context: Context, ...inputs: Inputs) => NoInfer<Result> | Promise<NoInfer<Result>> | Loop,
  traits: Traits = {},
): Opcode<Context> {
  // Every entry has every field, so that the interpreter sees one shape.
  const { flow = "plain", capability, takesLiteral = false, inPlace = false, prepare } = traits;
  return { name, inputs, result, run: run as Opcode<Context>["run"], flow, capability, takesLiteral, inPlace, prepare };
}

/** Bodies by the start of their opcodes' names. Each takes one operand or two. */
export type Family<T, Result = T> = Readonly<Record<string, (a: T, b: T) => Result>>;

const SHORTENED: Readonly<Record<string, string>> = { nandbool: "nandboo", xnorbool: "xnorboo" };

/** One opcode for each body, at one type. */
export function family<T, Result>(kind: Kind<T>, result: Kind<Result>, bodies: Family<T, Result>): Opcode<Caller>[] {
  return Object.entries(bodies).map(([stem, body]) => {
    const name = `${stem}${kind.name}`;
    const inputs = body.length === 1 ? [kind] : [kind, kind];
    return opcode<T[], Result>(SHORTENED[name] ?? name, inputs, result, (_, a, b) => body(a, b));
  });
}

/** Loads the libraries behind these opcodes, so that they also work under `callSync`. */
export async function prepareOpcodes(opcodes: readonly Traits[]): Promise<void> {
  try {
    await Promise.all([...new Set(opcodes.map(({ prepare }) => prepare))].map((prepare) => prepare?.()));
  } catch (cause) {
    throw new IrisError("HostError", `a library behind Alan's opcodes failed to load: ${messageOf(cause)}`, { cause });
  }
}
