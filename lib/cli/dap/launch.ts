// What a `launch` request asks for: a program, loaded and ready to run.
import process from "node:process";
import { createRuntime, IrisError, type RuntimeOptions } from "../../../mod.ts";
import { readArguments } from "../../iris/tools/arguments.ts";
import { Debugger, type Frontend } from "../../iris/tools/debugger/debugger.ts";
import { accessError, readText } from "../../iris/tools/files.ts";
import { hostOf, instrument, moduleOf } from "../../runtime/tooling.ts";
import { parseCommandLine, UsageError } from "../args.ts";
import { runtimeOptions, SANDBOX_FLAGS } from "../sandbox-flags.ts";

export interface LaunchArguments {
  readonly program: string;
  readonly entry?: string;
  readonly args?: readonly unknown[];
  readonly replay?: string;
  readonly allow?: readonly string[];
  readonly deny?: readonly string[];
  readonly edition?: number | string;
  readonly cwd?: string;
  readonly stopOnEntry?: boolean;
  readonly noDebug?: boolean;
}

export interface Launched {
  /** Undefined with `noDebug`. */
  readonly debug: Debugger | undefined;
  /** Gives the result as `iris run` prints it, or null for none. */
  run(): Promise<unknown>;
  close(): Promise<void>;
}

type Wanted = readonly [what: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string";
const PATH: Wanted = ["a path", isText];
const WORDS: Wanted = [
  'an array of words, such as ["FileRead=data/**"]',
  (value) => Array.isArray(value) && value.every(isText),
];
const SWITCH: Wanted = ["true or false", (value) => typeof value === "boolean"];

/** Editors add fields of their own, so unknown ones pass. */
const FIELDS: Readonly<Record<keyof LaunchArguments, Wanted>> = {
  program: PATH,
  entry: ["a function's name", isText],
  args: ["an array of JSON values", Array.isArray],
  replay: PATH,
  allow: WORDS,
  deny: WORDS,
  edition: ["1 or 2", (value) => [1, 2, "1", "2"].includes(value as number)],
  cwd: PATH,
  stopOnEntry: SWITCH,
  noDebug: SWITCH,
};

function checkArguments(given: LaunchArguments | undefined): void {
  if (!given?.program) throw new UsageError("`program` is missing: give the path of the file to run");
  for (const [name, [what, accepts]] of Object.entries(FIELDS)) {
    const value = given[name as keyof LaunchArguments];
    if (value !== undefined && value !== null && !accepts(value)) throw new UsageError(`\`${name}\` must be ${what}`);
  }
  if ([given.program, given.replay].includes("-")) throw new UsageError("standard input is the editor's; name a file");
}

function enterFolder(path: string): void {
  try {
    process.chdir(path);
  } catch (error) {
    throw accessError("read", path, error);
  }
}

function optionsFor({ allow, deny, edition }: LaunchArguments): RuntimeOptions {
  const words = [
    ...(allow ?? []).map((word) => `--allow=${word}`),
    ...(deny ?? []).map((word) => `--deny=${word}`),
    `--edition=${edition ?? 1}`,
  ];
  // As for `iris run`, there is no time limit, and so a stop can last.
  return runtimeOptions(parseCommandLine(words, SANDBOX_FLAGS).flags);
}

export async function launch(given: LaunchArguments, io: RuntimeOptions["io"], frontend: Frontend): Promise<Launched> {
  checkArguments(given);
  if (given.cwd) enterFolder(given.cwd);
  const entry = given.entry || undefined;
  const replay = given.replay ? readText(given.replay).text : undefined;
  const runtime = createRuntime({ ...optionsFor(given), io, engine: given.noDebug ? "auto" : "interpreter" });
  const debug = given.noDebug ? undefined : new Debugger(hostOf(runtime), frontend);
  if (debug) instrument(runtime, debug.instrumenter);

  const plugin = await runtime.loadFile(given.program);
  const module = moduleOf(plugin);
  if (debug && !module) {
    throw new IrisError(
      "TypeError",
      `only IRIS can be debugged, and ${given.program} is not; run it without debugging`,
    );
  }
  const args = readArguments((given.args ?? []).map((value) => JSON.stringify(value)), true, module, entry);
  await debug?.open(module!, given.stopOnEntry === true);
  return {
    debug,
    run: async () => (await plugin.run(entry, args, { show: true, replay })).value,
    close: () => runtime.close(),
  };
}
