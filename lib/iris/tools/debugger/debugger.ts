// Decides where a program stops, and looks into it there. A stop blocks the host's thread, so the guest's threads and
// a recording's answers keep the order that they have without it.
import type { Call } from "../../../sandbox/call.ts";
import { caught, IrisError } from "../../../sandbox/errors.ts";
import type { Host } from "../../../sandbox/sandbox.ts";
import type { SourceFile } from "../../../sandbox/source.ts";
import { codeOf } from "../../engine/code/code.ts";
import { INTERPRETER } from "../../engine/interpreter/fiber.ts";
import { CodeFrame, type Frame } from "../../engine/interpreter/frame.ts";
import type { Interpreter } from "../../engine/interpreter/interpreter.ts";
import { machineOf } from "../../engine/interpreter/machine.ts";
import { Scheduler } from "../../engine/threads/scheduler.ts";
import { type LinkedModule, modulesOf } from "../../lower/linked-module.ts";
import type { Module } from "../../syntax/tree.ts";
import { truth } from "../../values/expect.ts";
import { descriptionOf } from "../../values/strict/show.ts";
import type { Value } from "../../values/value.ts";
import type { Instrumenter } from "../workspace.ts";
import { type BreakpointRequest, Breakpoints, type Placement } from "./breakpoints.ts";
import { type Evaluation, Evaluator } from "./evaluation.ts";
import { type ProbeListener, probesFor, type Site } from "./probes.ts";
import { View } from "./view.ts";
import { interpreterWatchedBy, type Watcher } from "./watched-interpreter.ts";

export type { BreakpointRequest, Placement, View };

export type StopReason = "entry" | "pause" | "step" | "breakpoint" | "exception";
export type StepKind = "in" | "over" | "out";

export interface Frontend {
  /** Called often while the program runs, to hear what the user asks for meanwhile. */
  poll(): void;
  /** The program goes on when this returns. */
  stopped(reason: StopReason, error?: IrisError): void;
  warn(message: string): void;
}

/** One unfinished call, while the program is stopped. */
export interface StackEntry {
  readonly name: string;
  readonly file: string;
  /** Undefined for code that has no file, such as the library's. */
  readonly path: string | undefined;
  readonly line: number;
  readonly column: number;
  locals(): View[];
  evaluate(text: string): View;
}

/** What the last probe in a frame saw. */
interface Visit {
  readonly site: Site;
  readonly values: readonly Value[];
  /** Whether the program has stopped since the frame came to this line. */
  hasStopped: boolean;
}

/** The top frame of a thread and, for a task, those of the threads that wait for it. */
type Tops = readonly Frame[];

interface Step {
  readonly kind: StepKind;
  readonly interpreter: Interpreter | undefined;
  readonly frame: CodeFrame;
  readonly site: Site | undefined;
}

function* framesUnder(tops: Tops): Generator<Frame> {
  for (const top of tops) for (let frame: Frame | undefined = top; frame; frame = frame.parent) yield frame;
}

export class Debugger implements ProbeListener, Watcher {
  current: Interpreter | undefined;
  /** Whether to stop where any error is raised, even one that a `try` will catch. */
  stopsAtEveryError = false;
  stopsAtFailure = true;
  readonly #breakpoints = new Breakpoints();
  readonly #files = new Map<SourceFile, { readonly path?: string; readonly syntax: Module }>();
  readonly #visits = new WeakMap<CodeFrame, Visit>();
  /** Leaving a frame does not change it, so these are the stacks as they were when each error was raised. */
  readonly #raisedAt = new WeakMap<IrisError, Tops | undefined>();
  #evaluator!: Evaluator;
  #root!: LinkedModule;
  #call: Call | undefined;
  #wanted: "entry" | "pause" | undefined;
  #step: Step | undefined;
  #stop: { readonly tops: Tops; readonly result?: Value } | undefined;

  /** The host must use the interpreter alone, and load its plugin with `instrumenter`. */
  constructor(private readonly host: Host, private readonly frontend: Frontend) {
    INTERPRETER.set(host, interpreterWatchedBy(this));
  }

