// AGC does not say which of its globals are strings. The statements that use them do, nearly always.
import { viewOf } from "../../platform/bytes.ts";
import { endsStage, type Stages } from "../../sandbox/stages.ts";
import { decodeExactly } from "../../sandbox/utf8.ts";
import type { Kind } from "../opcodes/kinds.ts";
import { type Int, wrap } from "../values.ts";
import {
  errorAt,
  type Global,
  type Image,
  inputKind,
  type PartCounter,
  roleOf,
  storedSize,
  WORD_BYTES,
} from "./image.ts";

type Code = Omit<Image, "globals">;

/** Control characters other than tab, line feed, carriage return and escape. */
const isUnlikeText = (byte: number): boolean => byte < 0x20 && ![0x09, 0x0a, 0x0d, 0x1b].includes(byte);

/** The addresses that are mentioned at all, and those that are read as one sort of value. */
function* usesOf(
  { events, blocks }: Code,
  wordAt: (address: Int) => Int | undefined,
): Stages<Record<Kind<unknown>["holds"], Set<Int>>> {
  const uses = { either: new Set<Int>(), fixed: new Set<Int>(), variable: new Set<Int>() };
  for (const [index, statement] of blocks.flatMap((block) => block.statements).entries()) {
    if (endsStage(index)) yield;
    statement.args.forEach((address, position) => {
      if (wordAt(address) === undefined || roleOf(statement.opcode, position) === "literal") return;
      uses.either.add(address);
      uses[inputKind(statement, position, events, wordAt)?.holds ?? "either"].add(address);
    });
  }
  return uses;
}

/** `start` is where `memory` lies in the file. */
export function* splitGlobals(memory: Uint8Array, start: number, code: Code, parts: PartCounter): Stages<Global[]> {
  const view = viewOf(memory);
  const wordAt = (address: Int): Int | undefined => {
    const offset = -Number(address) - 1;
    const isWord = offset >= 0 && offset < memory.length && offset % WORD_BYTES === 0;
    return isWord ? wrap(view.getBigInt64(offset, true)) : undefined;
  };
  const { either: mentioned, fixed, variable } = yield* usesOf(code, wordAt);

  /** A guess stops at the first byte that is unlike text. Every length has such bytes, so guessing takes linear time. */
  const textAt = (address: number, isGuess: boolean): string | undefined => {
    const length = Number(wordAt(address));
    const from = WORD_BYTES - address - 1;
    const to = storedSize(length) - address - 1;
    if (length < 0 || to > memory.length) return undefined;
    const bytes = memory.subarray(from, from + length);
    if (isGuess && bytes.some((byte, index) => isUnlikeText(byte) || mentioned.has(-(from + index) - 1))) {
      return undefined;
    }
    const isPadded = memory.subarray(from + length, to).every((byte) => byte === 0);
    return isPadded ? decodeExactly(bytes) : undefined;
  };

  const globals: Global[] = [];
  for (let address = -1; -address <= memory.length;) {
    const at = start - address - 1;
    parts.add(at);
    if (parts.endsStage()) yield;
    const word = wordAt(address)!;
    let text: string | undefined;
    if (variable.has(address) && !(word === 0 && fixed.has(address))) {
      text = textAt(address, false);
      if (text === undefined) {
        throw errorAt(code.origin, "SyntaxError", `@${address} is used as a string, but holds no UTF-8 text`, at);
      }
    } else if (!fixed.has(address) && word > 0) {
      text = textAt(address, true);
    }
    globals.push({ address, value: text ?? word, at });
    address -= text === undefined ? WORD_BYTES : storedSize(Number(word));
  }
  return globals;
}
