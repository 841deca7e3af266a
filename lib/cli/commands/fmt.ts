import { formatModule } from "../../iris/format/format.ts";
import { decodeSource } from "../../sandbox/decode.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { extensionOf } from "../../runtime/languages.ts";
import { UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { findIrisFiles, readBytes, writeFile } from "../files.ts";
import { printError } from "../report.ts";
import { counted, stderr, stdout } from "../terminal.ts";

/** Decoding drops a `#!` line and carriage returns; a file that had them gets them back. */
function reformat(name: string, bytes: Uint8Array): { text: string; changed: boolean } {
  const before = new TextDecoder().decode(bytes);
  const shebang = /^#!.*/.exec(before)?.[0];
  let text = formatModule(decodeSource(name, bytes));
  if (shebang) text = `${shebang}\n${text}`;
  if (before[before.indexOf("\n") - 1] === "\r") text = text.replaceAll("\n", "\r\n");
  return { text, changed: text !== before };
}

function formatStandardInput(check: boolean): number {
  const { text, changed } = reformat("<stdin>", readBytes("-"));
  if (!check) stdout.write(text);
  else if (changed) stdout.line("<stdin>");
  return check && changed ? 1 : 0;
}

export const command = defineCommand({
  operands: "[PATH…]",
  description: `Lays out .iris files in place, at 100 columns, and lists those that changed.
Only spaces and line ends change. A folder stands for the files under it, the default
is the current folder, and - reads standard input and writes standard output.`,
  flags: { check: { help: "Change nothing; exit 1 if a file would change" } },
  examples: ["iris fmt rules.iris", "iris fmt --check plugins"],
  run({ flags, operands }) {
    if (operands.length === 1 && operands[0] === "-") return formatStandardInput(flags.check);
    const files = findIrisFiles(operands.length > 0 ? operands : ["."]);
    if (files.length === 0) throw new UsageError("there is no .iris file to format");
    const foreign = files.find((file) => ![".iris", ""].includes(extensionOf(file)));
    if (foreign) throw new UsageError(`${foreign} is not an .iris file`);

    let changedCount = 0;
    let failed = false;
    for (const file of files) {
      try {
        const { text, changed } = reformat(file, readBytes(file));
        if (!changed) continue;
        if (!flags.check) writeFile(file, text);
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
