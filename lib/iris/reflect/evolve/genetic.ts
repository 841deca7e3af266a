// The second phase: breeding. It starts from what came nearest in the enumeration, whose terms are also its spare
// parts, and so reaches sizes that enumeration cannot.
import type { SeededRandom } from "../../../sandbox/random.ts";
import { asFloat } from "../../values/expect.ts";
import { OBJECT_BYTES } from "../../values/sizes.ts";
import { isStr, rawText } from "../../values/text.ts";
import { isTuple, type Value } from "../../values/value.ts";
import type { Work } from "./bank.ts";
import { type Datum, isSame, type Kind } from "./data.ts";
import type { Enumeration } from "./enumerate.ts";
import { choice } from "./grammar.ts";
import { evaluate, type Operator, type Term, term } from "./term.ts";

const POPULATION = 160;
const TOURNAMENT = 4;
const LARGEST_TERM = 40;
const LARGEST_PART = 4;
const CROSSOVER = 0.35;
/** Enough to prefer the smaller of two that are equally wrong. */
const PENALTY_FOR_SIZE = 0.002;
const STEPS_PER_GENERATION = 150_000;

interface Individual {
  readonly term: Term;
  readonly error: number;
}

/** From 0 when right to 1 when as wrong as can be. Any miss costs at least a half. */
function errorOf(actual: Datum, expected: Value): number {
  if (isSame(actual, expected)) return 0;
  if (actual === undefined) return 1;
  const [a, b] = [actual, expected].map((value) => isStr(value) ? rawText(value) : isTuple(value) ? value : undefined);
  if (a === undefined || b === undefined) {
    const [x, y] = [asFloat(actual)!, asFloat(expected)!];
    return 0.5 + 0.5 * Math.abs(x - y) / (Math.abs(x - y) + Math.abs(y) + 1);
  }
  let agreeing = 0;
  for (let index = 0; index < a.length; index++) if (isSame(a[index], b[index])) agreeing++;
  return 1 - 0.5 * agreeing / Math.max(a.length, b.length);
}

const subtermsOf = (whole: Term): Term[] => [whole, ...whole.args.flatMap(subtermsOf)];

function replaced(whole: Term, part: Term, by: Term): Term {
  if (whole === part) return by;
  return whole.args.length === 0 ? whole : term(whole.operator, ...whole.args.map((arg) => replaced(arg, part, by)));
}

export class Breeding {
  readonly #operators: Map<Kind, Operator[]>;

  constructor(private readonly source: Enumeration, private readonly random: SeededRandom) {
    const simple = source.operators.filter(({ cost, parameters }) => cost <= 2 && parameters.length > 0);
    this.#operators = Map.groupBy([...simple, ...[...source.problem.kinds].map(choice)], ({ kind }) => kind);
  }

  /** Gives the best term, which need not fit. */
  *run(generations: number): Work<Term> {
    const { problem } = this.source;
    const { call } = problem.grammar;
    const deadline = call.steps + generations * STEPS_PER_GENERATION;
    const seeds = [term(problem.grammar.literal(problem.kind, problem.wanted[0])), ...this.source.nearMisses];
    call.allocate(2 * POPULATION * LARGEST_TERM * 2 * OBJECT_BYTES);
    let population = this.#fittest(seeds.map((seed) => this.#judged(seed)));
    for (let count = 0; count < generations && call.steps < deadline && !problem.fits(population[0].term); count++) {
      const children: Individual[] = [];
      while (children.length < POPULATION && call.steps < deadline) {
        children.push(this.#judged(this.#child(population)));
        if (call.yieldDue) yield;
      }
      population = this.#fittest([...population, ...children]);
    }
    return population[0].term;
  }

  /** One of each error, so that copies of the best do not crowd out the rest. */
  #fittest(individuals: Individual[]): Individual[] {
    const rank = ({ error, term }: Individual): number =>
      error === 0 ? -1 / term.size : error + PENALTY_FOR_SIZE * term.size;
    const sorted = individuals.sort((a, b) => rank(a) - rank(b));
    return [...Map.groupBy(sorted, ({ error }) => error).values()].slice(0, POPULATION).map(([first]) => first);
  }

  #judged(candidate: Term): Individual {
    const { examples, wanted, grammar } = this.source.problem;
    grammar.call.charge(candidate.size * (examples.length + 8));
    const errors = examples.map((environment, index) => errorOf(evaluate(candidate, environment), wanted[index]));
    return { term: candidate, error: errors.reduce((sum, error) => sum + error) };
  }

  /** The population is sorted, so the lowest place wins. */
  #parent(population: readonly Individual[]): Term {
    const places = Array.from({ length: TOURNAMENT }, () => this.random.below(population.length));
    return population[Math.min(...places)].term;
  }

  #child(population: readonly Individual[]): Term {
    const random = this.random;
    const parent = this.#parent(population);
    const part = random.pick(subtermsOf(parent));
    const donor = random.chance(CROSSOVER) ? this.#parent(population) : undefined;
    const parts = donor && subtermsOf(donor).filter(({ operator }) => operator.kind === part.operator.kind);
    const child = replaced(parent, part, (parts?.length ? random.pick(parts) : this.#mutated(part)) ?? part);
    return child.size <= LARGEST_TERM ? child : parent;
  }

  /** Another term in its place, one of its own arguments, or a new operator around it or around its arguments. */
  #mutated(part: Term): Term | undefined {
    const random = this.random;
    const { kind } = part.operator;
    const way = random.below(5);
    if (way === 0) return this.#sparePart(kind);
    if (way === 1) return random.pick(part.args.filter((arg) => arg.operator.kind === kind));
    const operator = random.pick(this.#operators.get(kind)!);
    const kept = way === 2 ? [...part.args] : [part];
    const args: (Term | undefined)[] = [];
    const { parameters } = operator;
    const first = way === 2 ? 0 : random.below(parameters.length);
    for (let step = 0; step < parameters.length; step++) {
      const place = (first + step) % parameters.length;
      const index = kept.findIndex((each) => each.operator.kind === parameters[place]);
      args[place] = index >= 0 ? kept.splice(index, 1)[0] : this.#sparePart(parameters[place]);
    }
    return args.every((arg) => arg !== undefined) ? term(operator, ...args) : undefined;
  }

  #sparePart(kind: Kind): Term | undefined {
    const random = this.random;
    for (
      let size = 1 + Math.min(random.below(LARGEST_PART), random.below(LARGEST_PART));
      size <= LARGEST_PART;
      size++
    ) {
      const entries = this.source.bank.ofSize(kind, size);
      if (entries.length > 0) return random.pick(entries).term;
    }
    return undefined;
  }
}
