import process from "node:process";
import { createInterface, type Interface } from "node:readline";
import { isatty } from "node:tty";
import { stdout } from "../terminal.ts";
import { HISTORY_SIZE, loadHistory } from "./history.ts";

export type Completer = (line: string) => [matches: string[], typed: string];

/** The lines of standard input, with editing on a terminal. The REPL and a guest's `read_line` both draw on it. */
export class LineInput {
  readonly interactive: boolean = isatty(0) && stdout.isTerminal;
  readonly #readline: Interface;
  /** Lines that came before anyone asked, as they do from a pipe or a paste. */
  readonly #early: string[] = [];
  #deliver: ((line: string | undefined | null) => void) | undefined;
  #ended = false;

  constructor(completer: Completer, onInterrupt: () => void) {
    const editing = { output: process.stdout, completer, historySize: HISTORY_SIZE };
    this.#readline = createInterface({
      input: process.stdin,
      terminal: this.interactive,
      crlfDelay: Infinity,
      ...this.interactive && { ...editing, history: loadHistory() },
    });
    this.#readline.on("line", (line) => this.#deliver ? this.#hand(line) : this.#early.push(line));
    this.#readline.on("SIGINT", onInterrupt);
    this.#readline.on("close", () => {
      this.#ended = true;
      this.#hand(undefined);
    });
  }

  /** Whether the lines come from a pipe or a paste, and not one by one from a person. */
  get isAhead(): boolean {
    return !this.interactive || this.#early.length > 0;
  }

  /** The next line, or nothing at the end of the input. A request that is still open gets `null`. */
  #request(prompt: string): Promise<string | undefined | null> {
    this.#hand(null);
    if (this.#early.length > 0 || this.#ended) return Promise.resolve(this.#early.shift());
    if (this.interactive) this.prompt(prompt);
    return new Promise((resolve) => this.#deliver = resolve);
  }

  /** The next line, or nothing at the end of the input. */
  async next(prompt: string): Promise<string | undefined> {
    return await this.#request(prompt) ?? undefined;
  }

  /** Lines for `read_line`. A guest that was stopped while it waited gets no bytes, and the next one asks afresh. */
  async *forGuest(): AsyncGenerator<Uint8Array> {
    while (true) {
      // Editing redraws the line, so what the guest has written on it is the prompt.
      const line = await this.#request(this.interactive ? stdout.takeOpenLine() : "");
      if (line === undefined) return;
      yield new TextEncoder().encode(line === null ? "" : `${line}\n`);
    }
  }

  /** Forgets what has been typed but not yet taken. Gives whether there was anything on the line. */
  discard(): boolean {
    const typed = this.#readline.line;
    this.#early.length = 0;
    if (typed === "") return false;
    this.#readline.write(null, { ctrl: true, name: "e" });
    this.#readline.write(null, { ctrl: true, name: "u" });
    return true;
  }

  /** Shows a prompt for the request that is open, in place of any other. */
  prompt(prompt: string): void {
    this.#readline.setPrompt(prompt);
    this.#readline.prompt(true);
  }

  close(): void {
    this.#readline.close();
  }

  #hand(line: string | undefined | null): void {
    const deliver = this.#deliver;
    this.#deliver = undefined;
    deliver?.(line);
  }
}
