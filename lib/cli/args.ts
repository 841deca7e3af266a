// The one place that imports an argument parser.
import { parseArgs } from "node:util";
import { didYouMean } from "../iris/tools/messages.ts";

/** The command line itself is wrong. The process exits with 2. */
export class UsageError extends Error {}

export interface Flag {
  readonly help: string;
  /** What to call its value in the help, such as `FILE`. A flag without one is a switch. */
  readonly value?: string;
  readonly repeatable?: boolean;
  readonly short?: string;
}

export type Flags = Readonly<Record<string, Flag>>;

export type FlagValues<F extends Flags> = {
  readonly [Name in keyof F]: F[Name] extends { repeatable: true } ? readonly string[]
    : F[Name] extends { value: string } ? string | undefined
    : boolean;
};

export interface CommandLine<F extends Flags> {
  readonly flags: FlagValues<F>;
  readonly operands: readonly string[];
}

// The parser would take -5 for a flag. No real argument can hold a NUL, so that marks one as an operand.
const hideNegative = (word: string): string => /^-\.?\d/.test(word) ? `\0${word}` : word;
const reveal = (word: string): string => word.startsWith("\0") ? word.slice(1) : word;

function unknownFlag(written: string, flags: Flags): UsageError {
  const dash = /^-[^-]/.test(written) ? "; put -- before arguments that start with a dash" : "";
  const names = Object.keys(flags).map((name) => `--${name}`);
  return new UsageError(`there is no option ${written}${didYouMean(written, names) || dash}`);
}

export function parseCommandLine<F extends Flags>(words: readonly string[], flags: F): CommandLine<F> {
  const options: Record<string, { type: "string" | "boolean"; short?: string }> = {};
  const values: Record<string, string[] | string | boolean | undefined> = {};
  for (const [name, { value, short, repeatable }] of Object.entries(flags)) {
    options[name] = { type: value ? "string" : "boolean", ...short && { short } };
    if (repeatable) values[name] = [];
    else if (!value) values[name] = false;
  }

  // Checked here and not by the parser, whose messages differ between hosts.
  const { tokens } = parseArgs({ args: words.map(hideNegative), options, strict: false, tokens: true });
  const operands: string[] = [];
  for (const token of tokens) {
    if (token.kind === "positional") operands.push(reveal(token.value));
    if (token.kind !== "option") continue;
    const { name, value } = token;
    if (!Object.hasOwn(flags, name)) throw unknownFlag(words[token.index].split("=")[0], flags);
    const flag = flags[name];
    if (!flag.value) {
      if (value !== undefined) throw new UsageError(`--${name} takes no value`);
      values[name] = true;
    } else if (!value || (!token.inlineValue && value.startsWith("--"))) {
      throw new UsageError(`--${name} needs a value: --${name} ${flag.value}`);
    } else if (flag.repeatable) {
      (values[name] as string[]).push(reveal(value));
    } else if (values[name] !== undefined) {
      throw new UsageError(`--${name} is given twice`);
    } else {
      values[name] = reveal(value);
    }
  }
  return { flags: values as FlagValues<F>, operands };
}

/** The operand of a command that takes exactly one. */
export function onlyOperand(operands: readonly string[], what = "FILE"): string {
  if (operands.length === 0) throw new UsageError(`${what} is missing`);
  if (operands.length > 1) throw new UsageError(`expected one ${what}, but "${operands[1]}" follows it`);
  return operands[0];
}

/** Reads a number, optionally followed by one of `units` (lower-case suffix to multiplier). */
export function parseQuantity(
  flag: string,
  text: string,
  examples: string,
  units: Readonly<Record<string, number>> = {},
): number {
  const [, digits, suffix] = /^(\d+(?:_\d+)*(?:\.\d+)?(?:e\+?\d+)?) ?([a-z]*)$/.exec(text.toLowerCase()) ?? [];
  if (digits === undefined || (suffix !== "" && !Object.hasOwn(units, suffix))) {
    throw new UsageError(`--${flag} takes a value such as ${examples}, not "${text}"`);
  }
  return Number(digits.replaceAll("_", "")) * (suffix === "" ? 1 : units[suffix]);
}
