// One run of a program, as data that a worker can post.
import { formatJson, JsonReader } from "../../lib/iris/tools/json.ts";
import { SourceFile } from "../../lib/sandbox/source.ts";
import { createRuntime, IrisError, type Plugin, type TraceFrame } from "../../mod.ts";
import { INPUT_FILE, type Program, sourceFileOf } from "./program.ts";

const GRANTS = ["Print", "Log", "Timestamp", "ClockNs", "Random", "RandomBytes", "Sleep", "SleepMs"];
const LIMITS = { steps: 1e8, allocBytes: 2 ** 27, timeMs: 5000 };
/** Much more text than this would make the page slow to lay out. */
const MOST_CHARACTERS = 50_000;
const MOST_FRAMES = 12;
const LINE_WIDTH = 56;
const DEEPEST_INDENT = 40;

export interface Failure {
  readonly code: string;
  readonly message: string;
  readonly trace: readonly TraceFrame[];
}

export interface Outcome {
  /** JSON, unless the run failed. */
  readonly result: string | Failure;
  readonly output: string;
  readonly steps: number;
  readonly milliseconds: number;
}

function clipped(text: string): string {
  if (text.length <= MOST_CHARACTERS) return text;
  return `${text.slice(0, MOST_CHARACTERS)}\n… cut off after ${MOST_CHARACTERS.toLocaleString("en")} characters`;
}

function laidOut(value: unknown, indent = ""): string {
  const flat = formatJson(value);
  const isWorthIndenting = flat.length <= MOST_CHARACTERS && indent.length < DEEPEST_INDENT;
  if (typeof value !== "object" || value === null || value instanceof Uint8Array || !isWorthIndenting) return flat;
  const isList = Array.isArray(value);
  const inner = `${indent}  `;
  const members = Object.entries(value).map(([key, member]) =>
    (isList ? "" : `${JSON.stringify(key)}: `) + laidOut(member, inner)
  );
  if (members.length === 0) return flat;
  const line = isList ? `[${members.join(", ")}]` : `{ ${members.join(", ")} }`;
  if (indent.length + line.length <= LINE_WIDTH) return line;
  return `${flat[0]}\n${inner}${members.join(`,\n${inner}`)}\n${indent}${flat.at(-1)}`;
}

export async function run({ language, source, input, entry, reverse }: Program): Promise<Outcome> {
  let output = "";
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const print = (bytes: Uint8Array): void => {
    if (output.length <= MOST_CHARACTERS) output += decoder.decode(bytes, { stream: true });
  };
  await using runtime = createRuntime({
    edition: 2,
    manifest: { allow: GRANTS },
    limits: LIMITS,
    io: { stdout: print, stderr: print },
  });
  const start = performance.now();
  let plugin: Plugin | undefined;
  let result: Outcome["result"];
  try {
    plugin = await runtime.load(source, { name: sourceFileOf(language) });
    const args = new JsonReader(new SourceFile(INPUT_FILE, input), language === "iris" ? 2 : 1).readAll();
    const { value } = await plugin.run(entry.trim() || undefined, args, { reverse: reverse && language === "rev" });
    result = clipped(laidOut(value));
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    result = { code: error.code, message: clipped(error.message), trace: error.trace.slice(0, MOST_FRAMES) };
  }
  const milliseconds = performance.now() - start;
  return { result, output: clipped(output + decoder.decode()), steps: plugin?.stats().steps ?? 0, milliseconds };
}
