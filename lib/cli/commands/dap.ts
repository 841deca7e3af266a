import { IrisError } from "../../../mod.ts";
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
    await import("@vscode/debugadapter").catch((cause) => {
      const message = "this copy of the package was not built, and lacks the debugger's library";
      throw new IrisError("HostError", `${message}; install @vscode/debugadapter beside it`, { cause });
    });
    const { Session } = await import("../dap/session.ts");
    new Session().serve();
    // The session ends the process.
    await new Promise(() => {});
  },
});
