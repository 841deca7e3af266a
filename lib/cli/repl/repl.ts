import process from "node:process";
import { createRuntime, IrisError, type Runtime, type RuntimeOptions } from "../../../mod.ts";
import { clip } from "../../iris/tools/messages.ts";
import { classify, type Defined, ENTRY_NAME, EntryBuffer, Session } from "../../iris/tools/repl/repl.ts";
import type { Workspace } from "../../iris/tools/workspace.ts";
import { workspaceOf } from "../../runtime/tooling.ts";
import { printable, printError } from "../report.ts";
import { stderr, stdout } from "../terminal.ts";
import { DIRECTIVE_NAMES, Directives } from "./directives.ts";
import { remember } from "./history.ts";
import { LineInput } from "./input.ts";

const PROMPT = "iris> ";
const CONTINUATION_PROMPT = "  ... ";
const INTERRUPTED_STATUS = 130;
/** On a terminal. `println it` shows the whole. */
const LONGEST_VALUE = 4000;
const LONGEST_DEFINED_VALUE = 200;
/** What other REPLs have taught people to type. */
const HABITS: Readonly<Record<string, string>> = { exit: ":quit", quit: ":quit", help: ":help" };

export class Repl implements AsyncDisposable {
  readonly #runtime: Runtime;
  readonly #workspace: Workspace;
  readonly #input: LineInput;
  readonly #entries = new EntryBuffer();
  readonly #interrupt = (): void => this.#onInterrupt();
  #session!: Session;
  #directives!: Directives;
  #evaluation: AbortController | undefined;
  #hasFailed = false;
  /** Whether the entry being evaluated has written anything. */
  #hasWritten = false;

  constructor(options: RuntimeOptions) {
    const completer = (line: string) => this.#session.complete(line, DIRECTIVE_NAMES);
    this.#input = new LineInput(completer, this.#interrupt);
    const noting = (stream: typeof stdout) => (bytes: Uint8Array): void => {
      this.#hasWritten = true;
      stream.write(bytes);
    };
    const io = { stdout: noting(stdout), stderr: noting(stderr), stdin: this.#input.forGuest() };
    this.#runtime = createRuntime({ ...options, io });
    this.#workspace = workspaceOf(this.#runtime, options.edition);
    process.on("SIGINT", this.#interrupt);
  }

  /** Gives the exit code. From a pipe, that is 1 if any entry failed. */
  async run(banner: string, files: readonly string[]): Promise<number> {
    const { interactive } = this.#input;
    this.#session = await Session.open(this.#workspace);
    this.#directives = new Directives(this.#session);
    this.#remark(banner);
    for (const file of files) await this.#attempt(async () => this.#remark(await this.#directives.load(file)));

    for (let hasEnded = false; !hasEnded;) {
      const line = await this.#input.next(this.#entries.isEmpty ? PROMPT : CONTINUATION_PROMPT);
      hasEnded = line === undefined;
      if (interactive && line !== undefined) remember(line);
      if (interactive && hasEnded) stdout.line();
      const { edition } = this.#session;
      const entries = line === undefined
        ? this.#entries.flush()
        : this.#entries.push(line, this.#input.isAhead, edition);
      for (const entry of entries) {
        await this.#attempt((signal) => this.#enter(entry, signal));
        hasEnded ||= this.#directives.hasQuit;
      }
    }
    return this.#hasFailed && !interactive ? 1 : 0;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    process.off("SIGINT", this.#interrupt);
    this.#input.close();
    await this.#runtime.close();
  }

  async #attempt(action: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const { signal } = this.#evaluation = new AbortController();
    try {
      await action(signal);
    } catch (error) {
      this.#hasFailed = true;
      if (this.#input.interactive) stdout.endLine();
      if (signal.aborted && error instanceof IrisError) stderr.line(stderr.style.yellow("Interrupted."));
      else printError(error);
    } finally {
      this.#evaluation = undefined;
      if (this.#input.interactive) stdout.endLine();
    }
  }

  async #enter(text: string, signal: AbortSignal): Promise<void> {
    if (text.trimStart().startsWith(":")) return this.#answer(await this.#directives.run(text));
    const word = text.trim();
    if (Object.hasOwn(HABITS, word) && !this.#session.has(word)) {
      throw new IrisError("NameError", `\`${word}\` is not defined; did you mean ${HABITS[word]}?`);
    }
    const entry = classify(ENTRY_NAME, text, this.#session.edition);
    if (entry.kind === "faulty") throw entry.error;
    if (entry.kind === "expression") {
      this.#hasWritten = false;
      const value = await this.#session.evaluate(text, signal);
      // In edition 2 null is an answer, such as that nothing was found, but not that of `println`.
      const literal = value ?? (this.#session.edition === 2 && !this.#hasWritten ? "null" : undefined);
      return this.#answer(literal && this.#input.interactive ? clip(literal, LONGEST_VALUE) : literal);
    }
    const defined = await this.#session.define(text, signal);
    if (!this.#input.interactive) return;
    for (const each of defined) this.#remark(await this.#describe(each));
  }

  async #describe({ name, literal }: Defined): Promise<string> {
    if (literal !== undefined) return `${name} = ${clip(literal, LONGEST_DEFINED_VALUE)}`;
    return `${name} : ${await this.#session.typeOf(name)}`;
  }

  #answer(text: string | undefined): void {
    if (text === undefined) return;
    stdout.endLine();
    stdout.line(this.#input.interactive ? printable(text) : text);
  }

  /** Only a person needs these; a pipe gets the answers alone. */
  #remark(text: string): void {
    if (!this.#input.interactive) return;
    stdout.endLine();
    stdout.line(stdout.style.dim(printable(text)));
  }

  #onInterrupt(): void {
    if (!this.#input.interactive) {
      if (this.#evaluation === undefined) process.exit(INTERRUPTED_STATUS);
      return this.#evaluation.abort();
    }
    const hadText = this.#input.discard();
    if (this.#evaluation) return this.#evaluation.abort();
    const hadLines = this.#entries.flush().length > 0;
    if (!hadText && !hadLines) stdout.line(`\n${stdout.style.dim("To leave, press Ctrl-D or type :quit.")}`);
    this.#input.prompt(PROMPT);
  }
}
