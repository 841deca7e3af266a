import { isSameFile, readBytes, writeFile } from "../../iris/tools/files.ts";
import { CONVERTERS, extensionOf } from "../../runtime/tooling.ts";
import { onlyOperand, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { stdout } from "../terminal.ts";

export const command = defineCommand({
  operands: "FILE",
  description: `Turns Alan text (.aga) into binary (.agc), and binary into text.
For a reversible program (.rev), lists each machine word beside its instruction.`,
  flags: { output: { value: "FILE", short: "o", help: "Write here, not to stdout" } },
  examples: ["iris asm hello.aga -o hello.agc", "iris asm hello.agc", "iris asm cipher.rev"],
  async run({ flags, operands }) {
    const file = onlyOperand(operands);
    const loadConverter = CONVERTERS[extensionOf(file)];
    if (!loadConverter) throw new UsageError(`${file} does not end in .aga, .agc or .rev`);
    if (flags.output && isSameFile(file, flags.output)) throw new UsageError(`--output would overwrite ${file}`);
    const result = (await loadConverter())(file, readBytes(file));
    if (flags.output) return writeFile(flags.output, result);
    if (typeof result !== "string" && stdout.isTerminal) {
      throw new UsageError(`the result is binary; name a file for it: -o ${file.slice(0, -4)}.agc`);
    }
    stdout.write(result);
  },
});
