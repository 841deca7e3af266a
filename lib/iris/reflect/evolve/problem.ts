import { makeStr, rawText } from "../../values/text.ts";
import { Float, type Str, type Value } from "../../values/value.ts";
import { type Datum, Fingerprint, isSame, type Kind } from "./data.ts";
import { constant, type Grammar } from "./grammar.ts";
import { type Environment, evaluate, type Operator, type Term } from "./term.ts";

/** The search works on this many cases, as bits of a word. A solution is then checked against all. */
const MOST_EXAMPLES = 24;
const MOST_MINED = 5;

export interface Case {
  readonly environment: Environment;
  readonly expected: Value;
}

/** A function to find, from what it gives for some inputs. */
export class Problem {
  readonly examples: readonly Environment[];
  readonly wanted: readonly Value[];
  /** The kinds of value that may help. */
  readonly kinds: ReadonlySet<Kind>;

  /** A lambda's variables go in the slots from `freeSlot` on. Without one, no lambda is made. */
  constructor(
    readonly grammar: Grammar,
    readonly variables: readonly Operator[],
    readonly kind: Kind,
    readonly cases: readonly Case[],
    readonly freeSlot?: number,
  ) {
    const count = Math.min(cases.length, MOST_EXAMPLES);
    const sample = Array.from({ length: count }, (_, index) => cases[Math.floor(index * cases.length / count)]);
    this.examples = sample.map(({ environment }) => environment);
    this.wanted = sample.map(({ expected }) => expected);
    const kinds = new Set<Kind>(["int", "bool", kind, ...variables.map((each) => each.kind)]);
    if (kinds.has("strs")) kinds.add("str");
    if (kinds.has("str") && variables.some((each) => each.kind !== "int")) kinds.add("strs");
    this.kinds = kinds;
  }

  fits(term: Term): boolean {
    return this.cases.every(({ environment, expected }) => {
      this.grammar.call.charge(term.size);
      return isSame(evaluate(term, environment), expected);
    });
  }

  /** A bit for each example on which the row is right. */
  hits(row: readonly Datum[]): number {
    let mask = 0;
    for (let index = 0; index < row.length; index++) if (isSame(row[index], this.wanted[index])) mask |= 1 << index;
    return mask;
  }

  /** The usual constants, and those that the examples suggest. */
  constants(): Operator[] {
    const all = [
      ...[0, 1, 2].map((value) => constant("int", value)),
      ...[-1, 3, 5, 10].map((value) => constant("int", value, 2)),
      ...[0, 1, 2].map((value) => constant("float", new Float(value))),
      constant("str", ""),
      ...this.#separators().map((text) => constant("str", makeStr(text))),
      ...this.#repeatedResults().map((value) => this.grammar.literal(this.kind, value)),
    ];
    return all.filter(({ kind }) => this.kinds.has(kind));
  }

  #repeatedResults(): Value[] {
    const fingerprint = new Fingerprint();
    const groups = [...Map.groupBy(this.wanted, (value) => fingerprint.of([value])).values()];
    const repeated = groups.filter(({ length }) =>
      length > 1 || groups.length === 1 || 3 * groups.length <= this.wanted.length
    );
    return repeated.sort((a, b) => b.length - a.length).slice(0, MOST_MINED).map(([value]) => value);
  }

  /** Punctuation that occurs in a third of the examples. */
  #separators(): string[] {
    const counts = new Map<string, number>();
    const strings = this.variables.filter(({ kind }) => kind === "str");
    for (const [index, environment] of this.examples.entries()) {
      const texts = strings.map((each) => each.run(environment, null, null, null));
      const text = [...texts, this.kind === "str" ? this.wanted[index] : ""].map((each) => rawText(each as Str)).join(
        "",
      );
      for (const mark of new Set(text.match(/[^\p{L}\p{N}]/gu))) counts.set(mark, (counts.get(mark) ?? 0) + 1);
    }
    const common = [...counts].filter(([, count]) => 3 * count >= this.examples.length);
    return common.sort((a, b) => b[1] - a[1]).slice(0, MOST_MINED).map(([mark]) => mark);
  }
}
