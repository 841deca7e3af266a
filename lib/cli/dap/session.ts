// The Debug Adapter Protocol, over the debugger.
import { basename } from "node:path";
import process from "node:process";
import { DebugSession, Event, Handles, Response } from "@vscode/debugadapter";
import type { DebugProtocol as Protocol } from "@vscode/debugprotocol";
import { IrisError } from "../../../mod.ts";
import type {
  BreakpointRequest,
  Debugger,
  Frontend,
  StackEntry,
  StepKind,
  StopReason,
  View,
} from "../../iris/tools/debugger/debugger.ts";
import { realPathOf } from "../../iris/tools/files.ts";
import { formatJson } from "../../iris/tools/json.ts";
import { messageOf } from "../../iris/tools/messages.ts";
import { UsageError } from "../args.ts";
import { formatDiagnostic, printError } from "../report.ts";
import { PLAIN, stdout } from "../terminal.ts";
import { launch, type LaunchArguments, type Launched } from "./launch.ts";
import { Requests } from "./requests.ts";

/** The guest's threads stop and go together, so they are shown as one. */
const THREAD = { id: 1, name: "main" };
const LONGEST_VALUE = 200;
const LONGEST_RESULT = 10_000;
/** For an editor that does not ask for a page at a time. */
const MOST_PARTS = 10_000;
const CLOSING_MS = 1000;

const CAPABILITIES: Protocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsEvaluateForHovers: true,
  supportsExceptionInfoRequest: true,
  supportsDelayedStackTraceLoading: true,
  exceptionBreakpointFilters: [
    { filter: "uncaught", label: "Errors that end the call", default: true },
    { filter: "all", label: "All errors" },
  ],
};

interface FileBreakpoints {
  /** As the editor spells it. */
  readonly path: string;
  readonly requests: readonly (BreakpointRequest & { readonly id: number })[];
}

/** What can be asked about until the program goes on. */
interface Stopped {
  readonly error: IrisError | undefined;
  readonly stack: readonly StackEntry[];
}

const describe = (error: unknown): string =>
  error instanceof IrisError ? formatDiagnostic(error, PLAIN) : messageOf(error);

export class Session extends DebugSession implements Frontend {
  readonly #requests = new Requests();
  /** By real path. */
  readonly #breakpoints = new Map<string, FileBreakpoints>();
  readonly #configured = Promise.withResolvers<void>();
  readonly #unfoldable = new Handles<(start: number, count: number) => View[]>();
  #breakpointsMade = 0;
  #filters: readonly string[] = ["uncaught"];
  #isLaunching = false;
  #launched: Launched | undefined;
  #stopped: Stopped | undefined;
  #isEnding = false;
  #isLineOpen = false;

