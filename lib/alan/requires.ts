// The capabilities that a program may use, narrowed to their targets where those are globals.
import { hostNamedBy, ifClear, Needs } from "../sandbox/needs.ts";
import type { Stages } from "../sandbox/stages.ts";
import { type Instruction, NO_SLOT } from "./program.ts";

const LONGEST_TARGET = 4096;

const PATTERNS: Readonly<Record<string, (operand: string) => string | undefined>> = {
  HttpGet: hostNamedBy,
  HttpPost: hostNamedBy,
  TcpListen: (port) => port,
  Exec: (command) => command.split(" ")[0],
};

function patternOf(capability: string, { operands: [{ slot, constant }] }: Instruction): string | undefined {
  if (slot !== NO_SLOT || String(constant).length > LONGEST_TARGET) return undefined;
  return ifClear(capability, PATTERNS[capability]?.(String(constant)));
}

export function* requirementsOf(instructions: readonly Instruction[]): Stages<string[]> {
  const needs = new Needs();
  for (const instruction of instructions) {
    const name = instruction.opcode.capability;
    if (name === undefined) continue;
    needs.add(name, patternOf(name, instruction));
    yield;
  }
  return needs.rules();
}
