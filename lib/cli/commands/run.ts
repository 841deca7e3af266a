import { type CallOptions, createRuntime, type Plugin } from "../../../mod.ts";
import { readArguments } from "../../iris/tools/arguments.ts";
import { isSameFile, readBytes, readText } from "../../iris/tools/files.ts";
import { didYouMean } from "../../iris/tools/messages.ts";
import type { Profile } from "../../iris/tools/profile/profile.ts";
import {
  extensionOf,
  hostFunctionsOf,
  isLoadable,
  isOtherGuest,
  LOG_SIGNATURE,
  moduleOf,
  profileOf,
  withExactResults,
} from "../../runtime/tooling.ts";
import { type CommandLine, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { editionFrom } from "../loading-flags.ts";
import { holdsOther, openLog, reserveFile } from "../log-file.ts";
import { checkSnapshotPath, pausingFunctions, reportPause, snapshotKey } from "../pausing.ts";
import { printResult } from "../result.ts";
import { runtimeOptions, SANDBOX_FLAGS } from "../sandbox-flags.ts";
import { formatProfile, formatStats } from "../stats.ts";
import { stderr, stdout } from "../terminal.ts";

const FLAGS = {
  entry: { value: "NAME", help: "Call this function, not `main` or the last one" },
  json: { help: "Read each ARG as JSON, or from @FILE, and print JSON" },
  ...SANDBOX_FLAGS,
  stats: { help: "Report steps, memory, time and speed on stderr" },
  profile: { help: "Report steps and bytes by function on stderr" },
  watch: { help: "Run again whenever the program or its inputs change" },
  record: { value: "FILE", help: "Log every effect and its result" },
  replay: { value: "FILE", help: "Answer every effect from such a log, with no I/O" },
  "pause-on": { value: "NAME", repeatable: true, help: "Pause when the program calls this host function" },
  snapshot: { value: "FILE", help: "Save the paused call here, for `iris resume`" },
  reverse: { help: "Run a .rev function backwards" },
  trace: { help: "Show each step of a .rev program on stderr" },
} as const;

type RunLine = CommandLine<typeof FLAGS>;

const isAlan = (file: string): boolean => [".aga", ".agc"].includes(extensionOf(file));
const isReversible = (file: string): boolean => extensionOf(file) === ".rev";

/** The reversible machine has no strings, so its arguments are always JSON. */
const takesJson = ({ flags, operands }: RunLine): boolean => flags.json || isReversible(operands[0]);

/** The files that a run reads, apart from the program's imports. */
function inputFiles(line: RunLine): string[] {
  const [file, ...words] = line.operands;
  const argumentFiles = takesJson(line)
    ? words.filter((word) => word.startsWith("@")).map((word) => word.slice(1))
    : [];
  return [file, line.flags.manifest, line.flags.replay, ...argumentFiles].filter((path) => path !== undefined);
}

function checkUsage(line: RunLine): void {
  const { flags, operands: [file] } = line;
  if (file === undefined) throw new UsageError("FILE is missing");
  for (const name of ["reverse", "trace"] as const) {
    if (flags[name] && !isReversible(file)) throw new UsageError(`--${name} is for .rev programs only`);
  }
  if (flags.profile && isOtherGuest(file)) throw new UsageError("--profile is for IRIS programs only");
  if (flags.profile && flags.engine === "compiler") {
    throw new UsageError("--profile runs on the interpreter; leave out --engine compiler");
  }
  if (flags.record && flags.replay) throw new UsageError("choose one of --record and --replay");
  if (flags.watch && inputFiles(line).includes("-")) throw new UsageError("--watch cannot watch standard input");
  const { record, snapshot } = flags;
  if (flags["pause-on"].length > 0 !== (snapshot !== undefined)) {
    throw new UsageError("--pause-on and --snapshot go together");
  }
  if (snapshot !== undefined) {
    if (flags.record || flags.replay || flags.watch) {
      throw new UsageError("--pause-on does not go with --record, --replay or --watch");
    }
    checkSnapshotPath(snapshot);
  }
  if (
    record &&
    (isLoadable(record) || inputFiles(line).some((path) => isSameFile(path, record)) ||
      holdsOther(record, LOG_SIGNATURE))
  ) {
    throw new UsageError(`--record would overwrite ${record}; name a log file, such as run.jsonl`);
  }
}

const printStep: CallOptions["trace"] = ({ direction, instruction, value }) =>
  stderr.line(`${direction === "forward" ? "→" : "←"} ${instruction.padEnd(16)} ${value}`);

function checkPauseOn(plugin: Plugin, names: readonly string[]): void {
  const declared = hostFunctionsOf(plugin);
  const unknown = names.find((name) => !declared.includes(name));
  if (unknown === undefined) return;
  const remedy = didYouMean(unknown, declared) || "; declare it with `val`";
  throw new UsageError(`--pause-on: ${plugin.name} has no host function \`${unknown}\`${remedy}`);
}

/** A run that fails has a profile too, which shows where a limit went. */
function reportAtEnd(profile: Profile): Disposable {
  return {
    [Symbol.dispose]() {
      const shares = profile.shares();
      if (shares.length === 0) return;
      if (stdout.isTerminal) stdout.endLine();
      stderr.endLine();
      stderr.line(formatProfile(shares));
    },
  };
}

async function runOnce(line: RunLine, signal?: AbortSignal): Promise<number> {
  const { flags, operands: [file, ...words] } = line;
  await using runtime = createRuntime({
    ...runtimeOptions(flags),
    ...flags.profile && { engine: "interpreter" },
    ...flags.snapshot && { functions: pausingFunctions(flags["pause-on"]), snapshotKey: snapshotKey() },
  });
  const replay = flags.replay === undefined ? undefined : readText(flags.replay).text;

  const loadStart = performance.now();
  const plugin = await (file === "-" ? runtime.load(readBytes(file), { name: "<stdin>" }) : runtime.loadFile(file));
  const args = readArguments(words, takesJson(line), moduleOf(plugin), flags.entry);
  if (flags.snapshot) checkPauseOn(plugin, flags["pause-on"]);
  using snapshot = flags.snapshot === undefined ? undefined : reserveFile(flags.snapshot);
  using log = flags.record === undefined ? undefined : openLog(flags.record);
  using _report = flags.profile ? reportAtEnd(await profileOf(plugin)) : undefined;
  const runStart = performance.now();
  const called = flags.json ? withExactResults(plugin) : plugin;
  const outcome = await called[snapshot ? "start" : "run"](flags.entry, args, {
    signal,
    show: !flags.json,
    reverse: flags.reverse,
    trace: flags.trace ? printStep : undefined,
    record: log?.append,
    replay,
  });
  const runEnd = performance.now();
  if ("snapshot" in outcome) return reportPause(outcome, snapshot!, flags.snapshot!);
  const { value, usage } = outcome;

  if (!isAlan(file)) printResult(value, takesJson(line));
  if (flags.stats) {
    if (stdout.isTerminal) stdout.endLine();
    stderr.line(formatStats(usage, runStart - loadStart, runEnd - runStart));
  }
  return isAlan(file) ? Number(value) & 0xff : 0;
}

export const command = defineCommand({
  operands: "FILE [ARG…]",
  description: `Runs a .iris, .iv, .aga, .agc or .rev program and prints its result. A FILE of - is IRIS
from standard input. Each ARG is a number, true or false if it reads as one and its parameter
is not annotated String, and otherwise a String. The program may use the console, clocks, sleep
and randomness. Steps, memory and time are unlimited unless you limit them.`,
  flags: FLAGS,
  examples: [
    "iris run fib.iris 30 --stats",
    "iris run rules.iris @order.json --entry total --json",
    "iris run report.iris --allow 'FileRead=data/**' --timeout 2000",
  ],
  async run(line) {
    checkUsage(line);
    if (!line.flags.watch) return await runOnce(line);
    const [{ watch }, { withImports }] = await Promise.all([
      import("../watch.ts"),
      import("../../iris/tools/imports.ts"),
    ]);
    const edition = editionFrom(line.flags);
    const inputs = (): string[] => inputFiles(line).flatMap((file) => withImports(file, edition));
    return await watch(inputs, (signal) => runOnce(line, signal));
  },
});
