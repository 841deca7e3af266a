// Divides a call's steps and bytes among its functions, by reading the meter whenever another frame takes over.
// It adds nothing to the program, so the call's usage is what it would be anyway.
import type { Call } from "../../../sandbox/call.ts";
import type { TraceFrame } from "../../../sandbox/errors.ts";
import { getOrCreate } from "../../../sandbox/get-or-create.ts";
import type { Host } from "../../../sandbox/sandbox.ts";
import { type Code, codeOf } from "../../engine/code/code.ts";
import { INTERPRETER } from "../../engine/interpreter/fiber.ts";
import { CodeFrame, type Frame, type Suspension } from "../../engine/interpreter/frame.ts";
import { Interpreter } from "../../engine/interpreter/interpreter.ts";
import { type LinkedModule, modulesOf } from "../../lower/linked-module.ts";
import type { Value } from "../../values/value.ts";

/** What one function has used itself, with its primitives but without the functions that it calls. */
export interface Share {
  readonly name: string;
  /** Undefined outside IRIS source. */
  readonly place?: TraceFrame;
  calls: number;
  steps: number;
  bytes: number;
}

const shareFor = (name: string, place?: TraceFrame): Share => ({ name, place, calls: 0, steps: 0, bytes: 0 });

/** One that tells of the top frame before it works for it, and when none is left. */
const observedInterpreter = (observe: (call: Call, top: Frame | undefined) => void): typeof Interpreter =>
  class extends Interpreter {
    override run(firstStep: () => Value | undefined): Value | Suspension {
      observe(this.call, this.top);
      const outcome = super.run(firstStep);
      if (this.top === undefined) observe(this.call, undefined);
      return outcome;
    }

    protected override execute(frame: CodeFrame): Value | undefined {
      observe(this.call, frame);
      return super.execute(frame);
    }

    protected override deliver(value: Value): Value | undefined {
      observe(this.call, this.top);
      return super.deliver(value);
    }

    protected override unwindToHandler(error: unknown): () => Value | undefined {
      const step = super.unwindToHandler(error);
      observe(this.call, this.top);
      return step;
    }
  };

/** Follows the next call in a runtime, whose engine must be the interpreter. */
export class Profile {
  readonly #modules: readonly LinkedModule[];
  /** Chiefly the copying of arguments and the result. */
  readonly #outside = shareFor("(outside any function)");
  /** By name and place, since one function can have several Codes. */
  readonly #shares = new Map<string, Share>();
  /** Null for the runtime's own code, which counts for its caller. */
  readonly #sharesOfCodes = new WeakMap<Code, Share | null>();
  #call: Call | undefined;
  #running = this.#outside;
  #lastEntered: Frame | undefined;
  #steps = 0;
  #bytes = 0;

  constructor(host: Host, module: LinkedModule) {
    this.#modules = modulesOf(module);
    INTERPRETER.set(host, observedInterpreter((call, top) => this.#observe(call, top)));
  }

  /** The most steps first. There are none if the call failed before it ran any code. */
  shares(): Share[] {
    this.#settle();
    return [...this.#shares.values(), this.#outside]
      .filter(({ calls, steps, bytes }) => calls + steps + bytes > 0)
      .sort((a, b) => b.steps - a.steps || b.bytes - a.bytes);
  }

  #settle(): void {
    if (this.#call === undefined) return;
    const { steps, allocBytes } = this.#call;
    this.#running.steps += steps - this.#steps;
    this.#running.bytes += allocBytes - this.#bytes;
    this.#steps = steps;
    this.#bytes = allocBytes;
  }

  #observe(call: Call, top: Frame | undefined): void {
    if (call !== (this.#call ??= call)) return;
    this.#settle();
    this.#running = this.#outside;
    for (let frame = top; frame !== undefined; frame = frame.parent) {
      if (!(frame instanceof CodeFrame)) continue;
      const share = this.#shareOf(codeOf(frame.closure));
      if (share === null) continue;
      this.#running = share;
      // A frame that has to pause on entry comes here again.
      if (frame.pc === 0 && frame !== this.#lastEntered && !call.yieldDue && !call.isSurveyDue) {
        this.#lastEntered = frame;
        share.calls++;
      }
      return;
    }
  }

  #shareOf(code: Code): Share | null {
    let share = this.#sharesOfCodes.get(code);
    if (share === undefined) this.#sharesOfCodes.set(code, share = this.#findShare(code));
    return share;
  }

  #findShare(code: Code): Share | null {
    const { name, origin } = code;
    const module = this.#modules.find((module) => module.origin === origin);
    if (origin.source === undefined && module === undefined) return null;
    const declaration = module?.bindings.find(({ closure }) => closure?.code === code)?.declaration;
    const at = declaration?.name.start ?? code.body.instructions[0].at;
    const place = at < 0 ? undefined : origin.source?.frame(at, name);
    return getOrCreate(this.#shares, JSON.stringify([name, place]), () => shareFor(name, place));
  }
}
