// The interpreter, and the reference for the compiler. Its frames live on the heap, so it recurses as deep as the
// limit allows and can stop anywhere. It also decides when a function is hot, and calls the compiled version.
//
// Each fiber has one root interpreter, which knows the exact depth. Compiled code starts nested ones, for callees
// that are not compiled and to carry on after a failed guess. Those know only a lower bound on the depth that is
// left, so near the limit they unwind to the root, which alone raises RecursionLimit.
import type { Call } from "../../../sandbox/call.ts";
import { canGenerateCode } from "../../../sandbox/codegen.ts";
import { counted, IrisError } from "../../../sandbox/errors.ts";
import { type Driver, Pause, type Request } from "../../graph/driver.ts";
import { truth } from "../../values/expect.ts";
import { isInt } from "../../values/int.ts";
import { kindOf } from "../../values/kinds.ts";
import { EMPTY } from "../../values/list.ts";
import { describe } from "../../values/show.ts";
import { closureBytes, recordBytes } from "../../values/sizes.ts";
import { descriptionOf } from "../../values/strict/show.ts";
import { tupleWith } from "../../values/struct.ts";
import { Closure, Float, isTuple, PartialCall, type Value } from "../../values/value.ts";
import { type Code, codeOf } from "../code/code.ts";
import { type Instruction, Op } from "../code/instruction.ts";
import { compileIfHot } from "../compiler/tiering.ts";
import { evaluateConstant, knownConstant } from "./constants.ts";
import { Feedback } from "./feedback.ts";
import {
  addToTrace,
  asGuestError,
  CodeFrame,
  depthOf,
  DriverFrame,
  type Frame,
  RestFrame,
  strictMessages,
  Suspension,
} from "./frame.ts";
import { type Machine, machineOf } from "./machine.ts";

/** A nested interpreter with no native stack left unwinds after this many calls, so that compiled code can run again. */
const CALLS_BEFORE_UNWINDING = 100_000;
/** A chain of tail calls may be what filled the stack, and that is quick to unwind, so such a call counts for more. */
const TAIL_CALL_WEIGHT = 2000;

export class Interpreter {
  top: Frame | undefined = undefined;
  private readonly machine: Machine;
  private readonly compiling: boolean;
  private starvedCalls = 0;

  constructor(
    protected readonly call: Call,
    /** The depth left for its first frame. */
    private readonly room: number,
    /** The native stack that it may give to compiled code. */
    private readonly stack: number,
    private readonly isRoot: boolean,
  ) {
    this.machine = machineOf(call);
    this.compiling = call.sandbox.host.engine !== "interpreter" && canGenerateCode();
  }

  /**
   * Takes a first step and runs until the stack is empty. Throughout, a step gives a value for the top frame, or
   * undefined when the top frame should simply run. A root returns a Suspension; a nested interpreter throws it.
   */
  run(firstStep: () => Value | undefined): Value | Suspension {
    let step = firstStep;
    while (true) {
      try {
        let value = step();
        while (value === undefined || this.top !== undefined) {
          value = value === undefined ? this.execute(this.top as CodeFrame) : this.deliver(value);
        }
        return value;
      } catch (thrown) {
        if (!(thrown instanceof Suspension)) {
          step = this.unwindToHandler(asGuestError(thrown));
          continue;
        }
        if (!this.isRoot) throw thrown.addCallers(this.top);
        this.adopt(thrown.top);
        if (thrown.reason !== "unwind") return thrown;
        step = () => undefined;
      }
    }
  }

  /** Puts frames that were on the native stack on top of its own. */
  adopt(top: Frame | undefined): void {
    const frames: Frame[] = [];
    for (let frame = top; frame !== undefined; frame = frame.parent) frames.push(frame);
    for (const frame of frames.reverse()) {
      frame.parent = this.top;
      frame.room = this.roomLeft();
      this.top = frame;
    }
  }

  /** Calls a function for the top frame. `args` becomes the callee's registers. */
  apply(callee: Value, args: Value[], tailCaller?: CodeFrame): Value | undefined {
    if (callee instanceof PartialCall) return this.apply(callee.closure, [...callee.given, ...args], tailCaller);
    if (!(callee instanceof Closure)) throw notAFunction(callee, args[0]);
    const code = codeOf(callee);
    if (args.length < code.arity) {
      this.call.allocate(closureBytes(args.length));
      if (tailCaller) this.top = tailCaller.parent;
      return new PartialCall(callee, args);
    }

    const { registerCount } = code.bodyFor(this.call);
    if (tailCaller) this.top = tailCaller.parent;
    if (args.length > code.arity) {
      this.top = new RestFrame(args.splice(code.arity), code, tailCaller, this.top, this.roomLeft());
    }
    const room = this.roomLeft();
    if (this.compiling) {
      if (code.stackNeed === Infinity) compileIfHot(this.call, code, this.call.sandbox.host.engine, this.top);
      const stack = Math.min(this.stack, room);
      if (code.stackNeed <= stack) return this.callCompiled(callee, args, stack, room);
    }
    while (args.length < registerCount) args.push(null);
    this.top = new CodeFrame(callee, args, 0, this.top, room);
    return undefined;
  }

