// Working back from a numeric result. Given one operand, the other follows, and the bank is asked for it: that finds
// terms of twice the size that enumeration has reached.
import { asFloat } from "../../values/expect.ts";
import { Float, type Value } from "../../values/value.ts";
import type { Bank, Entry } from "./bank.ts";
import { constant } from "./grammar.ts";
import type { Problem } from "./problem.ts";
import { type Term, term } from "./term.ts";

const DIGITS_KEPT = 10;
/** Two points always lie on a line, so it takes more to believe in one. */
const FEWEST_POINTS = 3;

interface Inverse {
  readonly name: string;
  /** Whether the operand that is looked for comes first. */
  readonly isFirst: boolean;
  other(result: number, known: number): number;
}

const INVERSES: readonly Inverse[] = [
  { name: "add", isFirst: false, other: (result, known) => result - known },
  { name: "sub", isFirst: false, other: (result, known) => known - result },
  { name: "sub", isFirst: true, other: (result, known) => result + known },
  { name: "mul", isFirst: false, other: (result, known) => result / known + 0 },
];

const numbersOf = (row: readonly (Value | undefined)[]): number[] => row.map((each) => asFloat(each ?? null) ?? NaN);

export class Arithmetic {
  readonly #wanted: readonly number[];
  readonly #row: Value[];

  constructor(private readonly problem: Problem, private readonly bank: Bank) {
    this.#wanted = numbersOf(problem.wanted);
    this.#row = problem.wanted.slice();
  }

  /** Terms that may fit, with this one as an operand. */
  completions(entry: Entry): Term[] {
    const known = numbersOf(entry.row);
    this.problem.grammar.call.charge(known.length);
    const terms: Term[] = [];
    for (const inverse of INVERSES) {
      const other = this.#otherOperand(inverse, known);
      if (other === undefined) continue;
      terms.push(
        inverse.isFirst ? this.#term(inverse.name, other, entry.term) : this.#term(inverse.name, entry.term, other),
      );
    }
    const line = this.#lineThrough(known, entry.term);
    return line === undefined ? terms : [...terms, line];
  }

  #otherOperand(inverse: Inverse, known: readonly number[]): Term | undefined {
    for (let index = 0; index < known.length; index++) {
      const value = this.#valueOf(inverse.other(this.#wanted[index], known[index]));
      if (value === undefined) return undefined;
      this.#row[index] = value;
    }
    return this.bank.withRow(this.problem.kind, this.#row)?.term;
  }

  /** `slope * operand + offset`, for any two constants. */
  #lineThrough(known: readonly number[], operand: Term): Term | undefined {
    const wanted = this.#wanted;
    const other = known.findIndex((value) => value !== known[0]);
    const exact = (wanted[other] - wanted[0]) / (known[other] - known[0]);
    const isOnLine = (value: number, index: number): boolean =>
      Math.abs(wanted[0] + exact * (value - known[0]) - wanted[index]) < 1e-6;
    if (exact === 0 || !known.every(isOnLine) || new Set(known).size < FEWEST_POINTS) return undefined;
    const slope = this.#constant(exact);
    const offset = Number((wanted[0] - exact * known[0]).toFixed(DIGITS_KEPT));
    const shift = this.#constant(Math.abs(offset));
    if (slope === undefined || shift === undefined) return undefined;
    const scaled = exact === 1 ? operand : this.#term("mul", slope, operand);
    return offset === 0 ? scaled : this.#term(offset > 0 ? "add" : "sub", scaled, shift);
  }

  #valueOf(number: number): Value | undefined {
    if (this.problem.kind === "int") return Number.isSafeInteger(number) ? number : undefined;
    return Number.isFinite(number) ? new Float(number) : undefined;
  }

  #constant(number: number): Term | undefined {
    const value = this.#valueOf(this.problem.kind === "int" ? number : Number(number.toPrecision(DIGITS_KEPT)));
    return value === undefined ? undefined : term(constant(this.problem.kind, value, 2));
  }

  #term(name: string, left: Term, right: Term): Term {
    return term(this.problem.grammar.named(name, this.problem.kind), left, right);
  }
}
