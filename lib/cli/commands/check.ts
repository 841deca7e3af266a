import type { Finding } from "../../../mod.ts";
import { checkFiles } from "../../iris/tools/check-file.ts";
import { findIrisFiles } from "../../iris/tools/files.ts";
import { counted } from "../../iris/tools/messages.ts";
import { workspaceOf } from "../../runtime/tooling.ts";
import { UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { editionFrom, inspectingRuntime, LOADING_FLAGS } from "../loading-flags.ts";
import { formatDiagnostic } from "../report.ts";
import { stdout } from "../terminal.ts";

const JSON_VERSION = 1;

function print(finding: Finding): void {
  const { file, line, column, sourceLine } = finding;
  const trace = [{ function: "", file, line, column }];
  stdout.line(
    `${formatDiagnostic({ ...finding, trace, sourceLine: line > 0 ? sourceLine : undefined }, stdout.style)}\n`,
  );
}

export const command = defineCommand({
  operands: "[PATH…]",
  description: `Checks names, types, matches, contracts and costs, and performs no effect.
An error is something that fails when it runs, and exits 1. A warning may fail, or
contradicts an annotation. A folder stands for the .iris files under it, and the
default is the current folder. A file in another language is checked by loading it.`,
  flags: {
    strict: { help: "Exit 1 for warnings too" },
    quiet: { short: "q", help: "Show only what makes the check fail" },
    json: { help: "Print the findings as one JSON object" },
    ...LOADING_FLAGS,
  },
  examples: ["iris check rules.iris", "iris check --strict plugins", "iris check --json rules.iris"],
  async run({ flags, operands }) {
    const files = findIrisFiles(operands.length > 0 ? operands : ["."]);
    if (files.length === 0) throw new UsageError("there is no .iris file to check");
    await using runtime = inspectingRuntime(flags);
    const all = await checkFiles(workspaceOf(runtime, editionFrom(flags)), files);
    const fails = ({ severity }: Finding): boolean => severity === "error" || (flags.strict && severity === "warning");
    const ok = !all.some(fails);
    const findings = flags.quiet ? all.filter(fails) : all;
    if (flags.json) {
      stdout.line(JSON.stringify({ version: JSON_VERSION, ok, findings }, undefined, 2));
    } else {
      findings.forEach(print);
      const count = (wanted: string): string =>
        counted(all.filter(({ severity }) => severity === wanted).length, wanted);
      stdout.line(`${count("error")}, ${count("warning")} in ${counted(files.length, "file")}`);
    }
    return ok ? 0 : 1;
  },
});
