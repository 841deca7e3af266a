// Bottom-up enumeration: all terms of one size are made from smaller ones. Of terms that give the same results on
// every example, only the first is kept, which is what keeps the numbers in hand.
import type { Call } from "../../../sandbox/call.ts";
import { ENTRY_BYTES, SLOT_BYTES } from "../../values/sizes.ts";
import { type Datum, Fingerprint, type Kind } from "./data.ts";
import { apply, type Environment, type Operator, type Term, term } from "./term.ts";

const ENTRY_OVERHEAD = 2 * ENTRY_BYTES;
const STEPS_PER_CANDIDATE = 4;
const STEPS_PER_ENTRY = 16;
const NO_ENTRIES: readonly Entry[] = [];

export interface Entry {
  readonly term: Term;
  /** Its result on each example. */
  readonly row: readonly Datum[];
}

/** Long work, which yields whenever the host's event loop is due a turn. */
export type Work<Result = void> = Generator<void, Result>;

export interface Watcher {
  /** Sees each term whose results are new. */
  found(entry: Entry): void;
  isDone(): boolean;
}

/** Every way to write `total` as a sum of `count` sizes. */
function* splits(total: number, count: number): Generator<number[]> {
  if (count === 0 && total === 0) yield [];
  for (let first = 1; count > 0 && first <= total; first++) {
    for (const rest of splits(total - first, count - 1)) yield [first, ...rest];
  }
}

export class Bank {
  readonly #bySize = new Map<Kind, Entry[][]>();
  readonly #byRow = new Map<Kind, Map<number, Entry>>();
  readonly #fingerprint = new Fingerprint();
  readonly #row: Datum[];

  /** Once `bytesLeft` is spent, new terms are still seen, but no larger ones are made of them. */
  constructor(private readonly call: Call, readonly examples: readonly Environment[], private bytesLeft: number) {
    this.#row = examples.map(() => undefined);
  }

  ofSize(kind: Kind, size: number): readonly Entry[] {
    return this.#bySize.get(kind)?.[size] ?? NO_ENTRIES;
  }

  upToSize(kind: Kind, size: number): Entry[] {
    return this.#bySize.get(kind)?.slice(0, size + 1).flat() ?? [];
  }

  withRow(kind: Kind, row: readonly Datum[]): Entry | undefined {
    this.call.charge(STEPS_PER_CANDIDATE + (row.length >> 1));
    return this.#byRow.get(kind)?.get(this.#fingerprint.of(row));
  }

  /** Makes the terms of one size. All smaller sizes must have been made. */
  *grow(operators: readonly Operator[], size: number, watcher?: Watcher): Work {
    const batches = operators.flatMap((operator) =>
      [...splits(size - operator.cost, operator.parameters.length)]
        .filter((sizes) => !operator.commutes || sizes[0] >= sizes[1])
        .map((sizes) => {
          const choices = sizes.map((each, index) => this.ofSize(operator.parameters[index], each));
          return { operator, choices, count: choices.reduce((product, { length }) => product * length, 1) };
        })
    );
    this.call.charge(operators.length + batches.length);
    // If the budget ends within this size, the most kinds of term will have had their turn.
    batches.sort((a, b) => a.count - b.count);
    for (const { operator, choices, count } of batches) {
      const [first, second, third] = choices;
      for (let number = 0; number < count; number++) {
        const a = first?.[number % first.length];
        const rest = first === undefined ? 0 : Math.floor(number / first.length);
        const b = second?.[rest % second.length];
        if (operator.commutes && first === second && rest > number % first.length) continue;
        const entry = this.#try(operator, a, b, third?.[Math.floor(rest / second.length)]);
        if (entry !== undefined) watcher?.found(entry);
        if (watcher?.isDone()) return;
        if (this.call.yieldDue) yield;
      }
    }
  }

  #try(operator: Operator, a: Entry | undefined, b: Entry | undefined, c: Entry | undefined): Entry | undefined {
    const row = this.#row;
    const { call, examples } = this;
    let failures = 0;
    for (let index = 0; index < row.length; index++) {
      row[index] = apply(operator, examples[index], a?.row[index], b?.row[index], c?.row[index]);
      // A term that fails now and then can still serve in a branch.
      if (row[index] === undefined && 2 * ++failures > row.length) return void call.charge(STEPS_PER_CANDIDATE);
    }
    const key = this.#fingerprint.of(row);
    const { weight } = this.#fingerprint;
    call.charge(STEPS_PER_CANDIDATE + (weight >> 2));
    const { kind } = operator;
    let known = this.#byRow.get(kind);
    if (known === undefined) this.#byRow.set(kind, known = new Map());
    if (known.has(key)) return undefined;

    call.charge(STEPS_PER_ENTRY);
    const args = [a, b, c].slice(0, operator.parameters.length).map((entry) => entry!.term);
    const entry = { term: term(operator, ...args), row: row.slice() };
    const bytes = ENTRY_OVERHEAD + SLOT_BYTES * (weight + (kind === "int" || kind === "bool" ? 0 : 2 * row.length));
    if (bytes > this.bytesLeft) return entry;
    this.bytesLeft -= bytes;
    call.allocate(bytes);
    known.set(key, entry);
    if (!this.#bySize.has(kind)) this.#bySize.set(kind, []);
    (this.#bySize.get(kind)![entry.term.size] ??= []).push(entry);
    return entry;
  }
}
