// The tokens of AGA text: names, addresses, numbers and strings, between any white space.
import { describeCharacter } from "../../sandbox/decode.ts";
import { clip, type IrisError } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { parseFloating, parseInteger } from "../number-text.ts";
import { Double, float32Word, type Int, type Word } from "../values.ts";

const SPACE = /[ \t\n]*/y;
const NAME = /[A-Za-z_]\w*/y;
const INTEGER = /-?\d+(?![\w.])/y;
const LITERAL = /-?\d[\w.]*|(?:true|false)\b/y;
const NUMBER_PARTS = /^(-?\d+(?:\.\d+)?)(?:i(8|16|32|64)|f(32|64))$/;
const WORD_AHEAD = /[\w@#.-]{1,40}/y;

export class Scanner {
  /** Where the next token starts. */
  at = 0;

  constructor(readonly source: SourceFile) {
    this.#moveTo(0);
  }

  get atEnd(): boolean {
    return this.at >= this.source.text.length;
  }

  error(message: string, at = this.at): IrisError {
    return this.source.error("SyntaxError", message, at);
  }

  expected(what: string): IrisError {
    const { text } = this.source;
    if (this.atEnd) {
      return this.error(`expected ${what}, but the file ends here; it may be cut short`, text.trimEnd().length);
    }
    const word = this.peek(WORD_AHEAD);
    const found = word === undefined ? describeCharacter(text.codePointAt(this.at)!) : `\`${word}\``;
    const note = /^(?:\/\/|\/\*|;|--|# )/.test(text.slice(this.at, this.at + 2)) ? "; AGA has no comments" : "";
    return this.error(`expected ${what}, but found ${found}${note}`);
  }

  /** `pattern` must be sticky. */
  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.source.text)?.[0];
  }

  take(token: RegExp | string): string | undefined {
    const found = typeof token !== "string" ? this.peek(token) : this.sees(token) ? token : undefined;
    if (found !== undefined) this.#moveTo(this.at + found.length);
    return found;
  }

  sees(text: string): boolean {
    return this.source.text.startsWith(text, this.at);
  }

  require(token: RegExp | string, what = `\`${token}\``): string {
    const found = this.take(token);
    if (found === undefined) throw this.expected(what);
    return found;
  }

  name(what: string): string {
    return this.require(NAME, what);
  }

  integer(what: string): Int {
    const { at } = this;
    const digits = this.require(INTEGER, what);
    const value = parseInteger(digits, 64);
    if (value === undefined) throw this.error(`${clip(digits)} does not fit in 64 bits`, at);
    return value;
  }

  address(what = "an address such as `@0`"): Int {
    this.require("@", what);
    return this.integer("a number after `@`");
  }

  get seesLiteral(): boolean {
    return this.peek(LITERAL) !== undefined;
  }

  /** With `floatBits`, a float takes that width, whichever suffix it has. */
  literal(what: string, floatBits?: 32 | 64): Word {
    const { at } = this;
    const text = this.require(LITERAL, what);
    if (text === "true") return 1;
    if (text === "false" || text === "0") return 0;
    const [, digits, integerBits, suffixBits] = NUMBER_PARTS.exec(text) ?? [];
    if (digits === undefined) {
      throw this.error(`\`${clip(text)}\` is not a literal; write digits and a type, as in -5i64 or 2.5f64`, at);
    }
    if (integerBits === undefined) {
      const bits = floatBits ?? (suffixBits === "32" ? 32 : 64);
      const value = parseFloating(digits, bits)!;
      return bits === 32 ? float32Word(value) : new Double(value);
    }
    const value = parseInteger(digits, Number(integerBits));
    if (value === undefined) throw this.error(`${clip(digits)} is not an i${integerBits}`, at);
    return value;
  }

  string(): string {
    const { at, source: { text } } = this;
    let end = at + 1;
    while (end < text.length && text[end] !== '"' && text[end] !== "\n") end += text[end] === "\\" ? 2 : 1;
    if (text[end] !== '"') throw this.error('this string has no closing " on its line');
    this.#moveTo(end + 1);
    try {
      return (JSON.parse(text.slice(at, end + 1)) as string).toWellFormed();
    } catch {
      throw this.error("this string has an escape that JSON lacks, or a control character; write a tab as \\t", at);
    }
  }

  #moveTo(offset: number): void {
    this.at = offset;
    this.at += this.peek(SPACE)!.length;
  }
}