  /** The first step after a pause. A function that had not begun goes back to its compiled version. */
  carryOn(): Value | undefined {
    const { top } = this;
    // With no fuel, compiled code might stop again at once.
    if (!(top instanceof CodeFrame) || top.pc > 0 || !this.compiling || this.call.fuel === 0) return undefined;
    const { arity, stackNeed } = codeOf(top.closure);
    return stackNeed === Infinity ? undefined : this.apply(top.closure, top.registers.slice(0, arity), top);
  }

  /** Starts a driven primitive for the top frame. */
  drive(driver: Driver, args: readonly Value[] = EMPTY): Value | undefined {
    this.top = new DriverFrame(driver, args, this.top, this.roomLeft());
    return null;
  }

  private roomLeft(): number {
    return this.top === undefined ? this.room : this.top.room - depthOf(this.top);
  }

  private callCompiled(closure: Closure, args: Value[], stack: number, room: number): Value {
    const { call, machine } = this;
    const code = codeOf(closure);
    const { entry } = code;
    const stepsBefore = call.steps;
    const spareDepth = machine.spareDepth;
    machine.spareDepth = room - stack;
    try {
      if (args.length === 1) return entry(call, stack, closure, args[0]);
      if (args.length === 2) return entry(call, stack, closure, args[0], args[1]);
      return entry(call, stack, closure, ...args);
    } finally {
      machine.spareDepth = spareDepth;
      code.runs++;
      code.stepsOfRuns += call.steps - stepsBefore;
    }
  }

  protected deliver(value: Value): Value | undefined {
    const frame = this.top!;
    if (frame instanceof CodeFrame) {
      frame.registers[frame.body.instructions[frame.pc++].target] = value;
      return undefined;
    }
    if (frame instanceof DriverFrame) return this.stepDriver(frame, () => frame.driver.next(value));
    if (!(value instanceof Closure || value instanceof PartialCall)) throw tooManyArguments(frame, value);
    this.top = frame.parent;
    return this.apply(value, frame.args);
  }

  private stepDriver(frame: DriverFrame, advance: () => IteratorResult<Request, Value>): Value | undefined {
    // Off the stack while it runs, so that its own error does not come back to it.
    this.top = frame.parent;
    const { done, value: request } = advance();
    if (done) return request;
    this.top = frame;
    if (request instanceof Promise || request instanceof Pause) throw new Suspension(request);
    return this.apply(request.callee, request.args.slice());
  }

  /** Pops frames into the error's trace. Gives the step that lets a driver see the error, or throws it. */
  protected unwindToHandler(error: unknown): () => Value | undefined {
    for (let frame = this.top; frame !== undefined; frame = this.top = frame.parent) {
      if (frame instanceof DriverFrame) {
        const handler = frame;
        return () => this.stepDriver(handler, () => handler.driver.throw(error));
      }
      const place = frame instanceof CodeFrame ? frame : frame.site;
      if (place && error instanceof IrisError) addToTrace(error, codeOf(place.closure), place.pc);
    }
    throw error;
  }

  private enter(frame: CodeFrame, feedback: Feedback | undefined): void {
    const { call } = this;
    const { depth, steps, hasTailCall } = frame.body;
    if (frame.room < depth) {
      if (!this.isRoot) throw new Suspension("unwind");
      const message = `calls nest deeper than the limit of ${call.limits.depth}; use a tail call or raise limits.depth`;
      throw new IrisError("RecursionLimit", message);
    }
    if (call.yieldDue || call.isSurveyDue) throw new Suspension("breathe");
    if (this.stack <= 0 && !this.isRoot) {
      this.starvedCalls += frame.parent === undefined ? TAIL_CALL_WEIGHT : 1;
      if (this.starvedCalls > CALLS_BEFORE_UNWINDING) throw new Suspension("unwind");
    }
    call.charge(steps);
    if (feedback === undefined || !hasTailCall) return;
    const { parameters } = feedback;
    for (let index = 0; index < parameters.length; index++) parameters[index].addDeeply(frame.registers[index]);
  }

