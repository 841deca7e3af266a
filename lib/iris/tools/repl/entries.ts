// Where one entry of the REPL ends, and whether it defines something or asks for a value.
import { caught, IrisError } from "../../../sandbox/errors.ts";
import { SourceFile } from "../../../sandbox/source.ts";
import { tokenize } from "../../syntax/lexer.ts";
import { parseExpression, parseModule } from "../../syntax/parser.ts";
import type { Edition, Module } from "../../syntax/tree.ts";

export type Entry =
  | { readonly kind: "definitions"; readonly module: Module }
  | { readonly kind: "expression" }
  | { readonly kind: "faulty"; readonly error: IrisError; readonly unfinished: boolean };

const RAN_OUT = /found the end of the input|never closed/;
const CONTINUATION = /^\s*(?:[|)}\]]|--|(?:in|and|then|else|with|requires|ensures)\b)/;

function furthest(first: IrisError, second: IrisError): IrisError {
  const [[a], [b]] = [first.trace, second.trace];
  return (a.line - b.line || a.column - b.column) > 0 ? first : second;
}

export function classify(name: string, text: string, edition: Edition): Entry {
  const source = new SourceFile(name, text);
  const module = caught(() => parseModule(source, edition));
  if (!(module instanceof IrisError)) return { kind: "definitions", module };
  const expression = caught(() => parseExpression(source, edition));
  if (!(expression instanceof IrisError)) return { kind: "expression" };
  // The reading that got further is the one that was meant.
  const error = furthest(module, expression);
  return { kind: "faulty", error, unfinished: RAN_OUT.test(error.message) };
}

const isUnfinished = (entry: Entry): boolean => entry.kind === "faulty" && entry.unfinished;
const isBlank = (line: string): boolean => line.trim() === "";
const indentOf = (line: string): number => line.search(/\S/);

function endsInLongString(lines: readonly string[]): boolean {
  if (!lines.some((line) => line.includes('"""'))) return false;
  const error = caught(() => tokenize(new SourceFile("", lines.join("\n")), 2));
  return error instanceof IrisError && error.message.endsWith('"""');
}

/**
 * Gathers lines into entries. A first line that is complete is an entry. A longer entry might always take another
 * match arm or operand, so it ends only at a blank line or at one that starts something new. Two blank lines end even
 * an unfinished one, except inside a string of several lines.
 */
export class EntryBuffer {
  #lines: string[] = [];

  get isEmpty(): boolean {
    return this.#lines.length === 0;
  }

  /**
   * Gives the entries that this line completes. When nobody is waiting to see what a definition does, as in a pipe or
   * a paste, `canWait` lets even a complete one go on below, as it would in a file.
   */
  push(line: string, canWait: boolean, edition: Edition): string[] {
    if (this.isEmpty) {
      if (/^\s*(?:--.*)?$/.test(line)) return [];
      if (line.trimStart().startsWith(":")) return [line];
      const entry = classify("", line, edition);
      // The lines after `edition 2` have to be read in it.
      const mayGoOn = canWait && entry.kind === "definitions" && entry.module.header === undefined;
      if (!isUnfinished(entry) && !mayGoOn) return [line];
    } else if (!this.#isContinuedBy(line, edition)) {
      return [...this.flush(), ...this.push(line, canWait, edition)];
    }
    this.#lines.push(line);
    return [];
  }

  /** Gives up whatever has been gathered. */
  flush(): string[] {
    return this.isEmpty ? [] : [this.#lines.splice(0).join("\n").trimEnd()];
  }

  #isContinuedBy(line: string, edition: Edition): boolean {
    if (edition === 2 && endsInLongString(this.#lines)) return true;
    if (/^\s*:[a-z]+(?:\s|$)/.test(line) || (isBlank(line) && isBlank(this.#lines.at(-1)!))) return false;
    if (CONTINUATION.test(line) || indentOf(line) > indentOf(this.#lines[0])) return true;
    return isUnfinished(classify("", this.#lines.join("\n"), edition));
  }
}
