// Where one entry of the REPL ends, and whether it defines something or asks for a value.
import { parseExpression, parseModule } from "../../iris/syntax/parser.ts";
import type { Module } from "../../iris/syntax/tree.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { SourceFile } from "../../sandbox/source.ts";

export type Entry =
  | { readonly kind: "definitions"; readonly module: Module }
  | { readonly kind: "expression" }
  | { readonly kind: "faulty"; readonly error: IrisError; readonly unfinished: boolean };

const RAN_OUT = /found the end of the input|never closed/;
const CONTINUATION = /^(?:\s+\S|[|)}\]]|--|(?:in|and|then|else|with|requires|ensures)\b)/;

function attempt<T>(parse: () => T): T | IrisError {
  try {
    return parse();
  } catch (error) {
    if (error instanceof IrisError) return error;
    throw error;
  }
}

function furthest(first: IrisError, second: IrisError): IrisError {
  const [[a], [b]] = [first.trace, second.trace];
  return (a.line - b.line || a.column - b.column) > 0 ? first : second;
}

export function classify(name: string, text: string): Entry {
  const source = new SourceFile(name, text);
  const module = attempt(() => parseModule(source));
  if (!(module instanceof IrisError)) return { kind: "definitions", module };
  const expression = attempt(() => parseExpression(source));
  if (!(expression instanceof IrisError)) return { kind: "expression" };
  // The reading that got further is the one that was meant.
  const error = furthest(module, expression);
  return { kind: "faulty", error, unfinished: RAN_OUT.test(error.message) };
}

function isUnfinished(lines: readonly string[]): boolean {
  const entry = classify("", lines.join("\n"));
  return entry.kind === "faulty" && entry.unfinished;
}

/**
 * Gathers lines into entries. A first line that is complete is an entry. A longer entry might always take another
 * match arm or operand, so it ends only at a blank line or at one that starts something new.
 */
export class EntryBuffer {
  #lines: string[] = [];

  get isEmpty(): boolean {
    return this.#lines.length === 0;
  }

  /** Gives the entries that this line completes. */
  push(line: string): string[] {
    if (this.isEmpty) {
      if (line.trim() === "") return [];
      if (line.trimStart().startsWith(":") || !isUnfinished([line])) return [line];
    } else if (/^:[a-z]/.test(line) || !(CONTINUATION.test(line) || isUnfinished(this.#lines))) {
      return [...this.flush(), ...this.push(line)];
    }
    this.#lines.push(line);
    return [];
  }

  /** Gives up whatever has been gathered. */
  flush(): string[] {
    return this.isEmpty ? [] : [this.#lines.splice(0).join("\n")];
  }
}
