import { Buffer } from "node:buffer";
import { formatModule } from "../../iris/tools/format/format.ts";
import { decodeSource } from "../../sandbox/decode.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { extensionOf } from "../../runtime/link/languages.ts";
import { UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { findIrisFiles, readBytes, writeFile } from "../files.ts";
import { printError } from "../report.ts";
import { counted, stderr, stdout } from "../terminal.ts";

/** Of bytes that are known to decode. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0 || first === 0xfe) return "utf-16be";
  return first === 0xff || second === 0 ? "utf-16le" : "utf-8";
}

function encoded(text: string, encoding: string): Uint8Array {
  const bytes = Buffer.from(text, encoding === "utf-8" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

/** Decoding drops a byte-order mark, a `#!` line and carriage returns; a file keeps those, and its encoding. */
function reformat(name: string, bytes: Uint8Array): { content: Uint8Array; changed: boolean } {
  let text = formatModule(decodeSource(name, bytes));
  const encoding = encodingOf(bytes);
  const before = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  const [, mark, shebang] = /^(\uFEFF?)(#!.*)?/.exec(before)!;
  if (shebang) text = `${shebang}\n${text}`;
  if (before[before.indexOf("\n") - 1] === "\r") text = text.replaceAll("\n", "\r\n");
  return { content: encoded(mark + text, encoding), changed: mark + text !== before };
}

function formatStandardInput(check: boolean): number {
  const { content, changed } = reformat("<stdin>", readBytes("-"));
  if (!check) stdout.write(content);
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
        const { content, changed } = reformat(file, readBytes(file));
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
