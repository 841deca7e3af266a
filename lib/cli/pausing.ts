// What `iris run --pause-on` and `iris resume` have in common.
import process from "node:process";
import { pause, type RuntimeOptions, type Turn } from "../../mod.ts";
import { formatJson } from "../iris/tools/json.ts";
import { SNAPSHOT_SIGNATURE } from "../runtime/tooling.ts";
import { UsageError } from "./args.ts";
import { holdsOther } from "./log-file.ts";
import { printable } from "./report.ts";
import { stderr, stdout } from "./terminal.ts";

const PAUSED = 3;

/** A secret does not belong among the arguments, which other users can list. */
export const snapshotKey = (): RuntimeOptions["snapshotKey"] => process.env.IRIS_SNAPSHOT_KEY || undefined;

export const pausingFunctions = (names: readonly string[]): RuntimeOptions["functions"] =>
  Object.fromEntries(names.map((name) => [name, pause]));

export function checkSnapshotPath(path: string): void {
  if (path !== "-" && !holdsOther(path, SNAPSHOT_SIGNATURE)) return;
  throw new UsageError(`--snapshot cannot write to ${path}; name a file of its own, such as call.snapshot`);
}

/** Saves a paused call and lists what it waits for. Gives the exit code. */
export function reportPause(turn: Turn & { done: false }, file: { write(text: string): void }, path: string): number {
  file.write(turn.snapshot);
  stdout.endLine();
  for (const request of turn.pending) stdout.line(formatJson(request));
  stderr.line(`Paused, and saved in ${printable(path)}. See \`iris resume --help\` to go on.`);
  return PAUSED;
}
