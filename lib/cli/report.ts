// How errors and findings look on a terminal.
import { IrisError, type TraceFrame } from "../../mod.ts";
import { formatJson } from "../iris/tools/json.ts";
import { clip, type Diagnostic, messageOf } from "../iris/tools/messages.ts";
import { stderr, stdout, type Style } from "./terminal.ts";

const EXCERPT_WIDTH = 120;
const MOST_TRACE_LINES = 20;
const LONGEST_DATA = 4000;
const DOUBLE_WIDTH = /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}\p{Emoji_Presentation}\uFF01-\uFF60]/u;

const LIMIT_FLAGS: Readonly<Record<string, string>> = {
  steps: "--max-steps",
  allocBytes: "--max-alloc",
  timeMs: "--timeout",
  depth: "--max-depth",
};

const shellWord = (text: string): string => /^[\w=./:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** Messages name the API's options; here the remedy is a flag. */
function withFlags(message: string): string {
  return message
    .replace(
      /\b(?:the runtime's )?limits\.(steps|allocBytes|timeMs|depth)\b/g,
      (_, limit: string) => LIMIT_FLAGS[limit],
    )
    .replace(
      /(?<= is not allowed by the host\b.*; to grant it, )add `(\w+)(?: "([^"]*)")?` to `allow`$/,
      (_, name: string, pattern?: string) => `pass --allow ${shellWord(pattern ? `${name}=${pattern}` : name)}`,
    );
}

/** Guest text must not move the cursor or reorder what is shown. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, "\uFFFD");
}

/** Blank text that ends in the same column as `text`. */
function blankedOut(text: string): string {
  return text.replace(/\p{M}/gu, "").replace(/[^\t]/gu, (character) => DOUBLE_WIDTH.test(character) ? "  " : " ");
}

function excerpt(frame: TraceFrame, line: string, length: number, paint: Style["red"], style: Style): string[] {
  const at = frame.column - 1;
  const from = Math.max(Math.min(at - EXCERPT_WIDTH / 2, line.length - EXCERPT_WIDTH), 0);
  const to = from + EXCERPT_WIDTH;
  const before = (from > 0 ? "…" : "") + printable(line.slice(from, at));
  const after = printable(line.slice(at, to)) + (to < line.length ? "…" : "");
  const carets = "^".repeat(Math.max(Math.min(length, after.length), 1));
  const number = String(frame.line);
  return [
    `${style.dim(` ${number} |`)} ${before}${after}`,
    `${style.dim(` ${blankedOut(number)} |`)} ${blankedOut(before)}${paint(carets)}`,
  ];
}

function describeFrame({ function: name, file, line, column }: TraceFrame): string {
  const place = line > 0 ? `${file}:${line}:${column}` : file;
  return printable(name === "<module>" || name === "" ? `at ${place}` : `at ${name} (${place})`);
}

/** One line for each run of equal frames, and only the ends of a long trace. */
function traceLines(trace: readonly TraceFrame[]): string[] {
  const runs: { text: string; count: number }[] = [];
  for (const text of trace.map(describeFrame)) {
    const last = runs.at(-1);
    if (last?.text === text) last.count++;
    else runs.push({ text, count: 1 });
  }
  const lines = runs.map(({ text, count }) => count > 1 ? `${text}, ${count} times` : text);
  const excess = lines.length - MOST_TRACE_LINES;
  if (excess > 1) lines.splice(MOST_TRACE_LINES / 2, excess, `… ${excess} more`);
  return lines;
}

/** The heading, the source line with a caret, and the trace. `style` is that of the stream it will go to. */
export function formatDiagnostic(diagnostic: Diagnostic, style: Style): string {
  const { severity = "error", code, trace, sourceLine, length = 1, data } = diagnostic;
  const paint = { error: style.red, warning: style.yellow, note: style.cyan }[severity];
  const message = withFlags(diagnostic.message);
  const lines = [`${style.bold(paint(`${severity}[${code}]`))}: ${printable(message)}`];
  if (data !== undefined && data !== diagnostic.message) {
    lines.push(`  data: ${printable(clip(formatJson(data), LONGEST_DATA))}`);
  }
  if (trace.length > 0 && sourceLine !== undefined) lines.push(...excerpt(trace[0], sourceLine, length, paint, style));
  return [...lines, ...traceLines(trace).map((line) => style.dim(`  ${line}`))].join("\n");
}

/** Prints whatever was thrown on stderr. Anything but an IrisError is a fault of ours, and keeps its stack. */
export function printError(error: unknown): void {
  if (stdout.isTerminal) stdout.endLine();
  stderr.endLine();
  if (error instanceof IrisError) return stderr.line(formatDiagnostic(error, stderr.style));
  stderr.line(`${stderr.style.red("internal error")}: ${(error instanceof Error && error.stack) || messageOf(error)}`);
}
