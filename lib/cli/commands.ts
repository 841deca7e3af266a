import type { Command } from "./command.ts";

interface CommandEntry {
  readonly summary: string;
  readonly load: () => Promise<{ command: Command }>;
}

/** Every command, in the order of the help. Each loads on first use. */
export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  run: { summary: "Run a program in the sandbox", load: () => import("./commands/run.ts") },
  resume: { summary: "Go on with a paused call", load: () => import("./commands/resume.ts") },
  test: { summary: "Run the tests in files and folders", load: () => import("./commands/test.ts") },
  repl: { summary: "Try IRIS one entry at a time", load: () => import("./commands/repl.ts") },
  dap: { summary: "Serve a debugger to an editor", load: () => import("./commands/dap.ts") },
  check: { summary: "Find faults without running a program", load: () => import("./commands/check.ts") },
  caps: { summary: "List what a program may use", load: () => import("./commands/caps.ts") },
  types: { summary: "Write TypeScript types for a plugin", load: () => import("./commands/types.ts") },
  fmt: { summary: "Lay out IRIS source", load: () => import("./commands/fmt.ts") },
  lsp: { summary: "Serve the language to an editor", load: () => import("./commands/lsp.ts") },
  graph: { summary: "Draw the graph of a definition", load: () => import("./commands/graph.ts") },
  hash: { summary: "Print the content address of a module", load: () => import("./commands/hash.ts") },
  store: { summary: "Add modules to a fragment store", load: () => import("./commands/store.ts") },
  solve: { summary: "Find a function that fits some cases", load: () => import("./commands/solve.ts") },
  asm: { summary: "Assemble or disassemble Alan and reversible programs", load: () => import("./commands/asm.ts") },
};
