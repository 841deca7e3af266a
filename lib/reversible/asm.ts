// What `iris asm` does. Both functions take source text or an image.
import { disassemble } from "./disassembler.ts";
import { imageOf, writeImage } from "./image.ts";
import { loadProgram } from "./load.ts";

export { isImage } from "./image.ts";

/** Checks a program and gives its binary image, which loads wherever the source would. */
export function assembleReversible(name: string, content: string | Uint8Array): Uint8Array {
  const bytes = writeImage(imageOf(loadProgram(name, content)));
  // Written out in full, a program can pass a limit that its source did not. Better to learn that now.
  loadProgram(name, bytes);
  return bytes;
}

/** A listing with each word beside its instruction. It is itself a source, and assembles to the same words. */
export function disassembleReversible(name: string, content: string | Uint8Array): string {
  return disassemble(name, imageOf(loadProgram(name, content)));
}
