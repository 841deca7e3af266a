// Translates a function, and what it inlines, instruction by instruction.
import type { Binding } from "../../graph/binding.ts";
import { closureBytes, recordBytes } from "../../values/sizes.ts";
import type { Tuple } from "../../values/value.ts";
import type { Code } from "../code/code.ts";
import { Op } from "../code/instruction.ts";
import { placeOf } from "../interpreter/constants.ts";
import type { Activation } from "./activation.ts";
import { registersIn } from "./analysis.ts";
import { noteOutcome } from "./bounds.ts";
import { Calls, type LoopPlan } from "./calls.ts";
import { DeadEnd, Emitter } from "./emitter.ts";
import { Hoisting } from "./hoisting.ts";
import { type Edge, edgeFromHere, merge } from "./merging.ts";
import type { Block } from "./output.ts";
import { translatePrimitive } from "./primitives.ts";
import { constant, type Symbolic } from "./symbolic.ts";
import { toTruth } from "./templates/comparison.ts";

/** The jumps to one instruction, and the index of the first line that their labelled block must enclose. */
interface Target {
  readonly edges: Edge[];
  firstLine: number;
}

export class Translator {
  readonly emitter: Emitter;
  readonly calls: Calls;
  /** Instructions translated so far. */
  work = 0;
  readonly #globals = new Map<Binding, string>();

  constructor(root: Code, plan: LoopPlan) {
    this.emitter = new Emitter(new Hoisting(root.failedHoists));
    this.calls = new Calls(this, root, plan);
  }

  /** Writes a function's instructions. Every path through them ends in a jump out. */
  translateBody(activation: Activation): void {
    const { output } = this.emitter;
    const outer = output.block;
    const lines = output.block = output.nest();
    const targets = new Map<number, Target>();
    let reachable = true;
    for (let pc = 0; pc < activation.code.body.instructions.length; pc++) {
      activation.pc = pc;
      if (targets.has(pc)) {
        if (reachable) this.#jump(activation, targets, pc);
        this.#land(activation, targets, lines);
        reachable = true;
      }
      if (!reachable) continue;
      this.work++;
      this.emitter.checkpoint(() => activation.framesBefore());
      try {
        reachable = this.#translate(activation, targets);
      } catch (thrown) {
        if (!(thrown instanceof DeadEnd)) throw thrown;
        reachable = false;
      }
    }
    output.block = outer;
  }

  /** With a condition, jumps only if it holds. */
  #jump(activation: Activation, targets: Map<number, Target>, pc: number, condition?: string): void {
    const { output } = this.emitter;
    if (!targets.has(pc)) targets.set(pc, { edges: [], firstLine: output.block.length });
    const values = registersIn(activation.analysis.live[pc]).map((register) => activation.registers[register]);
    if (condition) output.line(`if (${condition}) {`);
    targets.get(pc)!.edges.push(edgeFromHere(this.emitter, values));
    if (condition) output.line("}");
  }

  #land(activation: Activation, targets: Map<number, Target>, lines: Block): void {
    const { edges, firstLine } = targets.get(activation.pc)!;
    targets.delete(activation.pc);
    const label = this.emitter.output.newLabel();
    lines.push([`${label}: {`, lines.splice(firstLine), "}"]);
    for (const later of targets.values()) later.firstLine = Math.min(later.firstLine, firstLine);
    const values = merge(this.emitter, edges, label);
    activation.registers = [];
    for (const [slot, register] of registersIn(activation.analysis.live[activation.pc]).entries()) {
      activation.registers[register] = values[slot];
    }
  }

  /** Tells whether control goes on to the next instruction. */
  #translate(activation: Activation, targets: Map<number, Target>): boolean {
    const { instruction } = activation;
    const operands = activation.operands();
    switch (instruction.op) {
      case Op.Enter:
        this.emitter.charge(activation.code.body.steps);
        return true;
      case Op.Jump:
        this.#jump(activation, targets, instruction.index);
        return false;
      case Op.JumpUnless: {
        const truth = toTruth(this.emitter, operands[0]);
        const { facts } = this.emitter;
        if (truth !== "true") {
          noteOutcome(this.emitter, truth, false);
          this.#jump(activation, targets, instruction.index, truth === "false" ? undefined : `!${truth}`);
        }
        this.emitter.facts = facts;
        noteOutcome(this.emitter, truth, true);
        return truth !== "false";
      }
      case Op.Return:
        this.calls.finish(activation, operands[0]);
        return false;
      case Op.TailCall:
        this.calls.tailCall(activation, operands);
        return false;
      default:
        activation.registers[instruction.target] = this.#compute(activation, operands);
        return true;
    }
  }

  #compute(activation: Activation, operands: Symbolic[]): Symbolic {
    const { emitter } = this;
    const { instruction, captured } = activation;
    switch (instruction.op) {
      case Op.Move:
        return operands[0];
      case Op.Capture:
        if (captured.form === "composite") return captured.parts[instruction.index];
        if (captured.form === "constant") return constant((captured.value as Tuple)[instruction.index]);
        return emitter.load(`${emitter.box(captured)}[${instruction.index}]`);
      case Op.Sibling:
        return this.calls.closureOf(instruction.code!, captured);
      case Op.Global:
        return this.#global(instruction.binding!);
      case Op.Tuple:
        emitter.allocate(recordBytes(operands.length));
        return emitter.composite("tuple", operands, instruction.layout);
      case Op.Closure:
        emitter.allocate(closureBytes(operands.length));
        return this.calls.closureOf(instruction.code!, emitter.composite("tuple", operands));
      case Op.Call:
        return this.calls.call(activation, operands);
      default:
        return translatePrimitive(emitter, activation, operands);
    }
  }

  /** Each plugin has its own constants, so they are looked up, but only once in a call of the generated function. */
  #global(binding: Binding): Symbolic {
    const { emitter } = this;
    const { output } = emitter;
    const name = this.#globals.get(binding) ?? emitter.newCell();
    this.#globals.set(binding, name);
    return emitter.once(`global ${name}`, () => {
      emitter.slowUnless(
        `${name} !== undefined || (${name} = recentConstant(m, ${output.refer(binding)}, ${
          placeOf(binding)
        })) !== undefined`,
      );
      return emitter.define(name);
    });
  }
}
