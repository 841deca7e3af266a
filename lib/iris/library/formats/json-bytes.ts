// A JSON text as UTF-8. Hosts read an array several times as fast as a string, and a key can be compared by the word.

import { Meter } from "../../../sandbox/meter.ts";

export const WORD_BYTES = 4;
/** Zeros after the text, at which every loop stops. */
const PADDING = 2 * WORD_BYTES;
const MOST_BYTES_PER_UNIT = 3;
/** A shorter text uses a buffer that is kept. */
const LONGEST_IN_SCRATCH = 2 ** 14;

export interface Encoded {
  readonly bytes: Uint8Array;
  readonly words: DataView;
}

const encoder = new TextEncoder();
let scratch: Encoded | undefined;

function room(length: number): Encoded {
  const bytes = new Uint8Array(length + PADDING);
  return { bytes, words: new DataView(bytes.buffer) };
}

/** It lasts only until the next text is encoded. */
export function encoded(meter: Meter, text: string): Encoded {
  if (text.length <= LONGEST_IN_SCRATCH) {
    const { bytes } = scratch ??= room(MOST_BYTES_PER_UNIT * LONGEST_IN_SCRATCH);
    const { written } = encoder.encodeInto(text, bytes);
    bytes.fill(0, written, written + PADDING);
    return scratch;
  }
  // Most texts are nearly all ASCII.
  for (let length = text.length + (text.length >> 4);;) {
    meter.allocate(length);
    const result = room(length);
    const { read, written } = encoder.encodeInto(text, result.bytes.subarray(0, length));
    if (read === text.length) return result;
    meter.checkTime();
    length = written + MOST_BYTES_PER_UNIT * (text.length - read);
  }
}

/** Of an ASCII text of a word or more. The last word overlaps the one before it. */
export function wordsOf(text: string): Int32Array {
  const view = new DataView(encoder.encode(text).buffer);
  return Int32Array.from(
    { length: Math.ceil(text.length / WORD_BYTES) },
    (_, index) => view.getInt32(Math.min(WORD_BYTES * index, text.length - WORD_BYTES), true),
  );
}
