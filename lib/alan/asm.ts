// What `iris asm` does. Only a program that would load is converted.
import { atOnce } from "../sandbox/stages.ts";
import { writeAga } from "./formats/aga-writer.ts";
import { readAgc } from "./formats/agc-reader.ts";
import { writeAgc } from "./formats/agc-writer.ts";
import { errorAt, type Image, roleOf } from "./formats/image.ts";
import { readImage } from "./formats/read.ts";
import { link } from "./link.ts";

function checkedImage(name: string, content: string | Uint8Array): Image {
  const image = atOnce(readImage({ name, content }));
  atOnce(link(image));
  return image;
}

/** AGC leaves a global's type to be told from its uses, which in rare cases would give another program. */
function checkGlobalsSurvive({ origin, globals, blocks }: Image, binary: Uint8Array): void {
  const used = new Set(
    blocks.flatMap(({ statements }) => statements).flatMap(({ opcode, args }) =>
      args.filter((_, position) => roleOf(opcode, position) === "input")
    ),
  );
  const reread = new Map(atOnce(readAgc(origin.name, binary)).globals.map(({ address, value }) => [address, value]));
  for (const { address, value, at } of globals) {
    const isText = typeof value === "string";
    if (!used.has(address) || value === "" || value === 0 || isText === (typeof reread.get(address) === "string")) {
      continue;
    }
    const cause = `AGC could not show that @${address} is ${isText ? "a string" : "a number"}`;
    throw errorAt(origin, "TypeError", `${cause}; pass it through \`${isText ? "copystr" : "copyi64"}\` once`, at);
  }
}

export function assembleAlan(name: string, content: string | Uint8Array): Uint8Array {
  const image = checkedImage(name, content);
  const binary = writeAgc(image);
  checkGlobalsSurvive(image, binary);
  return binary;
}

export function disassembleAlan(name: string, content: string | Uint8Array): string {
  return writeAga(checkedImage(name, content));
}
