import { isSameFile, writeFile } from "../../iris/tools/files.ts";
import { drawGraph } from "../../iris/tools/graphs.ts";
import { moduleOf } from "../../runtime/tooling.ts";
import { onlyOperand, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { inspectingRuntime, LOADING_FLAGS } from "../loading-flags.ts";
import { stdout } from "../terminal.ts";

export const command = defineCommand({
  operands: "FILE",
  description: "Writes the graph of one IRIS definition, as Graphviz DOT or as JSON. Nothing runs.",
  flags: {
    entry: { value: "NAME", help: "The definition (default main, or else the last)" },
    format: { value: "NAME", help: "dot or json (default dot, or json for an output that ends in .json)" },
    output: { short: "o", value: "FILE", help: "Write to this file and not to standard output" },
    ...LOADING_FLAGS,
  },
  examples: ["iris graph rules.iris --entry total | dot -Tsvg > total.svg", "iris graph rules.iris --format json"],
  async run({ flags, operands }) {
    const path = onlyOperand(operands);
    const { output, format = output?.endsWith(".json") ? "json" : "dot" } = flags;
    if (format !== "dot" && format !== "json") throw new UsageError(`--format takes dot or json, not "${format}"`);
    if (output !== undefined && isSameFile(path, output)) throw new UsageError(`--output would overwrite ${path}`);
    await using runtime = inspectingRuntime(flags);
    const module = moduleOf(await runtime.loadFile(path));
    if (module === undefined) throw new UsageError(`${path} is not IRIS, so it has no graph`);
    const text = drawGraph(module, flags.entry, format);
    if (output === undefined) stdout.write(text);
    else writeFile(output, text);
  },
});
