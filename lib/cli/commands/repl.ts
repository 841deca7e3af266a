import manifest from "../../../package.json" with { type: "json" };
import { defineCommand } from "../command.ts";
import { Repl } from "../repl/repl.ts";
import { runtimeOptions, SANDBOX_FLAGS } from "../sandbox-flags.ts";

export const command = defineCommand({
  operands: "[FILE…]",
  description: `Reads IRIS expressions and definitions, and prints each value. Any FILE is loaded first.
Type :help for the commands. Grants and limits are those of \`iris run\`, for each entry.
From a pipe it prints only the values, and exits 1 if an entry failed.`,
  flags: SANDBOX_FLAGS,
  examples: ["iris repl rules.iris", "echo 'fold 0 (+) 101' | iris repl"],
  async run({ flags, operands }) {
    await using repl = new Repl(runtimeOptions(flags));
    return await repl.run(`iris ${manifest.version}. Type :help for help, and Ctrl-D to leave.`, operands);
  },
});
