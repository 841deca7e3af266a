// The REPL's own commands, which start with a colon.
import { IrisError } from "../../../mod.ts";
import { clip, counted, didYouMean } from "../../iris/tools/messages.ts";
import { type Session } from "../../iris/tools/repl/repl.ts";
import { columns } from "../terminal.ts";

const HELP = `Type an expression or a definition. The last value is called \`it\`.
An unfinished line goes on below, and a blank line ends the entry.
The entry \`edition 2\` chooses that edition for those that follow.
Tab completes, the arrow keys recall, and Ctrl-C stops an evaluation.

${
  columns([
    [":type EXPR", "Show a type, without evaluating anything"],
    [":load [FILE]", "Import a file; with no FILE, the last one again"],
    [":doc NAME", "Describe a primitive, or list a namespace"],
    [":help", "Show this"],
    [":quit", "Leave, as Ctrl-D does"],
  ])
}`;

export const DIRECTIVE_NAMES = ["type", "load", "doc", "help", "quit"] as const;

function required(operand: string, usage: string): string {
  if (operand === "") throw new IrisError("SyntaxError", `something is missing: ${usage}`);
  return operand;
}

export class Directives {
  hasQuit = false;
  #lastLoaded = "";

  constructor(private readonly session: Session) {}

  /** Gives the answer to print, if any. A name may be cut short, as in `:t`. */
  async run(line: string): Promise<string | undefined> {
    const [, word, operand] = /^:(\S*)\s*(.*)$/s.exec(line.trim())!;
    switch (word === "" || word === "?" ? "help" : DIRECTIVE_NAMES.find((name) => name.startsWith(word))) {
      case "type":
        return await this.session.typeOf(required(operand, ":type EXPR"));
      case "load":
        return await this.load(required(operand.replace(/^"(.*)"$/, "$1") || this.#lastLoaded, ":load FILE"));
      case "doc":
        return this.session.documentation(required(operand, ":doc NAME"));
      case "help":
        return HELP;
      case "quit":
        this.hasQuit = true;
        return undefined;
      default: {
        const remedy = didYouMean(`:${word}`, DIRECTIVE_NAMES.map((name) => `:${name}`)) || "; :help lists them";
        throw new IrisError("NameError", `there is no command :${clip(word)}${remedy}`);
      }
    }
  }

  async load(path: string): Promise<string> {
    // Noted first, so that a bare `:load` tries a file again once it is mended.
    this.#lastLoaded = path;
    const { alias, module } = await this.session.load(path);
    return `loaded ${path} as ${alias}: ${counted(module.bindings.length, "definition")}`;
  }
}