  /** Gives a body, or throws the reason for a refusal. */
  readonly #answers: Readonly<Record<string, (args: never) => object | void>> = {
    configurationDone: () => this.#configured.resolve(),
    setBreakpoints: (args) => this.#setBreakpoints(args),
    setExceptionBreakpoints: ({ filters }: Protocol.SetExceptionBreakpointsArguments) => this.#setFilters(filters),
    threads: () => ({ threads: [THREAD] }),
    stackTrace: (args) => this.#stackTrace(args),
    scopes: (args) => this.#scopes(args),
    variables: (args) => this.#variables(args),
    evaluate: (args) => this.#evaluate(args),
    exceptionInfo: () => this.#exceptionInfo(),
    continue: () => this.#goOn(),
    next: () => this.#goOn("over"),
    stepIn: () => this.#goOn("in"),
    stepOut: () => this.#goOn("out"),
    pause: () => this.#pause(),
  };

  /** The process exits when the editor leaves. */
  serve(): void {
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
    this.on("error", ({ body }: Protocol.Event) => printError(new IrisError("IoError", String(body))));
    const output = { write: (text: string) => stdout.write(text), on() {} };
    this.start(this.#requests as unknown as NodeJS.ReadableStream, output as unknown as NodeJS.WritableStream);
  }

  poll(): void {
    this.#requests.poll();
  }

  stopped(reason: StopReason, error?: IrisError): void {
    if (this.#isEnding) return;
    this.#stopped = { error, stack: this.#debugger.stack() };
    const text = error && `${error.code}: ${error.message}`;
    this.#announce("stopped", { reason, text, threadId: THREAD.id, allThreadsStopped: true });
    while (this.#stopped !== undefined) this.#requests.wait();
    this.#unfoldable.reset();
  }

  warn(message: string): void {
    this.#writeLine("console", message);
  }

  /** Closing the runtime ends the processes and releases the files that the guest has. */
  override shutdown(): void {
    if (this.#isEnding) return;
    this.#isEnding = true;
    this.#stopped = undefined;
    setTimeout(() => process.exit(0), CLOSING_MS);
    void Promise.resolve(this.#launched?.close()).finally(() => process.exit(0));
  }

  protected override dispatchRequest(request: Protocol.Request): void {
    const { command, arguments: args = {} } = request;
    // The protocol has a default for `pathFormat`, which the library lacks.
    if (command === "initialize") {
      return super.dispatchRequest({ ...request, arguments: { pathFormat: "path", ...args } });
    }
    if (command === "launch" || command === "disconnect") return super.dispatchRequest(request);
    const response: Protocol.Response = new Response(request);
    try {
      if (!Object.hasOwn(this.#answers, command)) throw new UsageError(`the request \`${command}\` is not supported`);
      response.body = this.#answers[command](args as never);
      this.sendResponse(response);
    } catch (error) {
      this.#refuse(response, error instanceof IrisError ? `${error.code}: ${error.message}` : messageOf(error), false);
    }
  }

  protected override initializeRequest(response: Protocol.InitializeResponse): void {
    response.body = CAPABILITIES;
    this.sendResponse(response);
    this.#announce("initialized");
  }

  protected override async launchRequest(response: Protocol.LaunchResponse, args: object): Promise<void> {
    if (this.#isLaunching) return this.#refuse(response, "a program has been launched already", true);
    this.#isLaunching = true;
    const io = { stdin: new Uint8Array(), stdout: this.#writer("stdout"), stderr: this.#writer("stderr") };
    try {
      this.#launched = await launch(args as LaunchArguments, io, this);
    } catch (error) {
      this.#isLaunching = false;
      return this.#refuse(response, describe(error), true);
    }
    this.#setFilters(this.#filters);
    for (const realPath of this.#breakpoints.keys()) {
      for (const breakpoint of this.#place(realPath)) this.#announce("breakpoint", { reason: "changed", breakpoint });
    }
    this.sendResponse(response);
    await this.#configured.promise;
    const exitCode = await this.#run(this.#launched);
    this.#announce("exited", { exitCode });
    this.#announce("terminated");
  }

  async #run({ run, debug, close }: Launched): Promise<number> {
    try {
      const value = await run();
      if (value !== null) this.#writeLine("stdout", typeof value === "string" ? value : formatJson(value));
      return 0;
    } catch (error) {
      if (!this.#isEnding) this.#writeLine("stderr", describe(error));
      if (error instanceof IrisError) debug?.failed(error);
      return 1;
    } finally {
      await close();
    }
  }

  get #debugger(): Debugger {
    const debug = this.#launched?.debug;
    if (debug === undefined) throw new UsageError("no program is being debugged");
    return debug;
  }

  #requireStop(): Stopped {
    if (this.#stopped === undefined) throw new UsageError("the program is not stopped");
    return this.#stopped;
  }

  #announce(event: string, body?: object): void {
    this.sendEvent(new Event(event, body));
  }

  /** Not `sendErrorResponse`, which would take braces in the message for placeholders. */
  #refuse(response: Protocol.Response, message: string, showUser: boolean): void {
    const error = { id: 1, format: "{message}", variables: { message }, showUser };
    this.sendResponse(Object.assign(response, { success: false, message, body: { error } }));
  }

  #write(category: string, output: string): void {
    if (output === "") return;
    this.#isLineOpen = !output.endsWith("\n");
    this.#announce("output", { category, output });
  }

  #writeLine(category: string, text: string): void {
    this.#write(category, `${this.#isLineOpen ? "\n" : ""}${text}${text.endsWith("\n") ? "" : "\n"}`);
  }

  #writer(category: string): (bytes: Uint8Array) => void {
    const decoder = new TextDecoder();
    return (bytes) => this.#write(category, decoder.decode(bytes, { stream: true }));
  }

  #setFilters(filters: readonly string[] = []): void {
    this.#filters = filters;
    const debug = this.#launched?.debug;
    if (debug === undefined) return;
    debug.stopsAtFailure = filters.includes("uncaught");
    debug.stopsAtEveryError = filters.includes("all");
  }

  #setBreakpoints({ source, breakpoints = [] }: Protocol.SetBreakpointsArguments): object {
    const path = source?.path;
    if (typeof path !== "string") throw new UsageError("breakpoints need the path of their file");
    const requests = breakpoints.map(({ line, condition }) => {
      return { id: ++this.#breakpointsMade, line: this.convertClientLineToDebugger(line), condition };
    });
    const realPath = realPathOf(path);
    this.#breakpoints.set(realPath, { path, requests });
    return { breakpoints: this.#place(realPath) };
  }

  #place(realPath: string): Protocol.Breakpoint[] {
    const { requests } = this.#breakpoints.get(realPath)!;
    const placements = this.#launched?.debug?.setBreakpoints(realPath, requests);
    return requests.map(({ id }, index) => {
      const placement = placements?.[index] ?? { problem: "no program is being debugged yet" };
      if ("problem" in placement) return { id, verified: false, message: placement.problem };
      return { id, verified: true, line: this.convertDebuggerLineToClient(placement.line) };
    });
  }

  #stackTrace({ startFrame = 0, levels }: Protocol.StackTraceArguments): object {
    const { stack } = this.#requireStop();
    const entries = stack.slice(startFrame, levels ? startFrame + levels : undefined);
    const stackFrames = entries.map(({ name, file, path, line, column }, index): Protocol.StackFrame => ({
      id: startFrame + index + 1,
      name: path === undefined ? `${name} (${file}:${line})` : name,
      source: path === undefined
        ? undefined
        : { name: basename(path), path: this.#breakpoints.get(path)?.path ?? path },
      line: this.convertDebuggerLineToClient(line),
      column: this.convertDebuggerColumnToClient(column),
      presentationHint: path === undefined ? "subtle" : undefined,
    }));
    return { stackFrames, totalFrames: stack.length };
  }

  #frame(id: number): StackEntry {
    const entry = this.#requireStop().stack[id - 1];
    if (entry === undefined) throw new UsageError(`there is no frame ${id}`);
    return entry;
  }

  #scopes({ frameId }: Protocol.ScopesArguments): object {
    const locals = this.#frame(frameId).locals();
    const variablesReference = this.#unfoldable.create((start, count) => locals.slice(start, start + count));
    return { scopes: [{ name: "Locals", presentationHint: "locals", variablesReference, expensive: false }] };
  }

  #variables({ variablesReference, filter, start = 0, count }: Protocol.VariablesArguments): object {
    const unfold = this.#unfoldable.get(variablesReference);
    if (unfold === undefined) throw new UsageError("the program has gone on since that value was shown");
    const parts = unfold(start, Math.min(count || MOST_PARTS, MOST_PARTS));
    const wanted = parts.filter(({ isItem }) => filter === undefined || isItem === (filter === "indexed"));
    return {
      variables: wanted.map((view) => ({ name: view.name, value: view.text(LONGEST_VALUE), ...this.#shapeOf(view) })),
    };
  }

  #shapeOf(view: View): Pick<Protocol.Variable, "type" | "variablesReference" | "indexedVariables"> {
    const { type, partCount, isList } = view;
    if (partCount === 0) return { type, variablesReference: 0 };
    const variablesReference = this.#unfoldable.create((start, count) => view.parts(start, count));
    return { type, variablesReference, indexedVariables: isList ? partCount : undefined };
  }

  #evaluate({ expression, frameId }: Protocol.EvaluateArguments): object {
    if (typeof expression !== "string") throw new UsageError("`expression` must be a string");
    const view = (frameId === undefined ? this.#debugger : this.#frame(frameId)).evaluate(expression);
    return { result: view.text(LONGEST_RESULT), ...this.#shapeOf(view) };
  }

  #exceptionInfo(): object {
    const { error } = this.#requireStop();
    if (error === undefined) throw new UsageError("the program has not stopped at an error");
    const breakMode = this.#debugger.stopsAtEveryError ? "always" : "unhandled";
    return { exceptionId: error.code, description: error.message, breakMode };
  }

  #goOn(step?: StepKind): object {
    this.#requireStop();
    if (step !== undefined) this.#debugger.step(step);
    this.#stopped = undefined;
    return { allThreadsContinued: true };
  }

  #pause(): void {
    const debug = this.#debugger;
    debug.pause();
    setTimeout(() => debug.heedPause());
  }
}
