// What `iris asm` does.
import { disassemble } from "./disassembler.ts";
import { loadProgram } from "./load.ts";

/** A listing with each word beside its instruction. It is itself a source, and assembles to the same words. */
export function disassembleReversible(name: string, content: string | Uint8Array): string {
  return disassemble(loadProgram(name, content));
}
