// `spawn` gives its result before the guest goes on, so one alone has nothing to run beside. Several in a row do: they
// become one instruction, whose Programs workers may share, and then one for each that takes its result or its error.
import type { Run } from "../../graph/primitive.ts";
import type { Value } from "../../values/value.ts";
import { Instruction, Op } from "./instruction.ts";

const LARGEST_GROUP = 128;

/** What came of several spawns in a row. Only `takeOutcome` ever sees it. */
export class Outcomes {
  results: readonly Value[] = [];
  /** Of the first that has no result. */
  error: unknown = undefined;
}

/** An error is raised here, so that its trace names the `spawn` that it belongs to. */
function takeOutcome(index: number): Run {
  return (_call, value) => {
    const { results, error } = value as unknown as Outcomes;
    if (index >= results.length) throw error;
    return results[index];
  };
}

export const isSpawn = ({ op, primitive }: Instruction): boolean =>
  op === Op.Drive && primitive!.name === "spawn" && primitive!.opcode !== undefined;

const isJump = ({ op }: Instruction): boolean => op === Op.Jump || op === Op.JumpUnless;

/** The spawns from `start` on that need nothing of each other, with the loads of captured values among them. */
function stretchAt(instructions: readonly Instruction[], start: number, landings: ReadonlySet<number>): Instruction[] {
  const stretch = [instructions[start]];
  if (!isSpawn(stretch[0])) return stretch;
  const results = new Set([stretch[0].target]);
  for (let pc = start + 1; pc < instructions.length && !landings.has(pc) && results.size < LARGEST_GROUP; pc++) {
    const next = instructions[pc];
    if (isSpawn(next) && !results.has(next.operands[0])) results.add(next.target);
    else if (next.op !== Op.Capture) break;
    stretch.push(next);
  }
  return stretch;
}

function grouped(stretch: readonly Instruction[], outcomes: number): readonly Instruction[] {
  const spawns = stretch.filter(isSpawn);
  if (spawns.length < 2) return stretch;
  const [{ primitive, drive, at }] = spawns;
  const all = new Instruction(Op.Drive, spawns.map(({ operands }) => operands[0]), at);
  Object.assign(all, { target: outcomes, primitive, drive });
  const takes = spawns.map(({ target, at }, index) =>
    Object.assign(new Instruction(Op.Run, [outcomes], at), { target, primitive, run: takeOutcome(index) })
  );
  return [...stretch.filter((instruction) => !isSpawn(instruction)), all, ...takes];
}

/** `spare` is a register that the instructions do not use. */
export function groupSpawns(instructions: readonly Instruction[], spare: number): Instruction[] {
  const jumps = instructions.filter(isJump);
  const landings = new Set(jumps.map(({ index }) => index));
  const moved = new Map<number, number>();
  const result: Instruction[] = [];
  for (let pc = 0; pc < instructions.length;) {
    const stretch = stretchAt(instructions, pc, landings);
    moved.set(pc, result.length);
    for (const instruction of grouped(stretch, spare)) result.push(instruction);
    pc += stretch.length;
  }
  for (const jump of jumps) jump.index = moved.get(jump.index) ?? result.length;
  return result;
}
