import { UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";

export const command = defineCommand({
  operands: "",
  description: `Speaks the Debug Adapter Protocol on standard input and output. An editor starts it, and
names the program in its \`launch\` request.`,
  flags: {},
  examples: ["iris dap"],
  async run({ operands }) {
    if (operands.length > 0) throw new UsageError("it takes no operands; the editor names the program");
    const { Session } = await import("../dap/session.ts");
    new Session().serve();
    // The session ends the process.
    await new Promise(() => {});
  },
});
