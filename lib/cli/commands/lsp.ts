import { IrisError } from "../../../mod.ts";
import { messageOf } from "../../iris/tools/messages.ts";
import { UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { LOADING_FLAGS, loadingOptions } from "../loading-flags.ts";

export const command = defineCommand({
  operands: "",
  description: `Speaks the Language Server Protocol on standard input and output, for an editor to start.
It reads source and runs none of it.`,
  flags: {
    stdio: { help: "Use standard input and output, which is the only way" },
    clientProcessId: { value: "PID", help: "Exit when this process has ended" },
    ...LOADING_FLAGS,
  },
  examples: ["iris lsp --stdio", "iris lsp --stdio --edition 2"],
  async run({ flags, operands }) {
    if (operands.length > 0) throw new UsageError("it takes no operands; the editor sends the files");
    const options = loadingOptions(flags);
    const { serve } = await import("../lsp/server.ts").catch((cause) => {
      if (!messageOf(cause).includes("vscode-languageserver")) throw cause;
      const remedy = "install the package from a tarball, or add vscode-languageserver and its -textdocument";
      throw new IrisError("IoError", `this copy is not built, and lacks the server's libraries; ${remedy}`, { cause });
    });
    serve(options);
    // The connection ends the process.
    await new Promise(() => {});
  },
});
