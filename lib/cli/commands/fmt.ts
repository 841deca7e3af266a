import { IrisError } from "../../../mod.ts";
import { findIrisFiles, foreignAmong, readBytes, writeFile } from "../../iris/tools/files.ts";
import { formatSaved } from "../../iris/tools/format/format.ts";
import { counted } from "../../iris/tools/messages.ts";
import type { Edition } from "../../iris/tools/workspace.ts";
import { UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { EDITION_FLAG, editionFrom } from "../loading-flags.ts";
import { printError } from "../report.ts";
import { stderr, stdout } from "../terminal.ts";

function formatStandardInput(check: boolean, edition: Edition): number {
  const { content, changed } = formatSaved("<stdin>", readBytes("-"), edition);
  if (!check) stdout.write(content);
  else if (changed) stdout.line("<stdin>");
  return check && changed ? 1 : 0;
}

export const command = defineCommand({
  operands: "[PATH…]",
  description: `Lays out .iris files in place, at 100 columns, and lists those that changed.
Only spaces and line ends change. A folder stands for the files under it, the default
is the current folder, and - reads standard input and writes standard output.`,
  flags: { check: { help: "Change nothing; exit 1 if a file would change" }, ...EDITION_FLAG },
  examples: ["iris fmt rules.iris", "iris fmt --check plugins"],
  run({ flags, operands }) {
    const edition = editionFrom(flags);
    if (operands.length === 1 && operands[0] === "-") return formatStandardInput(flags.check, edition);
    const files = findIrisFiles(operands.length > 0 ? operands : ["."]);
    if (files.length === 0) throw new UsageError("there is no .iris file to format");
    const foreign = foreignAmong(files);
    if (foreign) throw new UsageError(`${foreign} is not an .iris file`);

    let changedCount = 0;
    let failed = false;
    for (const file of files) {
      try {
        const { content, changed } = formatSaved(file, readBytes(file), edition);
        if (!changed) continue;
        if (!flags.check) writeFile(file, content);
        changedCount++;
        stdout.line(file);
      } catch (error) {
        if (!(error instanceof IrisError)) throw error;
        printError(error);
        failed = true;
      }
    }
    stderr.line(`${changedCount} of ${counted(files.length, "file")} ${flags.check ? "would change" : "changed"}`);
    return failed || (flags.check && changedCount > 0) ? 1 : 0;
  },
});
