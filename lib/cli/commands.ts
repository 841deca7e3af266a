import type { Command } from "./command.ts";

interface CommandEntry {
  readonly summary: string;
  readonly load: () => Promise<{ command: Command }>;
}

/** Every command, in the order of the help. Each loads on first use. */
export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  run: { summary: "Run a program in the sandbox", load: () => import("./commands/run.ts") },
  fmt: { summary: "Lay out IRIS source", load: () => import("./commands/fmt.ts") },
  asm: { summary: "Assemble or disassemble Alan and reversible programs", load: () => import("./commands/asm.ts") },
};
