// Conditionals. Terms that are right on some of the examples are joined by tests that tell those from the rest.
// A set of examples is a word of bits.
import type { Bank, Entry } from "./bank.ts";
import { choice, constant } from "./grammar.ts";
import type { Problem } from "./problem.ts";
import { type Term, term } from "./term.ts";

const MOST_BRANCHES = 1500;
const MOST_TESTS = 1500;
const DEEPEST = 3;
/** How many of the most promising first tests are followed up. */
const BREADTH = 8;
/** With fewer examples than this for each branch, a conditional is only a table of the cases. */
const EXAMPLES_PER_BRANCH = 2;
const LARGEST_COMPARED = 2;

export function countBits(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** The roundest number above `low` and up to `high`. */
function thresholdBetween(low: number, high: number): number {
  const unit = [1000, 100, 50, 10, 5].find((each) => Math.floor(high / each) * each > low) ?? 1;
  return Math.floor(high / unit) * unit + 0;
}

interface Split {
  readonly test: Term;
  readonly branch: Term;
  /** Whether `branch` is for the examples that pass the test. */
  readonly passes: boolean;
  readonly rest: number;
}

export class Branching {
  /** By the examples that they get right, and by those that they pass. The smallest come first. */
  readonly #branches = new Map<number, Term>();
  readonly #tests = new Map<number, Term>();
  readonly #covering = new Map<number, Term | undefined>();
  readonly #all: number;

  constructor(private readonly problem: Problem, private readonly bank: Bank) {
    this.#all = 2 ** problem.examples.length - 1;
  }

  addBranch(branch: Term, hits: number): void {
    if (hits === 0 || this.#branches.has(hits) || this.#branches.size >= MOST_BRANCHES) return;
    this.#branches.set(hits, branch);
  }

  addTest({ term, row }: Entry): void {
    if (this.#tests.size >= MOST_TESTS || row.includes(undefined)) return;
    const mask = row.reduce<number>((bits, holds, index) => holds ? bits | (1 << index) : bits, 0);
    const known = this.#tests.get(mask) ?? this.#tests.get(this.#all ^ mask);
    const isKnown = known !== undefined && known.size <= term.size;
    if (mask !== 0 && mask !== this.#all && !isKnown) this.#tests.set(mask, term);
  }

  /** Compares small terms with whatever constants divide the examples. Gives those tests, and their opposites. */
  addThresholds(): Entry[] {
    const { grammar } = this.problem;
    const [less, atMost] = [grammar.named("lt", "int"), grammar.named("le", "int")];
    return this.bank.upToSize("int", LARGEST_COMPARED).flatMap(({ term: compared, row }) => {
      if (!row.every((value) => typeof value === "number")) return [];
      grammar.call.charge(row.length ** 2);
      const values = [...new Set(row)].sort((a, b) => a - b);
      return values.slice(1).flatMap((high, index) => {
        const threshold = thresholdBetween(values[index], high);
        const limit = term(constant("int", threshold, 3));
        const below = { term: term(less, compared, limit), row: row.map((value) => value < threshold) };
        this.addTest(below);
        return [below, { term: term(atMost, limit, compared), row: below.row.map((holds) => !holds) }];
      });
    });
  }

  solve(): Term | undefined {
    this.#covering.clear();
    const branches = Math.floor(this.problem.examples.length / EXAMPLES_PER_BRANCH);
    return this.#tree(this.#all, Math.min(DEEPEST, branches - 1));
  }

  /** The smallest term that is right on all of a set. */
  #cover(mask: number): Term | undefined {
    if (this.#covering.has(mask)) return this.#covering.get(mask);
    let found: Term | undefined;
    let tried = 0;
    for (const hits of this.#branches.keys()) {
      tried++;
      if ((hits & mask) !== mask) continue;
      found = this.#branches.get(hits);
      break;
    }
    this.problem.grammar.call.charge(4 + (tried >> 3));
    this.#covering.set(mask, found);
    return found;
  }

  #splits(mask: number): Split[] {
    const splits: Split[] = [];
    this.problem.grammar.call.charge(2 * this.#tests.size);
    for (const [passing, test] of this.#tests) {
      if ((passing & mask) === 0 || (passing & mask) === mask) continue;
      for (const passes of [true, false]) {
        const taken = mask & (passes ? passing : ~passing);
        const branch = this.#cover(taken);
        if (branch !== undefined) splits.push({ test, branch, passes, rest: mask ^ taken });
      }
    }
    return splits;
  }

  #tree(mask: number, depth: number): Term | undefined {
    let best = this.#cover(mask);
    if (depth <= 0 || best !== undefined) return best;
    const price = ({ test, branch, rest }: Split): number => (test.size + branch.size + 1) / countBits(mask ^ rest);
    const splits = this.#splits(mask).sort((a, b) => price(a) - price(b));
    const followed = new Set<number>();
    for (const { test, branch, passes, rest } of splits) {
      const isFollowed = followed.size < BREADTH && !followed.has(rest);
      if (isFollowed) followed.add(rest);
      const other = this.#tree(rest, isFollowed ? depth - 1 : 0);
      if (other === undefined) continue;
      const tree = term(choice(this.problem.kind), test, ...passes ? [branch, other] : [other, branch]);
      if (best === undefined || tree.size < best.size) best = tree;
    }
    return best;
  }
}
