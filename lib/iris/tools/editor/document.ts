import { decodeSource } from "../../../sandbox/decode.ts";
import { SourceFile } from "../../../sandbox/source.ts";
import type { Span } from "../../syntax/tree.ts";

/** Text as an editor holds it. The parser reads `source`, which has no byte-order mark, `#!` line or carriage returns. */
export class Document {
  readonly source: SourceFile;
  readonly #held: SourceFile;
  readonly #markLength: number;

  /** `name` is the real path, if it `isFile`. */
  constructor(readonly name: string, readonly text: string, readonly isFile: boolean) {
    this.source = decodeSource(name, text);
    this.#markLength = /^\uFEFF*/.exec(text)![0].length;
    this.#held = new SourceFile(name, text.slice(this.#markLength));
  }

  /** From an offset in `text` to one in `source`. */
  inward(offset: number): number {
    const { line, column } = this.#held.position(Math.max(offset - this.#markLength, 0));
    return this.source.offset(line, Math.min(column, this.source.lineText(line).length + 1));
  }

  outward({ start, end }: Span): Span {
    const held = (offset: number): number => {
      const { line, column } = this.source.position(offset);
      return this.#markLength + this.#held.offset(line, column);
    };
    return { start: held(start), end: held(end) };
  }

  get lineEnd(): string {
    return this.text.includes("\r\n") ? "\r\n" : "\n";
  }
}

export interface Edit extends Span {
  readonly text: string;
}

/** The edits are in order, and do not overlap. */
export function edited(text: string, edits: readonly Edit[]): string {
  const pieces = edits.map((edit, index) => text.slice(edits[index - 1]?.end ?? 0, edit.start) + edit.text);
  return pieces.join("") + text.slice(edits.at(-1)?.end ?? 0);
}

/** The end counts, since that is where the cursor is after typing. */
export const touches = ({ start, end }: Span, offset: number): boolean => start <= offset && offset <= end;

export const spanOfWord = (start: number, word: string): Span => ({ start, end: start + word.length });
