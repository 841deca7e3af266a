import { type CallOptions, createRuntime } from "../../../mod.ts";
import { readArguments } from "../../iris/tools/arguments.ts";
import { isSameFile, readBytes, readText } from "../../iris/tools/files.ts";
import { formatJson } from "../../iris/tools/json.ts";
import { extensionOf, isLoadable, moduleOf, withExactResults } from "../../runtime/tooling.ts";
import { type CommandLine, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { editionFrom } from "../loading-flags.ts";
import { holdsOther, openLog } from "../log-file.ts";
import { runtimeOptions, SANDBOX_FLAGS } from "../sandbox-flags.ts";
import { formatStats } from "../stats.ts";
import { stderr, stdout } from "../terminal.ts";

const FLAGS = {
  entry: { value: "NAME", help: "Call this function, not `main` or the last one" },
  json: { help: "Read each ARG as JSON, or from @FILE, and print JSON" },
  ...SANDBOX_FLAGS,
  stats: { help: "Report steps, memory, time and speed on stderr" },
  watch: { help: "Run again whenever the program or its inputs change" },
  record: { value: "FILE", help: "Log every effect and its result" },
  replay: { value: "FILE", help: "Answer every effect from such a log, with no I/O" },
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
  if (flags.record && flags.replay) throw new UsageError("choose one of --record and --replay");
  if (flags.watch && inputFiles(line).includes("-")) throw new UsageError("--watch cannot watch standard input");
  const { record } = flags;
  if (
    record && (isLoadable(record) || inputFiles(line).some((path) => isSameFile(path, record)) || holdsOther(record))
  ) {
    throw new UsageError(`--record would overwrite ${record}; name a log file, such as run.jsonl`);
  }
}

const printStep: CallOptions["trace"] = ({ direction, instruction, value }) =>
  stderr.line(`${direction === "forward" ? "→" : "←"} ${instruction.padEnd(16)} ${value}`);

function printResult(value: unknown, asJson: boolean): void {
  if (value === null && !asJson) return;
  const text = typeof value === "string" && !asJson ? value : formatJson(value);
  stdout.endLine();
  stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}

async function runOnce(line: RunLine, signal?: AbortSignal): Promise<number> {
  const { flags, operands: [file, ...words] } = line;
  await using runtime = createRuntime(runtimeOptions(flags));
  const replay = flags.replay === undefined ? undefined : readText(flags.replay).text;

  const loadStart = performance.now();
  const plugin = await (file === "-" ? runtime.load(readBytes(file), { name: "<stdin>" }) : runtime.loadFile(file));
  const args = readArguments(words, takesJson(line), moduleOf(plugin), flags.entry);
  using log = flags.record === undefined ? undefined : openLog(flags.record);
  const runStart = performance.now();
  const { value, usage } = await (flags.json ? withExactResults(plugin) : plugin).run(flags.entry, args, {
    signal,
    show: !flags.json,
    reverse: flags.reverse,
    trace: flags.trace ? printStep : undefined,
    record: log?.append,
    replay,
  });
  const runEnd = performance.now();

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
