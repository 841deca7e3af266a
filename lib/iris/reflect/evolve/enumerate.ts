// The first phase of the search: terms by size, with deduction from the wanted results after each size.
import { Arithmetic } from "./arithmetic.ts";
import { Bank, type Entry, type Watcher, type Work } from "./bank.ts";
import { Branching, countBits } from "./branching.ts";
import { Concatenation } from "./concatenation.ts";
import { ELEMENT_KINDS, type Kind } from "./data.ts";
import { elementProblem } from "./elements.ts";
import { higherOrderOperators, traversal } from "./lambdas.ts";
import type { Problem } from "./problem.ts";
import { type Operator, type Term, term } from "./term.ts";

const LARGEST_SIZE = 16;
/** No term with a lambda is smaller. */
const LEAST_WITH_LAMBDA = 3;
const LARGEST_SOURCE = 2;
const MOST_SOURCES = 3;
const MOST_NEAR_MISSES = 200;
/** A larger solution waits at least for the terms of a few operators, which may be the simple truth. */
const LARGEST_TRUSTED = 7;
const LEAST_PATIENCE = 5_000_000;
const STEPS_PER_BANK_BYTE = 0.4;

/** How long to look for something smaller. The larger a solution, the likelier that it fits the cases by chance. */
function patienceFor({ size }: Term): number {
  return Math.max(12_000 * 2 ** (size / 1.5), size > LARGEST_TRUSTED ? LEAST_PATIENCE : 0);
}

export class Enumeration implements Watcher {
  readonly bank: Bank;
  operators: Operator[];
  /** The smallest term that fits every case. */
  solution: Term | undefined;
  /** Terms of the wanted kind: the smallest, and each that was right more often than any before it. */
  readonly nearMisses: Term[] = [];
  readonly #start: number;
  readonly #branching: Branching;
  readonly #arithmetic: Arithmetic | undefined;
  readonly #concatenation: Concatenation | undefined;
  readonly #all: number;
  #deadline: number;
  #mostHits = 0;

  /** `steps` is how many it may take. */
  constructor(readonly problem: Problem, steps: number) {
    const { grammar, kind, examples } = problem;
    this.#start = grammar.call.steps;
    this.#deadline = this.#start + steps;
    this.#all = 2 ** examples.length - 1;
    this.bank = new Bank(grammar.call, examples, steps / STEPS_PER_BANK_BYTE);
    this.operators = [...problem.variables, ...problem.constants(), ...grammar.operatorsOver(problem.kinds)];
    this.#branching = new Branching(problem, this.bank);
    this.#arithmetic = kind === "int" || kind === "float" ? new Arithmetic(problem, this.bank) : undefined;
    this.#concatenation = kind === "str" ? new Concatenation(problem) : undefined;
  }

  *run(): Work<Term | undefined> {
    for (let size = 1; size <= LARGEST_SIZE && size < (this.solution?.size ?? Infinity) && !this.isDone(); size++) {
      if (size === LEAST_WITH_LAMBDA) {
        for (const test of this.#branching.addThresholds()) this.found(test);
        this.operators = this.operators.concat(yield* higherOrderOperators(this.problem));
      }
      yield* this.bank.grow(this.operators, size, this);
      if (size >= (this.solution?.size ?? Infinity)) break;
      if (size === LEAST_WITH_LAMBDA) yield* this.#deduceElements();
      this.#offer(this.#concatenation?.solve());
      this.#offer(this.#branching.solve());
    }
    return this.solution;
  }

  isDone(): boolean {
    return this.problem.grammar.call.steps >= this.#deadline;
  }

  found(entry: Entry): void {
    const { kind } = entry.term.operator;
    if (kind === "bool") this.#branching.addTest(entry);
    if (kind !== this.problem.kind) return;
    const hits = this.problem.hits(entry.row);
    if (hits === this.#all) return this.#offer(entry.term);
    this.#branching.addBranch(entry.term, hits);
    this.#concatenation?.consider(entry);
    for (const completion of this.#arithmetic?.completions(entry) ?? []) this.#offer(completion);
    const count = countBits(hits);
    if (count > this.#mostHits || this.nearMisses.length < MOST_NEAR_MISSES) this.nearMisses.push(entry.term);
    this.#mostHits = Math.max(this.#mostHits, count);
  }

  #offer(candidate: Term | undefined): void {
    if (candidate === undefined || candidate.size >= (this.solution?.size ?? Infinity)) return;
    if (!this.problem.fits(candidate)) return;
    this.solution = candidate;
    this.#deadline = Math.min(this.#deadline, this.#start + patienceFor(candidate));
  }

  *#deduceElements(): Work {
    const problem = this.problem;
    if (ELEMENT_KINDS[problem.kind] === undefined) return;
    const lists = (Object.keys(ELEMENT_KINDS) as Kind[]).flatMap((kind) => this.bank.upToSize(kind, LARGEST_SOURCE));
    let tried = 0;
    for (const source of lists.sort((a, b) => a.term.size - b.term.size)) {
      const smaller = source.term.operator.isConstant ? undefined : elementProblem(problem, source);
      if (this.solution !== undefined || (smaller !== undefined && ++tried > MOST_SOURCES)) return;
      if (smaller === undefined) continue;
      const share = (this.#deadline - problem.grammar.call.steps) / (2 * MOST_SOURCES);
      const body = yield* new Enumeration(smaller, share).run();
      if (body !== undefined) this.#offer(term(traversal(problem, source.term.operator.kind, body), source.term));
    }
  }
}
