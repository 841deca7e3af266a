// The command line's two output streams. Writes are synchronous, so they stay in order with a guest's own.
import { writeSync } from "node:fs";
import process from "node:process";
import { isatty } from "node:tty";
import { accessError } from "../iris/tools/files.ts";

const STYLE_CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
const BROKEN_PIPE_STATUS = 141;
const FULL_PIPE_PAUSE_MS = 2;

export type Style = Readonly<Record<keyof typeof STYLE_CODES, (text: string) => string>>;

function wantsColour(descriptor: number): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR) return FORCE_COLOR !== "0";
  return TERM !== "dumb" && isatty(descriptor);
}

function makeStyle(coloured: boolean): Style {
  const painters = Object.entries(STYLE_CODES).map((
    [name, code],
  ) => [name, (text: string) => coloured ? `\x1b[${code}m${text}\x1b[0m` : text]);
  return Object.fromEntries(painters);
}

/** For text that goes to no terminal. */
export const PLAIN: Style = makeStyle(false);

class Output {
  /** Each function leaves its text plain unless this stream shows colour. */
  readonly style: Style;
  /** The end of the last write, if no line end has followed. */
  #openLine: Uint8Array = new Uint8Array();

  constructor(private readonly descriptor: number) {
    this.style = makeStyle(wantsColour(descriptor));
  }

  get isTerminal(): boolean {
    return isatty(this.descriptor);
  }

  write(content: string | Uint8Array): void {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    if (bytes.length > 0) this.#openLine = bytes.subarray(bytes.lastIndexOf(0x0a) + 1);
    for (let written = 0; written < bytes.length;) written += this.#writeSome(bytes.subarray(written));
  }

  line(text = ""): void {
    this.write(`${text}\n`);
  }

  /** Ends a line that a guest left open. */
  endLine(): void {
    if (this.#openLine.length > 0) this.line();
  }

  /** Gives the text of that line to a caller that will end it. */
  takeOpenLine(): string {
    const text = new TextDecoder().decode(this.#openLine);
    this.#openLine = new Uint8Array();
    return text;
  }

  #writeSome(bytes: Uint8Array): number {
    try {
      return writeSync(this.descriptor, bytes);
    } catch (error) {
      const { code } = error as { code?: string };
      // The reader has gone, as in `iris run … | head`: end quietly, as a shell tool does.
      if (code === "EPIPE") process.exit(BROKEN_PIPE_STATUS);
      if (code !== "EAGAIN") throw accessError("write", this.descriptor === 1 ? "to stdout" : "to stderr", error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_PAUSE_MS);
      return 0;
    }
  }
}

export const stdout: Output = new Output(1);
export const stderr: Output = new Output(2);

/** Indented rows of a label and its text, with the texts aligned. */
export function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([label]) => label.length));
  return rows.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`).join("\n");
}
