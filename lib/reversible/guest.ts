import type { Call } from "../sandbox/call.ts";
import { clip, IrisError } from "../sandbox/errors.ts";
import type { GuestExport, GuestLoader, GuestProgram } from "../sandbox/guest.ts";
import { didYouMean } from "../sandbox/suggest.ts";
import { Job } from "../sandbox/stages.ts";
import { loadingProgram } from "./assembler.ts";
import { execute } from "./execution.ts";
import type { ReversibleCallOptions } from "./options.ts";
import type { Program, Routine } from "./program.ts";
import { TypeWriter } from "./type-text.ts";
import type { Type } from "./types.ts";

/** Writing out a signature costs its size, and an importer asks for all of them. */
const LARGEST_DOCUMENTED_TYPE = 200;

const isCallable = ({ input, output }: Routine): boolean => !input.hasNegative && !output.hasNegative;

function checkedOptions({ reverse, trace, channels }: ReversibleCallOptions): ReversibleCallOptions {
  if (reverse !== undefined && typeof reverse !== "boolean") {
    throw new IrisError("TypeError", "the option `reverse` must be true or false");
  }
  if (trace !== undefined && typeof trace !== "function") {
    throw new IrisError("TypeError", "the option `trace` must be a function, which is given each step");
  }
  return { reverse, trace, channels };
}

class ReversibleProgram implements GuestProgram {
  /** Channels come with each call, so there is nothing to grant. */
  readonly requires: readonly string[] = [];
  readonly #entries: ReadonlyMap<string, Routine>;

  constructor(private readonly program: Program) {
    this.#entries = new Map(program.routines.slice(0, program.publicCount).map((routine) => [routine.name, routine]));
  }

  invoke(call: Call, name: string | undefined, args: readonly unknown[], options: object): unknown {
    const entry = name === undefined ? this.#entryPoint() : this.#named(name);
    if (!isCallable(entry)) {
      const cause = `\`${entry.name}\` has a negative type in its signature, and the host has no negative values`;
      throw this.#errorAt(entry, `${cause}; call it from a function that has none`);
    }
    if (args.length > 1) {
      const cause = `\`${entry.name}\` takes one argument, not ${args.length}`;
      throw this.#errorAt(entry, `${cause}; a pair or a list goes in as one array`);
    }
    return execute(call, this.program, entry, args[0], checkedOptions(options));
  }

  exports(): readonly GuestExport[] {
    return [...this.#entries.values()].filter(isCallable).flatMap((entry) => {
      const forwards = this.#export(entry.name, entry, false);
      const inverseName = `un_${entry.name}`;
      return this.#entries.has(inverseName) ? [forwards] : [forwards, this.#export(inverseName, entry, true)];
    });
  }

  #export(name: string, entry: Routine, reverse: boolean): GuestExport {
    const [from, to] = reverse ? [entry.output, entry.input] : [entry.input, entry.output];
    const writer = new TypeWriter(this.program.types);
    const brief = from.size + to.size <= LARGEST_DOCUMENTED_TYPE;
    const types = brief ? `, from ${writer.quoted(from)} to ${writer.quoted(to)}` : "";
    return {
      name,
      arity: 1,
      requires: [],
      type: `${this.#irisType(from)} -> ${this.#irisType(to)}`,
      doc: `Runs \`${entry.name}\` ${reverse ? "backwards" : "forwards"}${types}.`,
      invoke: (call, _scope, [argument]) => execute(call, this.program, entry, argument, { reverse, fromIris: true }),
    };
  }

  #irisType(type: Type): string {
    const { types } = this.program;
    if (type === types.nat || type === types.int) return "Int";
    if (type === types.bool) return "Bool";
    if (type === types.one) return "Unit";
    return type.kind === "product" || types.elementOf(type) ? "Tuple" : "Value";
  }

  #entryPoint(): Routine {
    const entry = this.#entries.size === 1 ? this.program.routines[0] : this.#entries.get("main");
    if (entry) return entry;
    throw new IrisError("NameError", `${this.program.source.name} has no \`main\`${this.#choices()}`);
  }

  #named(name: string): Routine {
    const entry = this.#entries.get(name);
    if (entry) return entry;
    const text = String(name);
    const remedy = text.startsWith("un_") && this.#entries.has(text.slice(3))
      ? `; call \`${text.slice(3)}\` with the option \`reverse\``
      : didYouMean(text, this.#entries.keys()) || this.#choices();
    throw new IrisError("NameError", `${this.program.source.name} has no function \`${clip(text)}\`${remedy}`);
  }

  #choices(): string {
    const names = [...this.#entries.keys()];
    return names.length === 0 ? "; it defines nothing" : `; name one of ${clip(names.join(", "), 200)}`;
  }

  #errorAt(entry: Routine, message: string): IrisError {
    const { source, sites } = this.program;
    return source.error("TypeError", message, sites[entry.start].offset, entry.name);
  }
}

export const loadReversible: GuestLoader = async ({ name, content }, { share }) =>
  new ReversibleProgram(await new Job(share).run(loadingProgram(name, content)));
