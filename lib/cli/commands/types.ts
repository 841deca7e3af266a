import { declarationsFor } from "../../iris/tools/declarations.ts";
import { isSameFile, writeFile } from "../../iris/tools/files.ts";
import { moduleOf } from "../../runtime/tooling.ts";
import { onlyOperand, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { inspectingRuntime, LOADING_FLAGS } from "../loading-flags.ts";
import { stdout } from "../terminal.ts";

export const command = defineCommand({
  operands: "FILE",
  description: `Writes TypeScript types for an IRIS plugin's exports and the host functions that it
declares. Cast the loaded plugin to TypedPlugin, and the compiler checks every call.`,
  flags: {
    output: { short: "o", value: "FILE", help: "Write to this file and not to standard output" },
    from: { value: "SPECIFIER", help: "What the host imports this package as (default iris-sandbox)" },
    "safe-ints": { help: "Declare Ints as number, though one beyond 2^53 still arrives as a bigint" },
    ...LOADING_FLAGS,
  },
  examples: ["iris types rules.iris -o rules.types.ts"],
  async run({ flags, operands }) {
    const path = onlyOperand(operands);
    if (flags.output !== undefined && isSameFile(path, flags.output)) {
      throw new UsageError("--output would overwrite the plugin");
    }
    await using runtime = inspectingRuntime(flags);
    const module = moduleOf(await runtime.loadFile(path));
    if (module === undefined) throw new UsageError(`${path} is not IRIS; import it from an .iris file, and name that`);
    const text = declarationsFor(module, { from: flags.from ?? "iris-sandbox", safeInts: flags["safe-ints"] });
    if (flags.output === undefined) stdout.write(text);
    else writeFile(flags.output, text);
  },
});
