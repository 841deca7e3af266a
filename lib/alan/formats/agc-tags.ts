// The words of AGC that spell something.
import { viewOf } from "../../platform/bytes.ts";
import { type Int, wrap } from "../values.ts";
import { WORD_BYTES } from "./image.ts";

/** Pads with spaces. */
export const wordOf = (text: string): Int =>
  wrap(viewOf(Uint8Array.from(text.padEnd(WORD_BYTES), (character) => character.charCodeAt(0))).getBigInt64(0, true));

export const MAGIC = "agc00001";
export const EVENT_TAG = "eventdd:";
export const HANDLER_TAG = "handler:";
export const STATEMENT_TAG = "lineno: ";

/** In the order of `BUILT_IN_EVENTS`. Declared events count from 0. */
export const BUILT_IN_IDS: readonly Int[] = [wordOf('"start"\x80'), wordOf("__conn \x80")];
