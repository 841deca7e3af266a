// SQL on the plugin's one database: a private one, or the file that the host's manifest names.
import type { Call } from "../sandbox/call.ts";
import { clip, IrisError } from "../sandbox/errors.ts";
import { authorize, type Scope } from "../sandbox/gate.ts";
import { IN_MEMORY, type PathPattern } from "../sandbox/patterns/paths.ts";
import { someOf, type Target } from "../sandbox/patterns/pattern.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { chargeArrival } from "./budget.ts";
import { Database } from "./database/database.ts";
import type { Exactness, Reply, SqlValue } from "./database/protocol.ts";
import type { Effect } from "./effect.ts";
import { PathTarget } from "./paths.ts";

export type { SqlValue };

export type Statement = [sql: string, parameters: readonly SqlValue[], exactness?: Exactness];

const isPrivate = ({ prefix }: PathPattern): boolean => prefix === IN_MEMORY;

const PRIVATE_DATABASE: Target<PathPattern> = {
  text: IN_MEMORY,
  allowedBy: (patterns) => someOf(patterns, isPrivate),
  deniedBy: isPrivate,
};

/** Resolved once, like an open file. */
const files = new WeakMap<Sandbox, PathTarget>();

function fileOf(call: Call): PathTarget | undefined {
  const { sandbox } = call;
  const { database = IN_MEMORY } = sandbox.gate;
  if (database !== IN_MEMORY && !files.has(sandbox)) files.set(sandbox, new PathTarget(call, database));
  return files.get(sandbox);
}

function ask(
  call: Call,
  scope: Scope,
  capability: string,
  [sql, parameters, exactness]: Statement,
): Promise<Reply> {
  const file = fileOf(call);
  authorize(call, scope, capability, file ?? PRIVATE_DATABASE);
  call.requireWaiting(capability);
  if (sql.includes("\0")) throw new IrisError("IoError", "SQL cannot hold a NUL character; pass it as a parameter");
  const lengths = parameters.map((value) =>
    typeof value === "string" || value instanceof Uint8Array ? value.length : 8
  );
  chargeArrival(call, lengths.reduce((sum, length) => sum + length, sql.length), 0, "the statement");
  const request = { sql, parameters, exactness, writes: capability === "DbExecute" };
  return call.sandbox.resource(Database).ask(call, file?.usablePath(), request).then((reply) => {
    call.allocate(reply.bytes);
    if (reply.failure === undefined) return reply;
    const { code, message } = reply.failure;
    const place = file === undefined ? "" : ` on ${file.text}`;
    throw new IrisError(code, `cannot run ${JSON.stringify(clip(sql))}${place}: ${clip(message, 300)}`);
  });
}

export const dbQuery: Effect<Statement, SqlValue[][]> = {
  name: "DbQuery",
  run: (call, scope, ...statement) => ask(call, scope, "DbQuery", statement).then(({ rows }) => rows!),
};

/** Gives the number of rows that were inserted, updated or deleted. */
export const dbExecute: Effect<Statement, number> = {
  name: "DbExecute",
  run: (call, scope, ...statement) => ask(call, scope, "DbExecute", statement).then(({ changes }) => changes!),
};
