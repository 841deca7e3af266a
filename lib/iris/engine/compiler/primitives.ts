// Uses of primitives. A template writes the common cases inline; the primitive's own body is the rest, and the reference.
import type { Primitive } from "../../graph/primitive.ts";
import type { Edition } from "../../syntax/tree.ts";
import { ANY } from "../../values/kinds.ts";
import { Op } from "../code/instruction.ts";
import type { Activation } from "./activation.ts";
import type { Emitter } from "./emitter.ts";
import type { FrameState } from "./exits.ts";
import { boxed, type Symbolic } from "./symbolic.ts";
import { arithmeticTemplates } from "./templates/arithmetic.ts";
import { bitwiseTemplates } from "./templates/bitwise.ts";
import { collectionTemplates } from "./templates/collections.ts";
import { comparisonTemplates } from "./templates/comparison.ts";
import { functionTemplates } from "./templates/functions.ts";
import { joiningTemplates } from "./templates/joining.ts";
import { nativeTemplates } from "./templates/native.ts";
import { sequenceTemplates } from "./templates/sequences.ts";
import { strictDataTemplates } from "./templates/strict-data.ts";
import { strictListTemplates } from "./templates/strict-lists.ts";
import { strictOperatorTemplates } from "./templates/strict-operators.ts";
import { strictTextTemplates } from "./templates/strict-text.ts";
import { structureTemplates } from "./templates/structure.ts";
import type { Template, Use } from "./templates/template.ts";

let templates: Readonly<Record<Edition, ReadonlyMap<string, Template>>> | undefined;

function gatherTemplates(): NonNullable<typeof templates> {
  const first = {
    ...arithmeticTemplates,
    ...bitwiseTemplates,
    ...comparisonTemplates,
    ...functionTemplates,
    ...joiningTemplates,
    ...nativeTemplates,
    ...sequenceTemplates,
    ...structureTemplates,
  };
  const data = strictDataTemplates(first);
  const second = {
    ...strictOperatorTemplates(first),
    ...data,
    ...collectionTemplates(data),
    ...strictListTemplates,
    ...strictTextTemplates,
    ...nativeTemplates,
  };
  return { 1: new Map(Object.entries(first)), 2: new Map(Object.entries(second)) };
}

function templateFor({ name, edition, opcode, effectTag, internal }: Primitive): Template | undefined {
  templates ??= gatherTemplates();
  // A host function may have any name.
  const isOurs = opcode !== undefined || effectTag !== undefined || internal || edition !== undefined;
  return isOurs ? templates[edition ?? 1].get(name) : undefined;
}

const catching = (statement: string, site: string): string =>
  `try { ${statement} } catch (thrown) { throw passing(thrown, ${site}); }`;

/** Evaluates something that may fail or suspend while `frames` wait for it. */
export function guardedCall(emitter: Emitter, expression: string, frames: readonly FrameState[]): Symbolic {
  emitter.settle();
  emitter.credit = undefined;
  if (frames.length === 0) return emitter.define(expression);
  const result = emitter.output.newVariable();
  emitter.output.line(catching(`${result} = ${expression};`, emitter.exits.addCall(frames)));
  return boxed(result);
}

function runBody(emitter: Emitter, activation: Activation, args: readonly Symbolic[], result: string): void {
  callInto(emitter, activation, activation.instruction.run, args.map((arg) => emitter.box(arg)), result);
}

function callInto(
  emitter: Emitter,
  activation: Activation,
  work: unknown,
  args: readonly string[],
  result: string,
): void {
  const { output, exits } = emitter;
  const { waits } = activation.instruction;
  const statement = `${result} = ${output.refer(work)}(${["m", ...args].join(", ")});`;
  const frames = activation.framesDuring();
  emitter.settle();
  emitter.credit = undefined;
  if (!waits) return output.line(catching(statement, exits.addTraceOnly(frames)));
  const suspend = `if (${result} instanceof Promise) throw new Suspension(${result});`;
  output.line(catching(`${statement} ${suspend}`, exits.add(frames)));
}

export function translatePrimitive(emitter: Emitter, activation: Activation, args: readonly Symbolic[]): Symbolic {
  const { output } = emitter;
  const { instruction, feedback } = activation;
  if (instruction.op === Op.Drive) {
    const list = args.map((arg) => emitter.box(arg)).join(", ");
    return guardedCall(
      emitter,
      `driveInInterpreter(m, s, ${output.refer(instruction.drive)}, [${list}])`,
      activation.framesDuring(),
    );
  }
  const use: Use = {
    emitter,
    args,
    feedback,
    run: instruction.run!,
    guess: (index) => emitter.guess(args[index], index === 0 ? feedback.first : feedback.second),
    shortcut(condition, expression, kinds = ANY, isFree = false) {
      const result = output.newVariable();
      emitter.settle();
      const { facts, credit } = emitter;
      output.line(`if (${condition}) ${result} = ${expression}; else {`);
      runBody(emitter, activation, args, result);
      output.line("}");
      emitter.facts = facts;
      if (isFree) emitter.credit = credit;
      return boxed(result, kinds);
    },
    direct(work, names, kinds = ANY) {
      const result = output.newVariable();
      callInto(emitter, activation, work, names, result);
      return boxed(result, kinds);
    },
  };
  const inline = templateFor(instruction.primitive!)?.(use);
  if (inline !== undefined) return inline;
  const result = output.newVariable();
  runBody(emitter, activation, args, result);
  return boxed(result);
}
