// Alan graphcode as the runtime sees it. To call a name is to emit that event; the value is the exit code.
import type { Call } from "../sandbox/call.ts";
import { clip, IrisError } from "../sandbox/errors.ts";
import { Scope } from "../sandbox/gate.ts";
import type { GuestExport, GuestLoader, GuestProgram } from "../sandbox/guest.ts";
import { didYouMean } from "../sandbox/suggest.ts";
import { Job } from "../sandbox/stages.ts";
import { START } from "./formats/image.ts";
import { readImage } from "./formats/read.ts";
import { fromHost } from "./host-values.ts";
import { link } from "./link.ts";
import { prepareOpcodes } from "./opcodes/opcode.ts";
import { instructionsOf, type Program } from "./program.ts";
import { requirementsOf } from "./requires.ts";
import { Scheduler } from "./scheduler.ts";
import { fault, isWord, type Value } from "./values.ts";

export const loadAlan: GuestLoader = async (source, { share }) => {
  const job = new Job(share);
  const image = await job.run(readImage(source));
  const program = await job.run(link(image));
  const instructions = instructionsOf(program);
  await prepareOpcodes(instructions.map(({ opcode }) => opcode));
  return new AlanGuest(program, await job.run(requirementsOf(instructions)));
};

class AlanGuest implements GuestProgram {
  /** The events that can be emitted from outside. */
  readonly #entries = new Map<string, number>();

  constructor(private readonly program: Program, readonly requires: readonly string[]) {
    program.events.forEach(({ name, handlers, isClosure }, index) => {
      if (handlers.length > 0 && !isClosure) this.#entries.set(name, index);
    });
  }

  invoke(call: Call, name = this.program.events[START].name, args: readonly unknown[]): unknown {
    const event = this.#entries.get(name);
    if (event === undefined) throw this.#noHandler(String(name));
    return this.#emit(call, Scope.UNRESTRICTED, event, args);
  }

  exports(): readonly GuestExport[] {
    return [...this.#entries].map(([name, event]) => ({
      name: event === START ? "start" : `emit_${name}`,
      arity: 1,
      requires: this.requires,
      type: `${this.program.events[event].payload === 0 ? "Unit" : "Value"} -> Int`,
      doc: `Emits the Alan event \`${name}\`, runs the program until it is idle and gives its exit code.`,
      marksFloats: true,
      invoke: (call, scope, args) => this.#emit(call, scope, event, args),
    }));
  }

  #emit(call: Call, scope: Scope, event: number, args: readonly unknown[]): number | Promise<number> {
    return new Scheduler(this.program, call, scope).complete(event, this.#payload(call, event, args));
  }

  #payload(call: Call, event: number, args: readonly unknown[]): Value {
    const { name, payload: size } = this.program.events[event];
    const quoted = `\`${clip(name)}\``;
    if (size === 0) {
      if (args.some((arg) => arg !== null && arg !== undefined)) throw fault(`the event ${quoted} takes no payload`);
      return 0;
    }
    if (args.length !== 1) {
      throw fault(`the event ${quoted} takes one payload, not ${args.length}; a record goes in as one array`);
    }
    const payload = fromHost(call, args[0], `the payload of ${quoted}`);
    if (isWord(payload) === (size > 0) || (args[0] ?? null) === null) return payload;
    throw fault(`the payload of ${quoted} must be ${size > 0 ? "a number or a boolean" : "a string or an array"}`);
  }

  #noHandler(name: string): IrisError {
    const names = [...this.#entries.keys()];
    const choices = names.length === 0 ? "" : `; it handles ${clip(names.join(", "), 200)}`;
    const cause = `${this.program.origin.name} has no handler for \`${clip(name)}\``;
    return new IrisError("NameError", `${cause}${didYouMean(name, names) || choices}`);
  }
}
