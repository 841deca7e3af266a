// Calls: inlined where the callee is known and small, turned into loops where a tail call comes round again, and
// otherwise made on the native stack.
import { INT, Kind, within } from "../../values/kinds.ts";
import { EMPTY } from "../../values/list.ts";
import type { Packing } from "../../values/packing.ts";
import { closureBytes } from "../../values/sizes.ts";
import { Closure, type Tuple } from "../../values/value.ts";
import type { Code } from "../code/code.ts";
import { Op } from "../code/instruction.ts";
import { Activation, type Continuation } from "./activation.ts";
import { analyse } from "./analysis.ts";
import { type Callee, calleeKey, capturedBy, identify } from "./callees.ts";
import { type Cost, type Credit, NO_COST, provideFor } from "./credit.ts";
import { DeadEnd, type Emitter } from "./emitter.ts";
import { Inliner } from "./inlining.ts";
import { innerLoop } from "./loop-text.ts";
import { assign, edgeFromHere, merge, numberVariables, variablesLike } from "./merging.ts";
import { type Block, textOf } from "./output.ts";
import { guardedCall } from "./primitives.ts";
import { ASIDE } from "./support.ts";
import { boxed, constant, numbersIn, same, type Symbolic } from "./symbolic.ts";
import type { Translator } from "./translator.ts";

/**
 * Which inputs change from one turn of each loop to the next; the others keep all that is known of them. That shows only
 * at the loop's end, so a translation that adds to the plan is thrown away and done again.
 */
export class LoopPlan {
  changed = false;
  readonly #varying = new Map<string, Set<number>>();

  varying(place: string, code: Code): Set<number> {
    let inputs = this.#varying.get(place);
    if (inputs === undefined) this.#varying.set(place, inputs = plainlyVarying(code));
    return inputs;
  }
}

/** What shows without translating, from the tail calls to itself that a function has made. It saves most second passes. */
function plainlyVarying(code: Code): Set<number> {
  const inputs = new Set<number>();
  code.body.instructions.forEach(({ op, operands }, pc) => {
    const callee = op === Op.TailCall ? code.feedback?.sites[pc]?.first : undefined;
    if (callee?.code !== code || callee.kinds !== Kind.Closure || operands.length !== 1 + code.arity) return;
    inputs.add(REPEATS);
    for (let input = 1; input < operands.length; input++) {
      if (operands[input] >= code.arity) inputs.add(input);
    }
  });
  return inputs;
}

/** A function being translated, to whose start a tail call can go back. */
interface Header {
  readonly activation: Activation;
  /** The calls that lead to it. */
  readonly place: string;
  /** Its captured values, then its parameters. */
  readonly inputs: readonly Symbolic[];
  /** Undefined unless it is known to be a loop. */
  readonly label: string | undefined;
  /** The credit with which each path comes round. */
  readonly returning: Credit[];
}

/** Among the varying inputs of every loop, since one may have no others. */
const REPEATS = -1;
/** Among them too for an input that comes round as two halves, and so is kept that way. */
const inHalves = (input: number): number => -2 - input;
const NOTHING_CAPTURED = constant(EMPTY);

export class Calls {
  /** The most that inlined frames count toward the depth limit. */
  deepest = 0;
  readonly inlined: Set<Code> = new Set();
  readonly #translator: Translator;
  readonly #emitter: Emitter;
  readonly #root: Code;
  readonly #plan: LoopPlan;
  readonly #open: Header[] = [];
  readonly #inliner = new Inliner();
  readonly #rootClosure: Symbolic = boxed("c", Kind.Closure);
  #rootCaptured: Symbolic = NOTHING_CAPTURED;
  #canCallItself = true;

  constructor(translator: Translator, root: Code, plan: LoopPlan) {
    this.#translator = translator;
    this.#emitter = translator.emitter;
    this.#root = root;
    this.#plan = plan;
  }

