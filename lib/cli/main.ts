// The `iris` command.
import process from "node:process";
import manifest from "../../package.json" with { type: "json" };
import { didYouMean } from "../iris/tools/messages.ts";
import { UsageError } from "./args.ts";
import { COMMANDS } from "./commands.ts";
import { printable, printError } from "./report.ts";
import { columns, stderr, stdout, type Style } from "./terminal.ts";

function overview({ bold }: Style): string {
  return [
    `${bold("Usage:")} iris COMMAND [OPTIONS]`,
    "Runs IRIS, Ivy, Alan and reversible programs in a sandbox.",
    `${bold("Commands:")}\n${columns(Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]))}`,
    `${bold("Example:")}\n  iris run rules.iris 3 --entry total`,
    "`iris COMMAND --help` explains a command, and `iris --version` gives the version.",
  ].join("\n\n");
}

async function dispatch([name, ...words]: readonly string[]): Promise<number> {
  if (name === undefined) {
    stderr.line(overview(stderr.style));
    return 2;
  }
  if (Object.hasOwn(COMMANDS, name)) return await (await COMMANDS[name].load()).command(name, words);
  if (name === "help" && words.length > 0) return await dispatch([words[0], "--help"]);
  if (["help", "--help", "-h"].includes(name)) {
    stdout.line(overview(stdout.style));
  } else if (["--version", "-V", "-v"].includes(name)) {
    stdout.line(`iris ${manifest.version}`);
  } else {
    const remedy = /\.\w+$/.test(name) ? `; to run it, use \`iris run ${name}\`` : "";
    throw new UsageError(`there is no command "${name}"${didYouMean(name, Object.keys(COMMANDS)) || remedy}`);
  }
  return 0;
}

async function main(words: readonly string[]): Promise<number> {
  try {
    return await dispatch(words);
  } catch (error) {
    if (!(error instanceof UsageError)) {
      printError(error);
      return 1;
    }
    const help = Object.hasOwn(COMMANDS, words[0]) ? `iris ${words[0]} --help` : "iris --help";
    stderr.line(`${stderr.style.bold(stderr.style.red("error"))}: ${printable(error.message)}\nSee \`${help}\`.`);
    return 2;
  }
}

// All output is written by now. Exiting outright also ends a read of standard input that a stopped guest left pending.
// `main` fails only if stderr cannot take the report of an error, and then the status has to say it all.
process.exit(await main(process.argv.slice(2)).catch(() => 1));
