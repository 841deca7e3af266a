import { type ErrorCode, IrisError, type TraceFrame } from "./errors.ts";

const LF = 10;
const CR = 13;

/** In lower case, with its dot. It picks a source's language. */
export const extensionOf = (name: string): string => /\.[^./\\]+$/.exec(name)?.[0].toLowerCase() ?? "";

/** Guest text with its name. Everything else refers to it by offset. */
export class SourceFile {
  #lineStarts: number[] | undefined;

  constructor(readonly name: string, readonly text: string) {}

  position(offset: number): { line: number; column: number } {
    const starts = this.#starts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low] + 1 };
  }

  /** The reverse of `position`. */
  offset(line: number, column: number): number {
    return Math.min((this.#starts()[line - 1] ?? Infinity) + column - 1, this.text.length);
  }

  lineText(line: number): string {
    const starts = this.#starts();
    const { text } = this;
    let end = starts[line] ?? text.length;
    if (text[end - 1] === "\n") end--;
    if (text[end - 1] === "\r") end--;
    return text.slice(starts[line - 1], end);
  }

  frame(offset: number, functionName: string): TraceFrame {
    return { function: functionName, file: this.name, ...this.position(offset) };
  }

  /** Adds this place to an error's trace, as the caller of the frames already there. */
  locate(error: IrisError, offset: number, functionName = "<module>"): IrisError {
    const frame = this.frame(offset, functionName);
    if (error.trace.length === 0) error.sourceLine = this.lineText(frame.line);
    error.trace.push(frame);
    return error;
  }

  error(code: ErrorCode, message: string, offset: number, functionName?: string): IrisError {
    return this.locate(new IrisError(code, message), offset, functionName);
  }

  #starts(): number[] {
    if (this.#lineStarts) return this.#lineStarts;
    const starts = [0];
    const { text } = this;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (unit === LF || (unit === CR && text.charCodeAt(at + 1) !== LF)) starts.push(at + 1);
    }
    return this.#lineStarts = starts;
  }
}
