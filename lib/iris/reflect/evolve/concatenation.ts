// Working back from a String: the cheapest way to spell every wanted result with the same terms and fixed text.
import { makeStr, rawText } from "../../values/text.ts";
import type { Str } from "../../values/value.ts";
import type { Entry } from "./bank.ts";
import { constant } from "./grammar.ts";
import type { Problem } from "./problem.ts";
import { type Term, term } from "./term.ts";

const MOST_PIECES = 300;
const MOST_STATES = 300;
const LONGEST_CHAIN = 8;

interface Piece {
  readonly term: Term;
  readonly texts: readonly string[];
}

/** How far each wanted result has been spelt, and by what. */
interface Progress {
  readonly offsets: readonly number[];
  readonly terms: readonly Term[];
  readonly size: number;
}

export class Concatenation {
  readonly #wanted: readonly string[];
  readonly #pieces: Piece[] = [];

  constructor(private readonly problem: Problem) {
    this.#wanted = problem.wanted.map((text) => rawText(text as Str));
  }

  consider({ term, row }: Entry): void {
    if (this.#pieces.length >= MOST_PIECES || term.operator.isConstant) return;
    const isPart = (text: unknown, index: number): boolean => {
      this.problem.grammar.call.charge(1 + (this.#wanted[index].length >> 4));
      return text !== undefined && this.#wanted[index].includes(rawText(text as Str));
    };
    if (row.every(isPart)) this.#pieces.push({ term, texts: row.map((text) => rawText(text as Str)) });
  }

  solve(): Term | undefined {
    const { grammar } = this.problem;
    const wanted = this.#wanted;
    const open: Progress[] = [{ offsets: wanted.map(() => 0), terms: [], size: 0 }];
    const seen = new Set<string>();
    while (open.length > 0 && seen.size < MOST_STATES) {
      grammar.call.charge(open.length);
      const cheapest = open.reduce((best, { size }, index) => size < open[best].size ? index : best, 0);
      const [{ offsets, terms, size }] = open.splice(cheapest, 1);
      if (seen.has(offsets.join())) continue;
      seen.add(offsets.join());
      if (terms.length > 0 && offsets.every((offset, index) => offset === wanted[index].length)) {
        return terms.reduce((left, right) => term(grammar.named("str_concat", "str"), left, right));
      }
      if (terms.length === LONGEST_CHAIN) continue;
      grammar.call.charge(this.#pieces.length);
      for (const { term, texts } of [...this.#pieces, ...this.#fixedPieces(offsets)]) {
        if (!texts.every((text, index) => wanted[index].startsWith(text, offsets[index]))) continue;
        grammar.call.charge(offsets.length);
        const reached = offsets.map((offset, index) => offset + texts[index].length);
        open.push({ offsets: reached, terms: [...terms, term], size: size + term.size + 1 });
      }
    }
    return undefined;
  }

  /** The text that comes next in every result; also less its last character, which may agree by chance. */
  #fixedPieces(offsets: readonly number[]): Piece[] {
    const wanted = this.#wanted;
    let shared = "";
    for (const character of wanted[0].slice(offsets[0])) {
      this.problem.grammar.call.charge(wanted.length);
      if (!wanted.every((text, index) => text.startsWith(character, offsets[index] + shared.length))) break;
      shared += character;
    }
    return [shared, [...shared].slice(0, -1).join("")].filter((text) => text !== "").map((text) => ({
      // Long text costs more, or a single case would be answered by quoting it.
      term: term(constant("str", makeStr(text), 1 + (text.length >> 2))),
      texts: wanted.map(() => text),
    }));
  }
}
