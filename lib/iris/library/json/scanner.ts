// The tokens and punctuation of JSON, from which a subclass builds its values. The host's parser would round 64-bit
// integers, could not be stopped by the meter and, on Bun, reports no position.
import { describeCharacter } from "../../../sandbox/decode.ts";
import type { Meter } from "../../../sandbox/meter.ts";

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;
const WORDS = [["true", true], ["false", false], ["null", null]] as const;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const FIRST_PRINTABLE = 0x20;

export abstract class JsonScanner {
  protected at = 0;

  constructor(protected readonly text: string) {}

  /** What to throw. `found` is the character at `at`, if that is what does not belong. */
  protected abstract mistake(message: string, at: number, found?: string): unknown;

  /** The next character that is not white space. */
  protected peek(): string | undefined {
    let next = this.text[this.at];
    while (next === " " || next === "\n" || next === "\r" || next === "\t") next = this.text[++this.at];
    return next;
  }

  protected accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  /** Reads what follows a member: a comma, or the end of its container. */
  protected closes(closer: string): boolean {
    if (this.accept(",")) return false;
    if (!this.accept(closer)) throw this.unexpected(`"," or "${closer}"`);
    return true;
  }

  /** Passes one character, then all up to a quote or to what no string can hold. Says whether it met an escape. */
  protected passCharacters(meter?: Meter): boolean {
    const { text } = this;
    let end = this.at + 1;
    let hasEscapes = false;
    for (let unit = text.charCodeAt(end); unit !== QUOTE && unit >= FIRST_PRINTABLE; unit = text.charCodeAt(end)) {
      if (unit === BACKSLASH) {
        meter?.charge(1);
        ESCAPE.lastIndex = end;
        if (!ESCAPE.test(text)) break;
        end = ESCAPE.lastIndex;
        hasEscapes = true;
      } else end++;
    }
    this.at = end;
    return hasEscapes;
  }

  /** Why the string that opens at `start` cannot go on at `end`. */
  protected brokenString(start: number, end: number): unknown {
    if (end === this.text.length) return this.mistake("this string is not closed", start);
    if (this.text[end] === "\\") return this.mistake("JSON has no such escape", end);
    return this.mistake("a control character in a string must be written as an escape", end);
  }

  /** Gives its text, its fraction and its exponent, or null if no number starts here. */
  protected number(): RegExpExecArray | null {
    NUMBER.lastIndex = this.at;
    const number = NUMBER.exec(this.text);
    if (number !== null) this.at += number[0].length;
    return number;
  }

  protected word(wanted: string): boolean | null {
    const word = WORDS.find(([spelling]) => this.text.startsWith(spelling, this.at));
    if (word === undefined) throw this.unexpected(wanted);
    this.at += word[0].length;
    return word[1];
  }

  protected unexpected(wanted: string): unknown {
    const found = this.text.codePointAt(this.at);
    if (found === undefined) return this.mistake(`expected ${wanted}, but the text ends`, this.at);
    return this.mistake(
      `expected ${wanted}, but found ${describeCharacter(found)}`,
      this.at,
      String.fromCodePoint(found),
    );
  }
}
