import { bindingId } from "../../iris/tools/graphs.ts";
import { moduleOf } from "../../runtime/tooling.ts";
import { UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { inspectingRuntime, LOADING_FLAGS } from "../loading-flags.ts";
import { stdout } from "../terminal.ts";

export const command = defineCommand({
  operands: "FILE…",
  description: `Prints the content address of each IRIS module, which covers its imports and ignores
comments and layout. It is what \`import #hash\` names and what a host pins.`,
  flags: { definitions: { help: "Also print the id of each definition's graph" }, ...LOADING_FLAGS },
  examples: ["iris hash rules.iris", "iris hash rules.iris --definitions"],
  async run({ flags, operands }) {
    if (operands.length === 0) throw new UsageError("FILE is missing");
    await using runtime = inspectingRuntime(flags);
    for (const path of operands) {
      const plugin = await runtime.loadFile(path);
      stdout.line(`${await plugin.hash()}  ${path}`);
      if (!flags.definitions) continue;
      for (const binding of moduleOf(plugin)!.bindings) stdout.line(`${bindingId(binding)}  ${path}:${binding.name}`);
    }
  },
});
