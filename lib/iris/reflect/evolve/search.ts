// The built-in evolver: from cases to the source of a function. It is deterministic, since it measures effort in steps.
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { SeededRandom } from "../../../sandbox/random.ts";
import type { Edition } from "../../syntax/tree.ts";
import { asList, itemAt } from "../../values/list.ts";
import { describe } from "../../values/show.ts";
import { chargeList } from "../../values/sizes.ts";
import { escapeDollars } from "../../values/strict/show.ts";
import { isStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { conditional, definitions, type Text, tuple, word } from "../print/text.ts";
import type { Work } from "./bank.ts";
import { asDatum, commonKind, ELEMENT_KINDS, type Kind } from "./data.ts";
import { Enumeration } from "./enumerate.ts";
import { Breeding } from "./genetic.ts";
import { Grammar, variable } from "./grammar.ts";
import { Problem } from "./problem.ts";
import { type Environment, type Operator, type Term, write } from "./term.ts";

export const DEFAULT_GENERATIONS = 100;
const MOST_INPUTS = 16;
const MOST_COMPONENTS = 4;
/** Enumeration gets this many steps for each generation, within bounds. */
const STEPS_PER_GENERATION = 300_000;
const FEWEST_STEPS = 3_000_000;
const MOST_STEPS = 30_000_000;
const SHORTEST_BOUND = 64;
/** No lambda's variable is among these. */
const NAMES: Readonly<Record<string, string[]>> = { str: ["s", "t", "u"], ints: ["xs", "ys", "zs"], strs: ["words"] };
const OTHER_NAMES = [..."abcdefghijklmnop"];

export interface Example {
  readonly inputs: readonly Value[];
  readonly expected: Value;
}

export interface SearchOptions {
  readonly generations: number;
  readonly seed: number;
  /** Of the function that it defines. */
  readonly name: string;
  /** Of the source that it writes. By default, 1. */
  readonly edition?: Edition;
}

const lengthOf = (value: Value): number => isStr(value) ? value.length : asList(value)?.length ?? 0;

/** A comparison gives an Int, where a variable, a constant or a choice between those gives a Bool. */
function givesBool({ args }: Term): boolean {
  return args.length === 0 || (args.length === 3 && args.slice(1).every(givesBool));
}

class Search {
  readonly parameters: string[] = [];
  readonly #variables: Operator[] = [];
  readonly #environments: Environment[];
  readonly #grammar: Grammar;
  readonly #random: SeededRandom;

  constructor(private readonly call: Call, examples: readonly Example[], { seed, edition }: SearchOptions) {
    const arity = examples.reduce((most, { inputs }) => Math.max(most, inputs.length), 0);
    if (arity > MOST_INPUTS) throw new IrisError("TypeError", `a case can have at most ${MOST_INPUTS} inputs`);
    chargeList(call, examples.length * (arity + 4));
    const values = examples.flatMap(({ inputs, expected }) => [...inputs, expected]);
    this.#grammar = new Grammar(
      call,
      values.reduce<number>((most, value) => Math.max(most, 2 * lengthOf(value)), SHORTEST_BOUND),
      edition,
    );
    this.#random = new SeededRandom(seed);
    this.#environments = examples.map(() => []);
    for (let slot = 0; slot < arity; slot++) {
      const column = examples.map(({ inputs }) => inputs[slot] ?? null);
      const kind = commonKind(call, column);
      const name = [...NAMES[kind ?? ""] ?? [], ...OTHER_NAMES].find((each) => !this.parameters.includes(each))!;
      this.parameters.push(name);
      // An input of any other kind is left unused.
      if (kind !== undefined) this.#variables.push(variable(kind, name, slot));
      column.forEach((value, index) => this.#environments[index].push(kind && asDatum(call, kind, value, Infinity)));
    }
  }

  /** A result that is a tuple of a few parts is found part by part, unless it may be made from an input's list. */
  *expressionFor(results: readonly Value[], generations: number, mayDivide = true): Work<Text> {
    const kind = commonKind(this.call, results);
    const width = asList(results[0])?.length ?? 0;
    const isRecord = mayDivide && width > 0 && width <= MOST_COMPONENTS &&
      results.every((result) => asList(result)?.length === width);
    const hasLists = this.#variables.some((each) => ELEMENT_KINDS[each.kind] !== undefined);
    if (kind !== undefined && (!isRecord || (hasLists && results.length === 1))) {
      return yield* this.#ofKind(kind, results, generations);
    }
    if (!isRecord) {
      const kinds = "all numbers, Bools, Strings, lists of Ints or of Strings, or tuples of those";
      throw new IrisError("TypeError", `the expected results must be ${kinds}; the first is ${describe(results[0])}`);
    }
    const share = generations / (width + 1);
    const whole = kind === undefined || !hasLists ? undefined : yield* this.#enumeration(kind, results, share).run();
    if (whole !== undefined) return write(whole);
    const parts: Text[] = [];
    for (let index = 0; index < width; index++) {
      parts.push(yield* this.expressionFor(results.map((result) => itemAt(asList(result)!, index)), share, false));
    }
    return tuple(parts);
  }

  #enumeration(kind: Kind, results: readonly Value[], generations: number): Enumeration {
    const cases = results.map((result, index) => ({
      environment: this.#environments[index],
      expected: asDatum(this.call, kind, result, Infinity) ?? result,
    }));
    const problem = new Problem(this.#grammar, this.#variables, kind, cases, this.parameters.length);
    return new Enumeration(problem, Math.min(Math.max(generations * STEPS_PER_GENERATION, FEWEST_STEPS), MOST_STEPS));
  }

  *#ofKind(kind: Kind, results: readonly Value[], generations: number): Work<Text> {
    const enumeration = this.#enumeration(kind, results, generations);
    const best = (yield* enumeration.run()) ?? (yield* new Breeding(enumeration, this.#random).run(generations));
    const text = write(best);
    return kind !== "bool" || this.#grammar.edition === 2 || givesBool(best)
      ? text
      : conditional(text, word("true"), word("false"));
  }
}

/** The definition of the best function found, which need not fit every case. */
export function* search(call: Call, examples: readonly Example[], options: SearchOptions): Work<string> {
  const searching = new Search(call, examples, options);
  const body = yield* searching.expressionFor(examples.map(({ expected }) => expected), options.generations);
  const source = definitions([[[options.name, ...searching.parameters].join(" "), body]]);
  // It writes no interpolation, so any `${` is part of a constant.
  return options.edition === 2 ? escapeDollars(source) : source;
}
