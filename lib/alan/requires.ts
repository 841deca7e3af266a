// The capabilities that a program may use, narrowed to their targets where those are globals.
import { IrisError } from "../sandbox/errors.ts";
import { formatRule, makeRule } from "../sandbox/manifest.ts";
import { hostOfUrl } from "../sandbox/patterns/hosts.ts";
import { type Instruction, NO_SLOT } from "./program.ts";

const LONGEST_TARGET = 4096;

function hostOf(text: string): string | undefined {
  const url = URL.parse(text);
  return url?.hostname ? hostOfUrl(url) : undefined;
}

const PATTERNS: Readonly<Record<string, (operand: string) => string | undefined>> = {
  HttpGet: hostOf,
  HttpPost: hostOf,
  TcpListen: (port) => port,
  Exec: (command) => command.split(" ")[0],
};

function patternOf(capability: string, { operands: [{ slot, constant }] }: Instruction): string | undefined {
  if (slot !== NO_SLOT || String(constant).length > LONGEST_TARGET) return undefined;
  try {
    return makeRule(capability, PATTERNS[capability]?.(String(constant))).pattern;
  } catch (error) {
    if (error instanceof IrisError) return undefined;
    throw error;
  }
}

export function requirementsOf(instructions: readonly Instruction[]): string[] {
  const rules = instructions.flatMap((instruction) => {
    const name = instruction.opcode.capability;
    return name === undefined ? [] : { name, pattern: patternOf(name, instruction) };
  });
  // A bare rule for hosts does not cover private addresses, so those stay named.
  const coveringAll = rules.filter(({ name, pattern }) => pattern === undefined && PATTERNS[name] !== hostOf);
  const unnarrowed = new Set(coveringAll.map(({ name }) => name));
  return [...new Set(rules.map((rule) => unnarrowed.has(rule.name) ? rule.name : formatRule(rule)))].sort();
}
