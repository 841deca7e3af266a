// A bound for a function that calls itself, when one parameter counts down, counts up to a limit or is taken apart.
import {
  type Bound,
  fieldsWithin,
  growth,
  mentions,
  product,
  raised,
  type Size,
  substituted,
  unknownBound,
} from "./bound.ts";
import { type Measure, neverGrows, shrinks, UNMEASURED } from "./measure.ts";

/** What one walk of a body saw of its own recursion. */
export class Recursion {
  /** The arguments of each call of itself. */
  readonly calls: (readonly Measure[])[] = [];
  /** The most such calls on one path through the body. */
  callsOnPath = 0;
  /** For each parameter that a condition tests, the size of what it is compared with. */
  readonly limits = new Map<Size, Bound>();
  /** It is passed on as a value, or called from an inner function. */
  escapes = false;

  constructor(readonly params: readonly Size[]) {}

  /** The whole cost, given that of one call without those that it makes. */
  solve(once: Bound): Bound {
    if (this.escapes) return unknownBound("it calls itself from within another function");
    if (this.calls.length === 0) return once;
    const largest = new Map(this.params.map((param) => [param, this.#largest(param)]));
    // The fields of a parameter keep their sizes only if it is passed on untouched.
    const replaced = this.params.filter((param, index) => this.calls.some((args) => args[index].exactly !== param));
    const lost = new Map(replaced.flatMap(fieldsWithin).map((field) => [field, UNMEASURED.size]));
    return substituted(product(this.#rounds(), substituted(once, largest)), lost);
  }

  #always(param: Size, holds: (change: Measure["change"]) => boolean): boolean {
    const index = this.params.indexOf(param);
    return this.calls.every((args) => args[index].from === param && holds(args[index].change));
  }

  /** What a parameter that counts up stops at, if that stays put. */
  #ceiling(param: Size): Bound | undefined {
    const limit = this.limits.get(param);
    if (limit === undefined || !this.#always(param, (change) => change === "more")) return undefined;
    return this.params.some((other) => mentions(limit, other) && !this.#always(other, neverGrows)) ? undefined : limit;
  }

  #largest(param: Size): Bound {
    return this.#always(param, neverGrows) ? growth(param) : this.#ceiling(param) ?? UNMEASURED.size;
  }

  #rounds(): Bound {
    const tested = this.params.filter((param) => this.limits.has(param));
    const that = (holds: (change: Measure["change"]) => boolean): Size | undefined =>
      tested.find((param) => this.#always(param, holds));
    const takenApart = that((change) => change === "part");
    if (takenApart && this.#partsDiffer(takenApart)) return growth(takenApart);
    const halved = that((change) => change === "half");
    if (halved && this.callsOnPath === 1) return growth(halved, 0, 1);
    const counted = that(this.callsOnPath === 1 ? shrinks : (change) => change === "less");
    const depth = counted ? growth(counted) : tested.map((param) => this.#ceiling(param)).find(Boolean);
    if (depth === undefined) return unknownBound("no parameter plainly counts toward the end of its recursion");
    return this.callsOnPath === 1 ? depth : raised(depth, Infinity, 0);
  }

  /** Two calls on parts that overlap can double the work at each level. */
  #partsDiffer(param: Size): boolean {
    const index = this.params.indexOf(param);
    const paths = this.calls.map((args) => args[index].path ?? "").sort();
    return this.callsOnPath === 1 || paths.every((path, at) => at === 0 || !path.startsWith(paths[at - 1]));
  }
}
