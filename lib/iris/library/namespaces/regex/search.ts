// Searches that pay for the text that they read. A search can read far beyond its match, as `a*b|a` does in "aaa…", so
// a run of them may be quadratic. To charge each for the rest of the text would make every run as dear as that.
import type { Matcher, RE2JS } from "re2js";
import type { Meter } from "../../../../sandbox/meter.ts";
import { MATCH_WORK_PER_STEP } from "../../../../sandbox/patterns.ts";
import { type Finder, finderFor } from "../../../../sandbox/search.ts";
import { keepSpecimens } from "../../../../sandbox/specimens.ts";
import { chargeCharacters } from "../../../values/sizes.ts";

type Re2 = typeof import("re2js");

const SEARCH_STEPS = 8;
/** Each thread of a search carries the bounds of every group. */
const GROUPS_PER_PASS = 16;

/** The last search for a literal part of the pattern. */
interface Sighting {
  readonly find: Finder;
  from: number;
  at: number;
}

/** What the engine takes for a string. It reads through these two methods, which charge. A subclass of String is slower. */
class MeteredText {
  readonly length: number;
  #stepsEach = 0;
  #furthest = -1;
  #sightings: Map<string, Sighting> | undefined;

  constructor(private readonly meter: Meter, private readonly text: string) {
    this.length = text.length;
  }

  get [Symbol.toStringTag](): string {
    return "String";
  }

  /** From here on, each character that is reached costs `steps`. */
  startPass(steps: number): void {
    this.meter.charge(SEARCH_STEPS + steps);
    this.#stepsEach = steps;
    this.#furthest = -1;
  }

  charCodeAt(offset: number): number {
    if (offset > this.#furthest) {
      this.#furthest = offset;
      this.meter.charge(this.#stepsEach);
    }
    return this.text.charCodeAt(offset);
  }

  /** Before each search, the engine looks for the literals that it needs, however far off they are. */
  indexOf(literal: string, from = 0): number {
    const { meter, text } = this;
    const sightings = this.#sightings ??= new Map();
    let last = sightings.get(literal);
    if (last === undefined) sightings.set(literal, last = { find: finderFor(meter, literal), from: Infinity, at: -1 });
    if (from < last.from || (last.at >= 0 && from > last.at)) {
      last.from = from;
      last.at = last.find(text, from);
      chargeCharacters(meter, (last.at < 0 ? text.length : last.at) - from);
    }
    return last.at;
  }
}

/** The matches of a pattern in a text, one at a time. Offsets are in UTF-16 units. */
export class Search {
  readonly groupCount: number;
  /** The number of each named group. */
  readonly names: Readonly<Record<string, number>>;
  readonly #input: MeteredText;
  readonly #stepsEach: number;
  #matcher: Matcher | undefined;
  /** The start and the end of each group, if the match came from `first`. */
  #bounds: readonly number[] | null = null;
  #hasGroups = false;

  constructor(meter: Meter, private readonly re2: Re2, private readonly regex: RE2JS, readonly text: string) {
    this.groupCount = regex.groupCount();
    this.names = regex.namedGroups();
    this.#input = new MeteredText(meter, text);
    this.#stepsEach = Math.ceil(regex.programSize() / MATCH_WORK_PER_STEP);
  }

  /** Moves to the next match, if there is one. After an empty one, it starts a character further on. */
  next(): boolean {
    this.#matcher ??= this.regex.matcher(this.re2.MatcherInput.utf16(this.#input as unknown as string));
    this.#input.startPass(this.#stepsEach);
    this.#hasGroups = false;
    return this.#matcher.find();
  }

  /** In place of `next`, where only one match is wanted. With a few groups, it finds them in the same pass. */
  first(): boolean {
    if (this.groupCount > GROUPS_PER_PASS) return this.next();
    this.#input.startPass(this.#stepsEach);
    this.#hasGroups = true;
    this.#bounds = this.regex.re2().findSubmatchIndex(this.#input);
    return this.#bounds !== null;
  }

  get start(): number {
    return this.#startOf(0);
  }

  get end(): number {
    return this.#endOf(0);
  }

  /** Null for one that took no part in the match. Group 0 is the whole. */
  group(number: number): string | null {
    if (number > 0 && !this.#hasGroups) {
      this.#input.startPass(this.#stepsEach * Math.ceil(this.groupCount / GROUPS_PER_PASS));
      this.#hasGroups = true;
    }
    const start = this.#startOf(number);
    return start < 0 ? null : this.text.slice(start, this.#endOf(number));
  }

  #startOf(group: number): number {
    return this.#bounds === null ? this.#matcher!.start(group) : this.#bounds[2 * group];
  }

  #endOf(group: number): number {
    return this.#bounds === null ? this.#matcher!.end(group) : this.#bounds[2 * group + 1];
  }
}

keepSpecimens((call) => [new MeteredText(call, "")]);
