import { decodeSource } from "../sandbox/decode.ts";
import { IrisError } from "../sandbox/errors.ts";
import { SourceFile } from "../sandbox/source.ts";
import { assemble } from "./assembler.ts";
import { disassemble } from "./disassembler.ts";
import { damaged, imageOf, isImage, readImage, writeImage } from "./image.ts";
import type { Program } from "./program.ts";

/** The machine trusts its words, so an image is accepted only if its own listing assembles to the same bytes. */
function loadImage(name: string, bytes: Uint8Array): Program {
  const image = readImage(name, bytes);
  const listing = new SourceFile(name, disassemble(name, image));
  let program: Program;
  try {
    program = { ...assemble(listing), publicCount: image.publicCount };
  } catch (thrown) {
    throw thrown instanceof IrisError ? damaged(name, thrown.message) : thrown;
  }
  const expected = writeImage(imageOf(program));
  if (expected.length === bytes.length && expected.every((byte, index) => byte === bytes[index])) return program;
  throw damaged(name, "its words do not agree with its types");
}

/** Takes source text or an image. */
export function loadProgram(name: string, content: string | Uint8Array): Program {
  return isImage(content) ? loadImage(name, content) : assemble(decodeSource(name, content));
}
