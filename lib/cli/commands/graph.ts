import { IrisProgram } from "../../iris/guest/iris-program.ts";
import { dotOf, jsonOf } from "../../iris/reflect/draw.ts";
import { editableCopy } from "../../iris/reflect/editable-graph.ts";
import { bindingId } from "../../iris/reflect/identity.ts";
import { DEFAULT_LIMITS } from "../../sandbox/limits.ts";
import { Meter } from "../../sandbox/meter.ts";
import { onlyOperand, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { isSameFile, writeFile } from "../files.ts";
import { inspectingRuntime, moduleOf } from "../inspect.ts";
import { STORE_FLAG } from "../store-folder.ts";
import { stdout } from "../terminal.ts";

/** The size of a source bounds the work. */
const LIMITS = { ...DEFAULT_LIMITS, steps: Infinity, allocBytes: Infinity, timeMs: Infinity };

export const command = defineCommand({
  operands: "FILE",
  description: "Writes the graph of one IRIS definition, as Graphviz DOT or as JSON. Nothing runs.",
  flags: {
    entry: { value: "NAME", help: "The definition (default main, or else the last)" },
    format: { value: "NAME", help: "dot or json (default dot, or json for an output that ends in .json)" },
    output: { short: "o", value: "FILE", help: "Write to this file and not to standard output" },
    ...STORE_FLAG,
  },
  examples: ["iris graph rules.iris --entry total | dot -Tsvg > total.svg", "iris graph rules.iris --format json"],
  async run({ flags, operands }) {
    const path = onlyOperand(operands);
    const { output, format = output?.endsWith(".json") ? "json" : "dot" } = flags;
    if (format !== "dot" && format !== "json") throw new UsageError(`--format takes dot or json, not "${format}"`);
    if (output !== undefined && isSameFile(path, output)) throw new UsageError(`--output would overwrite ${path}`);
    await using runtime = inspectingRuntime(flags.store);
    const module = moduleOf(await runtime.loadFile(path));
    if (module === undefined) throw new UsageError(`${path} is not IRIS, so it has no graph`);
    const binding = new IrisProgram(module).bindingNamed(flags.entry);
    const graph = editableCopy(new Meter(LIMITS, undefined, false), binding.graph, binding.arity);
    const json = jsonOf(graph, binding.name, bindingId(binding));
    const text = format === "dot" ? dotOf(json) : `${JSON.stringify(json, undefined, 2)}\n`;
    if (output === undefined) stdout.write(text);
    else writeFile(output, text);
  },
});
