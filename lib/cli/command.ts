import { type CommandLine, type Flags, parseCommandLine } from "./args.ts";
import { columns, stdout } from "./terminal.ts";

export interface CommandDefinition<F extends Flags> {
  /** What follows `iris NAME` on the usage line, such as `FILE [ARG…]`. */
  readonly operands: string;
  /** A few lines for the help, wrapped by hand. */
  readonly description: string;
  readonly flags: F;
  /** Whole command lines. */
  readonly examples: readonly [string, ...string[]];
  /** Gives the exit code; nothing means 0. A thrown IrisError is printed and exits 1, a UsageError 2. */
  run(line: CommandLine<F>): Promise<number | void> | number | void;
}

/** Runs a command on the words that follow its name, and gives the exit code. */
export type Command = (name: string, words: readonly string[]) => Promise<number>;

const HELP_FLAG = { help: { short: "h", help: "Show this help" } } as const;

function helpText(name: string, definition: CommandDefinition<Flags>): string {
  const { bold } = stdout.style;
  const rows = Object.entries<Flags[string]>({ ...definition.flags, ...HELP_FLAG }).map(([name, flag]) => {
    const spelling = [flag.short && `-${flag.short},`, `--${name}`, flag.value].filter(Boolean).join(" ");
    return [spelling, flag.repeatable ? `${flag.help} (repeatable)` : flag.help] as const;
  });
  return [
    `${bold("Usage:")} ${["iris", name, definition.operands, "[OPTIONS]"].filter(Boolean).join(" ")}`,
    definition.description,
    `${bold("Options:")}\n${columns(rows)}`,
    `${bold("Examples:")}\n${definition.examples.map((example) => `  ${example}`).join("\n")}`,
  ].join("\n\n");
}

export function defineCommand<const F extends Flags>(definition: CommandDefinition<F>): Command {
  return async (name, words) => {
    const line = parseCommandLine(words, { ...definition.flags, ...HELP_FLAG });
    if (!line.flags.help) return await definition.run(line as CommandLine<F>) ?? 0;
    stdout.line(helpText(name, definition));
    return 0;
  };
}
