// An image as AGC: little-endian 64-bit words.
import { Buffer } from "../../platform/node.ts";
import { asInt, type Int } from "../values.ts";
import { BUILT_IN_IDS, EVENT_TAG, HANDLER_TAG, MAGIC, STATEMENT_TAG, wordOf } from "./agc-tags.ts";
import { type Image, namesEvent, roleOf, storedSize, WORD_BYTES } from "./image.ts";

function bytesOf(words: readonly Int[]): Buffer {
  const bytes = Buffer.alloc(WORD_BYTES * words.length);
  words.forEach((word, index) => bytes.writeBigInt64LE(BigInt(word), WORD_BYTES * index));
  return bytes;
}

function storedText(text: string): Buffer {
  const length = Buffer.byteLength(text);
  const bytes = Buffer.alloc(storedSize(length));
  bytes.writeUInt32LE(length);
  bytes.write(text, WORD_BYTES);
  return bytes;
}

const idOf = (event: number): Int => BUILT_IN_IDS[event] ?? event - BUILT_IN_IDS.length;

export function writeAgc({ globals, events, blocks }: Image): Uint8Array {
  const memory = Buffer.concat(
    globals.map(({ value }) => typeof value === "string" ? storedText(value) : bytesOf([asInt(value)])),
  );
  const words: Int[] = [];
  events.slice(BUILT_IN_IDS.length).forEach(({ payload }, id) => words.push(wordOf(EVENT_TAG), id, payload));
  for (const { event, size, statements } of blocks) {
    words.push(wordOf(HANDLER_TAG), idOf(event), size);
    for (const { opcode, args, id, dependencies } of statements) {
      words.push(wordOf(STATEMENT_TAG), id, dependencies.length);
      for (const dependency of dependencies) words.push(dependency);
      words.push(wordOf(opcode.name));
      args.forEach((word, position) => words.push(namesEvent(roleOf(opcode, position)) ? idOf(word as number) : word));
    }
  }
  return new Uint8Array(Buffer.concat([bytesOf([wordOf(MAGIC), memory.length]), memory, bytesOf(words)]));
}
