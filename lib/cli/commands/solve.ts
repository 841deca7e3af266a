import { readText } from "../../iris/tools/files.ts";
import { counted } from "../../iris/tools/messages.ts";
import { DEFAULT_GENERATIONS, editionOf, isFunctionName, solve } from "../../iris/tools/solve.ts";
import { onlyOperand, parseQuantity, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { EDITION_FLAG, editionFrom } from "../loading-flags.ts";
import { stderr, stdout } from "../terminal.ts";

function wholeNumber(flag: string, text: string | undefined, usual: number, least: number): number {
  const number = text === undefined ? usual : parseQuantity(flag, text, String(usual));
  if (Number.isSafeInteger(number) && number >= least) return number;
  throw new UsageError(`--${flag} takes a whole number from ${least}, not "${text}"`);
}

export const command = defineCommand({
  operands: "FILE",
  description: `Searches for a function that fits the file's \`-- test: INPUTS -> RESULT\` comments, and
prints it as IRIS source. If the best that it finds misses a case, it says so and exits 1.`,
  flags: {
    name: { value: "NAME", help: "What to call the function (default solution)" },
    generations: { value: "N", help: `How hard to try (default ${DEFAULT_GENERATIONS})` },
    seed: { value: "N", help: "Another seed breeds other candidates (default 0)" },
    ...EDITION_FLAG,
  },
  examples: ["iris solve cases.iris", "iris solve cases.iris --name area --generations 500 >> shapes.iris"],
  async run({ flags, operands }) {
    const { name = "solution" } = flags;
    const usual = editionFrom(flags);
    const generations = wholeNumber("generations", flags.generations, DEFAULT_GENERATIONS, 1);
    const seed = wholeNumber("seed", flags.seed, 0, 0);
    const source = readText(onlyOperand(operands));
    const edition = editionOf(source) ?? usual;
    if (!isFunctionName(name, edition)) {
      throw new UsageError(`--name takes a name that starts in lower case, not "${name}"`);
    }
    const { definition, cases, misses } = await solve(source, { name, generations, seed, edition });
    const verdict = `fits only ${cases - misses.length} of ${counted(cases, "case")}`;
    stdout.line(misses.length === 0 ? definition : `-- This ${verdict}.\n${definition}`);
    if (misses.length === 0) return 0;
    stderr.line([`The best function found ${verdict}:`, ...misses].join("\n  "));
    return 1;
  },
});