  translateRoot(parameters: readonly string[], packings: readonly Packing[] | undefined): void {
    const callee = { code: this.#root, closure: this.#rootClosure, given: [] };
    this.#emitter.note(calleeKey("c"), callee);
    this.#rootCaptured = this.#capturedBy(callee);
    this.#canCallItself = packings === undefined;
    const parts = parameters.map((name) => boxed(name));
    this.#enter(callee, packings?.map((packing) => this.#packed(packing, parts)) ?? parts, undefined);
  }

  /** Takes what it needs from the front of `parts`. */
  #packed(packing: Packing, parts: Symbolic[]): Symbolic {
    if (packing === undefined) return parts.shift()!;
    const emitter = this.#emitter;
    const fields = packing.fields.map((field) => this.#packed(field, parts));
    if (packing.isStruct) return emitter.composite("tuple", fields, packing.layout);
    return emitter.composite(packing.layout, [emitter.composite("tuple", fields)]);
  }

  closureOf(code: Code, captured: Symbolic): Symbolic {
    if (code === this.#root && same(captured, this.#rootCaptured)) return this.#rootClosure;
    if (captured.form === "constant") return constant(new Closure(code, captured.value as Tuple));
    return this.#emitter.composite(code, [captured]);
  }

  finish({ continuation }: Activation, result: Symbolic): void {
    const emitter = this.#emitter;
    if (continuation) {
      continuation.returns.push(edgeFromHere(emitter, [result]));
      return;
    }
    emitter.settle();
    emitter.output.line(`return ${emitter.box(result)};`);
  }

  call(caller: Activation, [target, ...written]: readonly Symbolic[]): Symbolic {
    const emitter = this.#emitter;
    const callee = identify(emitter, target, caller.feedback.first);
    const args = [...callee?.given ?? [], ...written];
    if (callee === undefined || args.length > callee.code.arity) {
      return guardedCall(emitter, this.#unknownCall(target, written), caller.framesDuring());
    }
    if (args.length < callee.code.arity) return this.#partialCall(callee, args);
    if (!this.#inlines(callee, false)) {
      return guardedCall(emitter, this.#knownCall(callee, args), caller.framesDuring());
    }

    const continuation: Continuation = { caller, returns: [] };
    const label = emitter.output.newLabel();
    emitter.output.line(`${label}: {`);
    this.#enter(callee, args, continuation);
    emitter.output.line("}");
    if (continuation.returns.length === 0) throw new DeadEnd();
    return merge(emitter, continuation.returns, label)[0];
  }

  /** One that is neither a loop nor inlined uses the native stack, but leaves no frame; see `Interpreter.enter`. */
  tailCall(caller: Activation, [target, ...written]: readonly Symbolic[]): void {
    const emitter = this.#emitter;
    const finishWith = (call: string): void => this.finish(caller, guardedCall(emitter, call, caller.callerFrames()));
    const callee = identify(emitter, target, caller.feedback.first);
    if (callee === undefined) {
      emitter.slowUnless(`completes(${emitter.box(target)}, ${written.length})`);
      return finishWith(this.#unknownCall(target, written));
    }
    const args = [...callee.given, ...written];
    if (args.length > callee.code.arity) emitter.slow();
    if (args.length < callee.code.arity) return this.finish(caller, this.#partialCall(callee, args));
    const header = this.#open.findLast(({ activation }) => {
      return activation.code === callee.code && activation.continuation === caller.continuation;
    });
    if (header) this.#repeat(header, [this.#capturedBy(callee), ...args]);
    else if (this.#inlines(callee, true)) this.#enter(callee, args, caller.continuation);
    else finishWith(this.#knownCall(callee, args));
  }

  #inlines({ code, closure }: Callee, isTailCall: boolean): boolean {
    if (!code.hasBody) this.#emitter.unexpected();
    const open = this.#open.map(({ activation }) => activation.code);
    const isBuilt = closure.form !== "composite";
    return this.#inliner.takes({ code, isBuilt, isTailCall }, open, this.#emitter.output.size, this.#translator.work);
  }

  #capturedBy({ code, closure }: Callee): Symbolic {
    return analyse(code.body, code.arity).usesCaptured ? capturedBy(this.#emitter, closure) : NOTHING_CAPTURED;
  }

  #partialCall({ closure }: Callee, args: readonly Symbolic[]): Symbolic {
    const emitter = this.#emitter;
    emitter.allocate(closureBytes(args.length));
    return emitter.composite("partial", [closure, emitter.composite("tuple", args)]);
  }

  #knownCall({ code, closure }: Callee, args: readonly Symbolic[]): string {
    const emitter = this.#emitter;
    const entry = code === this.#root && this.#canCallItself ? "self" : `${emitter.output.refer(code)}.entry`;
    return `${entry}(m, s, ${[closure, ...args].map((value) => emitter.box(value)).join(", ")})`;
  }

  #unknownCall(target: Symbolic, args: readonly Symbolic[]): string {
    const emitter = this.#emitter;
    // In a variable, since a number cannot be followed by a dot.
    const callee = emitter.output.define(emitter.box(target));
    const list = args.map((value) => emitter.box(value)).join(", ");
    const fits = `${callee} instanceof Closure && ${callee}.code.arity === ${args.length}`;
    return `${fits} ? ${callee}.code.entry(m, s, ${callee}, ${list}) : applyAny(m, s, ${callee}, [${list}])`;
  }

  /** From here on, a failed check starts the callee in the interpreter. */
  #checkpointAtStart(
    code: Code,
    [captured, ...args]: readonly Symbolic[],
    continuation: Continuation | undefined,
  ): void {
    const starting = new Activation(code, captured, args, continuation);
    this.#emitter.checkpoint(() => starting.framesBefore());
  }

  #loopVariables(code: Code, input: number, varying: ReadonlySet<number>): Symbolic {
    if (input === 0) return boxed(this.#emitter.output.newVariable(), Kind.Tuple);
    const seen = code.feedback?.parameters[input - 1];
    if (!seen?.kinds) return this.#emitter.unexpected();
    if (varying.has(inHalves(input)) && seen.kinds & Kind.Large && within(seen.kinds, INT)) {
      return numberVariables(this.#emitter, INT);
    }
    const mayChange = code.origin.changesLists && seen.kinds === Kind.Tuple;
    return mayChange ? boxed(this.#emitter.output.newVariable()) : variablesLike(this.#emitter, seen);
  }

  /** Writes a function's body in place. */
  #enter(callee: Callee, args: readonly Symbolic[], continuation: Continuation | undefined): void {
    const { code } = callee;
    const { output } = this.#emitter;
    const caller = this.#open.at(-1);
    const place = caller === undefined ? "" : `${caller.place}/${caller.activation.pc} ${code.id}`;
    const varying = this.#plan.varying(place, code);
    const given = [this.#capturedBy(callee), ...args];
    const firstVariable = output.variableCount;
    let inputs: Symbolic[];
    try {
      this.#checkpointAtStart(code, given, continuation);
      inputs = given.map((value, input) => varying.has(input) ? this.#loopVariables(code, input, varying) : value);
      assign(this.#emitter, inputs, given);
    } catch (thrown) {
      if (thrown instanceof DeadEnd) return;
      throw thrown;
    }

    const activation = new Activation(code, inputs[0], inputs.slice(1), continuation);
    const label = varying.has(REPEATS) ? output.newLabel() : undefined;
    this.deepest = Math.max(this.deepest, activation.depth);
    this.inlined.add(code);
    const returning: Credit[] = [];
    this.#open.push({ activation, place, inputs, label, returning });
    if (label === undefined) this.#translator.translateBody(activation);
    else {
      const reserved = this.#loop(activation, label, firstVariable, inputs.filter((_, input) => varying.has(input)));
      for (const credit of returning) provideFor(credit, reserved);
    }
    this.#open.pop();
  }

  /**
   * V8 keeps a variable in memory throughout if it has to outlive a call. So the meter is refilled between two runs of
   * the inner loop, the loop's numbers are put aside meanwhile, and what was hoisted is read again; that halves the time
   * of a numeric loop. Gives what a turn reserves.
   */
  #loop(activation: Activation, label: string, firstVariable: number, variables: readonly Symbolic[]): Cost {
    const emitter = this.#emitter;
    emitter.checkpoint(() => activation.framesBefore());
    const isOutermost = emitter.hoisting.loops.length === 0;
    const { reserved, refill } = emitter.reserve(isOutermost ? "early" : "slow");
    const start = activation.framesBefore();
    let earlyExit: string | undefined;
    const before: Block = [];
    const exitEarly = (): string => earlyExit ??= emitter.exitTo(start, "hoisted", NO_COST);
    emitter.hoisting.loops.push({ firstVariable, before, exit: exitEarly });
    const outer = emitter.output.block;
    const body: Block = emitter.output.block = [];
    this.#translator.translateBody(activation);
    emitter.output.block = outer;
    emitter.hoisting.loops.pop();
    const numbers = variables.flatMap(numbersIn).slice(0, ASIDE.length);
    const save = numbers.map(({ name }, index) => `ASIDE[${index}] = ${name};`);
    const restore = numbers.map(({ name, isSmall }, index) => `${name} = ASIDE[${index}]${isSmall ? " | 0" : ""};`);
    // What follows the loop can still add to its body, and to what is reserved.
    outer.push(() => {
      const refilling = [...save, refill(), ...restore];
      return `for (;;) {\n${textOf(before)}${innerLoop(label, reserved, textOf(body), isOutermost)}\n${
        refilling.join(" ")
      } }`;
    });
    return reserved;
  }

  #repeat(header: Header, given: readonly Symbolic[]): void {
    const { activation: { code, continuation }, inputs } = header;
    const { output } = this.#emitter;
    const varying = this.#plan.varying(header.place, code);
    const known = varying.size;
    varying.add(REPEATS);
    for (const [input, value] of given.entries()) {
      if (same(value, inputs[input])) continue;
      varying.add(input);
      if (value.form === "wide" && inputs[input].form !== "wide") varying.add(inHalves(input));
    }
    if (varying.size > known) this.#plan.changed = true;
    if (this.#plan.changed) return;
    this.#checkpointAtStart(code, given, continuation);
    assign(this.#emitter, inputs, given);
    this.#emitter.settle();
    if (this.#emitter.credit) header.returning.push(this.#emitter.credit);
    output.line(`continue ${header.label};`);
  }
}
