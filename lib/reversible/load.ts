import { decodeSource } from "../sandbox/decode.ts";
import { assemble } from "./assembler.ts";
import type { Program } from "./program.ts";

export function loadProgram(name: string, content: string | Uint8Array): Program {
  return assemble(decodeSource(name, content));
}