  readonly instrumenter: Instrumenter = (syntax, { realPath }) => {
    this.#files.set(syntax.source, { path: realPath, syntax });
    return realPath === undefined ? undefined : probesFor(syntax, realPath, this);
  };

  /** Call it between the load and the run. */
  async open(root: LinkedModule, stopsOnEntry: boolean): Promise<void> {
    this.#root = root;
    this.#evaluator = await Evaluator.open(root);
    if (stopsOnEntry) this.#wanted = "entry";
  }

  /** `path` is a real one. */
  setBreakpoints(path: string, requests: readonly BreakpointRequest[]): Placement[] {
    return this.#breakpoints.set(path, requests, this.#evaluator);
  }

  pause(): void {
    if (this.#stop === undefined) this.#wanted ??= "pause";
  }

  /** Call it from the event loop: a program that is waiting, or busy in the library, comes to no probe. */
  heedPause(): void {
    if (this.#wanted === "pause" && this.current?.top !== undefined) {
      this.#wait("pause", this.#topsFrom(this.current.top));
    }
  }

  /** Says how far the stopped program should go. */
  step(kind: StepKind): void {
    const frames = this.#codeFrames();
    const frame = frames.find((each) => this.#visits.has(each)) ?? frames.at(0);
    this.#step = frame && { kind, interpreter: this.current, frame, site: this.#visits.get(frame)?.site };
  }

  /** Stops where the error that has ended the call was raised. */
  failed(error: IrisError): void {
    const tops = this.#raisedAt.get(error);
    if (this.stopsAtFailure && !this.stopsAtEveryError && tops !== undefined) this.#wait("exception", tops, error);
  }

  /** The innermost first. */
  stack(): StackEntry[] {
    return this.#codeFrames().map((frame) => this.#entryFor(frame));
  }

  /** Outside any frame, among the program's top-level names. */
  evaluate(text: string): View {
    const syntax = this.#root.syntax!;
    const evaluation = this.#evaluator.compile(text, { syntax, at: Infinity, names: [] });
    return new View(text, evaluation([], this.#call), syntax.edition);
  }

  onMade(site: Site): void {
    this.#breakpoints.addSite(site);
  }

  onReached(call: Call, site: Site, values: Value[]): void {
    // An evaluation runs the same code, in another host.
    if (call.sandbox.host !== this.host) return;
    this.#call = call;
    // A replay takes a guest that spends no steps for one that is stuck.
    call.charge(1);
    const frame = this.current!.top as CodeFrame;
    const last = this.#visits.get(frame);
    const hasStopped = last === undefined ? site.continuesLine : last.site.line === site.line && last.hasStopped;
    const visit = { site, values, hasStopped };
    this.#visits.set(frame, visit);
    this.frontend.poll();
    if (this.#wanted !== undefined) return this.#halt(this.#wanted, frame);
    if (hasStopped) return;
    if (this.#breakpoints.conditionsAt(site)?.some((condition) => this.#holds(condition, visit))) {
      this.#halt("breakpoint", frame);
    } else if (this.#step !== undefined && this.#endsAt(this.#step, frame, site)) {
      this.#halt("step", frame);
    }
  }

  onResult(frame: CodeFrame, result: Value): void {
    const step = this.#step;
    if (step === undefined || step.interpreter !== this.current || frame.room <= step.frame.room) return;
    const site = this.#visits.get(frame)?.site;
    const onlyLeavesTry = site?.owner === step.site?.owner && site !== undefined && site.tries < step.site!.tries;
    if (onlyLeavesTry) this.#step = { ...step, frame, site };
    else if (site !== undefined) this.#halt("step", frame, undefined, result);
  }

  onError(top: Frame | undefined, error: unknown): void {
    if (!(error instanceof IrisError) || this.#raisedAt.has(error)) return;
    this.#raisedAt.set(error, top && this.#topsFrom(top));
    if (this.stopsAtEveryError && top !== undefined) this.#halt("exception", top, error);
  }

  /** A frame with more room is further out. */
  #endsAt({ kind, interpreter, frame: from, site: start }: Step, frame: CodeFrame, site: Site): boolean {
    if (kind === "in") return true;
    if (interpreter !== this.current) return interpreter?.top === undefined;
    if (frame.room > from.room) return true;
    if (kind === "out") return false;
    // A tail call takes its caller's place. Only one of the same function, the next turn of a loop, is followed.
    const isSameFunction = site.owner === start?.owner;
    return isSameFunction && (frame.room === from.room || site.tries > start.tries);
  }

  /** A condition that fails stops the program, since going past would look like a false one. */
  #holds(condition: Evaluation | undefined, { site, values }: Visit): boolean {
    if (condition === undefined) return true;
    const outcome = caught(() => {
      const value = condition(values, this.#call);
      if (site.syntax.edition === 1 || typeof value === "boolean") return truth(value);
      throw new IrisError("TypeError", `it gives ${descriptionOf(value)}, not a Bool`);
    });
    if (!(outcome instanceof IrisError)) return outcome;
    this.frontend.warn(`The condition of the breakpoint on line ${site.line} failed: ${outcome.message}`);
    return true;
  }

  /** From within the running program, which must do nothing more if the user has ended it meanwhile. */
  #halt(reason: StopReason, top: Frame, error?: IrisError, result?: Value): void {
    this.#wait(reason, this.#topsFrom(top), error, result);
    this.#call?.checkTime();
  }

  #topsFrom(top: Frame): Tops {
    const machine = this.#call && machineOf(this.#call);
    const thread = machine?.scheduler && machine.local(Scheduler).current;
    const tops = [top];
    for (let owner = thread?.fiber?.top === top ? thread.owner : undefined; owner; owner = owner.owner) {
      if (owner.fiber?.top !== undefined) tops.push(owner.fiber.top);
    }
    return tops;
  }

  #wait(reason: StopReason, tops: Tops, error?: IrisError, result?: Value): void {
    this.#wanted = this.#step = undefined;
    this.#stop = { tops, result };
    const [top] = tops;
    const visit = top instanceof CodeFrame ? this.#visits.get(top) : undefined;
    if (visit !== undefined) visit.hasStopped = true;
    try {
      this.frontend.stopped(reason, error);
    } finally {
      this.#stop = undefined;
    }
  }

  /** Without the runtime's own, and with one for a function however many `try`s it is in. */
  #codeFrames(): CodeFrame[] {
    const frames: CodeFrame[] = [];
    let inner: Site | undefined;
    for (const frame of framesUnder(this.#stop?.tops ?? [])) {
      const place = frame instanceof CodeFrame ? frame : "site" in frame ? frame.site : undefined;
      if (place === undefined || codeOf(place.closure).origin.source === undefined) continue;
      const site = this.#visits.get(place)?.site;
      if (site === undefined || site.owner !== inner?.owner || site.tries >= inner.tries) frames.push(place);
      inner = site;
    }
    return frames;
  }

  #entryFor(frame: CodeFrame): StackEntry {
    const { name, origin } = codeOf(frame.closure);
    const source = origin.source!;
    const { edition } = origin.primitives;
    const { site, values = [] } = this.#visits.get(frame) ?? {};
    const names = site?.names ?? [];
    const { at: instructionAt } = frame.body.instructions[frame.pc];
    const at = instructionAt >= 0 ? instructionAt : site?.at ?? 0;
    const file = this.#files.get(source);
    const result = frame === this.#stop!.tops[0] ? this.#stop!.result : undefined;
    return {
      name: site?.owner.name ?? name,
      file: source.name,
      path: file?.path,
      ...source.position(at),
      locals: () => [
        ...result === undefined ? [] : [new View("(returned)", result, edition)],
        ...names.map((name, index) => new View(name, values[index], edition)),
      ],
      evaluate: (text) => {
        const isLinked = modulesOf(this.#root).some(({ syntax }) => file !== undefined && syntax === file.syntax);
        if (!isLinked) return this.evaluate(text);
        const evaluation = this.#evaluator.compile(text, { syntax: file!.syntax, at, names });
        return new View(text, evaluation(values, this.#call), edition);
      },
    };
  }
}
