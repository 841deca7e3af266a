// The binary form of a program. Numbers are unsigned, 32 bits and little-endian; a text is its length and its bytes.
//
//   image    = magic version publicCount count function… count text…      the texts are the constants
//   function = name signature count word… count text…                     the texts annotate each FOLD and EXPN
import { IrisError } from "../sandbox/errors.ts";
import { MAX_LISTING_LENGTH, MAX_WORDS, tooLarge } from "./limits.ts";
import { operandType, type Program } from "./program.ts";
import { TypeWriter } from "./type-text.ts";
import type { Type } from "./types.ts";
import { familyOf, Op, opcodeOf } from "./words.ts";

/** The first byte begins no UTF-8 text, so no source is taken for an image. */
const MAGIC = [0x89, 0x52, 0x45, 0x56];
const VERSION = 1;

export interface ImageFunction {
  readonly name: string;
  readonly signature: string;
  readonly words: readonly number[];
  readonly annotations: readonly string[];
}

export interface Image {
  readonly publicCount: number;
  readonly functions: readonly ImageFunction[];
  readonly constants: readonly string[];
}

export function isImage(content: string | Uint8Array): content is Uint8Array {
  return typeof content !== "string" && MAGIC.every((byte, index) => content[index] === byte);
}

export function isAnnotated(word: number): boolean {
  const family = familyOf(opcodeOf(word));
  return family === Op.FOLD || family === Op.EXPN;
}

export function damaged(name: string, cause: string, code: "SyntaxError" | "ERRCXT" = "SyntaxError"): IrisError {
  return new IrisError(code, `the image ${name} is damaged: ${cause}; assemble it again from its source`);
}

export function listingTooLong(name: string): IrisError {
  return tooLarge(`${name} has too many characters when written out in full`, MAX_LISTING_LENGTH, "split it");
}

export function imageOf({ source, types, code, sites, routines, publicCount, constants }: Program): Image {
  const writer = new TypeWriter(types);
  let length = 0;
  const write = (type: Type, form: "full" | "atom"): string => {
    const text = writer[form](type);
    length += text.length;
    if (length > MAX_LISTING_LENGTH) throw listingTooLong(source.name);
    return text;
  };
  const functions = routines.map(({ label, input, output, start, end }) => {
    const words = Array.from(code.subarray(start, end + 1), (word) => word >>> 0);
    const annotations = words.flatMap((word, index) =>
      isAnnotated(word) ? [write(operandType(opcodeOf(word), sites[start + index]), "atom")] : []
    );
    return { name: label, signature: `${write(input, "full")} <-> ${write(output, "full")}`, words, annotations };
  });
  return { publicCount, functions, constants: constants.map((constant) => constant.text) };
}

export function writeImage({ publicCount, functions, constants }: Image): Uint8Array {
  const counted = <T>(items: readonly T[]): (T | number)[] => [items.length, ...items];
  const fields = [
    VERSION,
    publicCount,
    functions.length,
    ...functions.flatMap((f) => [f.name, f.signature, ...counted(f.words), ...counted(f.annotations)]),
    ...counted(constants),
  ];
  // Every text is ASCII, so its length is its size.
  const sizeOf = (field: string | number): number => typeof field === "string" ? 4 + field.length : 4;
  const bytes = new Uint8Array(fields.reduce<number>((size, field) => size + sizeOf(field), MAGIC.length));
  const view = new DataView(bytes.buffer);
  const encoder = new TextEncoder();
  bytes.set(MAGIC);
  let offset = MAGIC.length;
  for (const field of fields) {
    view.setUint32(offset, typeof field === "string" ? field.length : field, true);
    if (typeof field === "string") encoder.encodeInto(field, bytes.subarray(offset + 4));
    offset += sizeOf(field);
  }
  return bytes;
}

/** Reads the tables. Nothing here says that the words make sense. */
export function readImage(name: string, bytes: Uint8Array): Image {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const decoder = new TextDecoder();
  let offset = MAGIC.length;
  let entries = 0;
  const take = (size: number): number => {
    if (size > bytes.length - offset) throw damaged(name, "it is cut short");
    offset += size;
    return offset - size;
  };
  const number = (): number => view.getUint32(take(4), true);
  const text = (): string => decoder.decode(bytes.subarray(take(number()), offset));
  const list = <T>(item: () => T): T[] => {
    const length = number();
    // A word brings at most one annotation or constant with it, and a function has two words or more.
    entries += length;
    if (entries > 2 * MAX_WORDS) throw damaged(name, "its tables are larger than those of any program");
    return Array.from({ length }, item);
  };

  const version = number();
  if (version !== VERSION) {
    const cause = `${name} is an image of version ${version}, and this release reads version ${VERSION}`;
    throw new IrisError("SyntaxError", `${cause}; assemble it again from its source`);
  }
  const publicCount = number();
  const functions = list(() => ({ name: text(), signature: text(), words: list(number), annotations: list(text) }));
  const constants = list(text);
  if (offset < bytes.length) throw damaged(name, "it goes on after its end");
  if (publicCount > functions.length) throw damaged(name, "it offers more functions than it has");
  return { publicCount, functions, constants };
}