  /** Runs a frame until it returns or another is on top. */
  protected execute(frame: CodeFrame): Value | undefined {
    const { call } = this;
    const { registers, closure } = frame;
    const { instructions, constants } = frame.body;
    // Deep in a recursion, code runs here only for want of stack, and has shown itself on the way down.
    const isStarved = this.stack <= 0 && codeOf(closure).feedback !== undefined && !this.isRoot;
    const feedback = this.compiling && !isStarved ? feedbackOf(codeOf(closure)) : undefined;

    while (true) {
      const instruction = instructions[frame.pc];
      const { operands } = instruction;
      let result: Value | undefined;
      switch (instruction.op) {
        case Op.Enter:
          this.enter(frame, feedback);
          frame.pc++;
          continue;
        case Op.Jump:
          frame.pc = instruction.index;
          continue;
        case Op.JumpUnless:
          frame.pc = truth(read(operands[0], registers, constants)) ? frame.pc + 1 : instruction.index;
          continue;
        case Op.Return:
          this.top = frame.parent;
          return read(operands[0], registers, constants);
        case Op.Move:
          result = read(operands[0], registers, constants);
          break;
        case Op.Capture:
          result = closure.captured[instruction.index];
          break;
        case Op.Sibling:
          result = instruction.code === closure.code ? closure : new Closure(instruction.code!, closure.captured);
          break;
        case Op.Global:
          result = knownConstant(call, instruction.binding!);
          if (result === undefined) return this.drive(evaluateConstant(call, instruction.binding!));
          break;
        case Op.Tuple:
          call.allocate(recordBytes(operands.length));
          result = tupleWith(instruction.layout, readAll(operands, 0, registers, constants));
          break;
        case Op.Closure:
          call.allocate(closureBytes(operands.length));
          result = new Closure(instruction.code!, readAll(operands, 0, registers, constants));
          break;
        case Op.Run:
          result = this.runPrimitive(instruction, frame, feedback);
          break;
        case Op.Drive: {
          const args = readAll(operands, 0, registers, constants);
          return this.drive(instruction.drive!(call, ...args), args);
        }
        default: {
          const callee = read(operands[0], registers, constants);
          feedback?.site(frame.pc).first.add(callee);
          const args = readAll(operands, 1, registers, constants);
          return this.apply(callee, args, instruction.op === Op.TailCall ? frame : undefined);
        }
      }
      registers[instruction.target] = result;
      frame.pc++;
    }
  }

  private runPrimitive(instruction: Instruction, frame: CodeFrame, feedback: Feedback | undefined): Value {
    const { operands } = instruction;
    const { registers, body: { constants } } = frame;
    const run = instruction.run!;
    const site = feedback?.site(frame.pc);
    let result: Value | Promise<Value>;
    if (operands.length === 2) {
      const first = read(operands[0], registers, constants);
      const second = read(operands[1], registers, constants);
      site?.first.add(first);
      site?.second.add(second);
      result = run(this.call, first, second);
    } else {
      const args = readAll(operands, 0, registers, constants);
      if (args.length > 0) site?.first.add(args[0]);
      if (args.length > 1) site?.second.add(args[1]);
      result = run(this.call, ...args);
    }
    if (instruction.waits && result instanceof Promise) throw new Suspension(result);
    if (site) site.resultKinds |= kindOf(result as Value);
    if (site && result === -1) site.hasGivenMinusOne = true;
    return result as Value;
  }
}

function feedbackOf(code: Code): Feedback {
  return code.feedback ??= new Feedback(code);
}

function read(operand: number, registers: readonly Value[], constants: readonly Value[]): Value {
  return operand >= 0 ? registers[operand] : constants[~operand];
}

function readAll(
  operands: readonly number[],
  from: number,
  registers: readonly Value[],
  constants: readonly Value[],
): Value[] {
  const values: Value[] = [];
  for (let index = from; index < operands.length; index++) values.push(read(operands[index], registers, constants));
  return values;
}

function subtractionHint(callee: Value, argument: Value): string {
  const isNumber = isInt(callee) || callee instanceof Float;
  const number = argument instanceof Float ? argument.value : argument;
  if (!isNumber || !isInt(number) || number >= 0) return "";
  return `; \`n ${number}\` passes a negative argument, so to subtract write \`n - ${-number}\``;
}

function notAFunction(callee: Value, argument: Value): IrisError {
  const fault = "is not a function, but it was given an argument";
  const hint = subtractionHint(callee, argument);
  const error = new IrisError("TypeError", `${describe(callee)} ${fault}${hint}`);
  const looksLikeIndex = isTuple(argument) && argument.length === 1;
  const strictHint = looksLikeIndex ? "; for an item, write `xs[i]` with no space before the `[`" : hint;
  strictMessages.set(error, `${descriptionOf(callee)} ${fault}${strictHint}`);
  return error;
}

function tooManyArguments({ callee, args }: RestFrame, result: Value): IrisError {
  const takes = counted(callee.arity, "parameter");
  const message = `\`${callee.name}\` has ${takes}, but it was given ${callee.arity + args.length} arguments`;
  return new IrisError("TypeError", message + subtractionHint(result, args[0]));
}
