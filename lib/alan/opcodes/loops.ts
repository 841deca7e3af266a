// The opcodes that call a closure. Each gives a Loop, which the engine steps, so a closure can wait or recurse freely.
// The parallel forms run in order too: that is one of the orders which they allow.
import type { Meter } from "../../sandbox/meter.ts";
import { FIRST_ARGUMENT, SECOND_ARGUMENT } from "../frame.ts";
import { chargeArray, copy, push } from "../memory.ts";
import { asArray, fault, type Value } from "../values.ts";
import { ANY, ARRAY, BOOL, type Kind } from "./kinds.ts";
import { type Caller, type Opcode, opcode } from "./opcode.ts";
import { err, ok } from "./wrapped.ts";

export type Sharing =
  /** What the closure changes is put back after each call. */
  | "private"
  /** Its changes stay. */
  | "live"
  /** Its changes stay, and it has the arguments and the result of the closure around it. */
  | "inline";

export class Loop {
  /** How many calls have begun. */
  protected count = 0;
  protected end: number;

  constructor(
    protected readonly meter: Meter,
    protected readonly items: readonly Value[],
    readonly sharing: Sharing = "private",
  ) {
    this.end = items.length;
  }

  /** Puts the next call's arguments in the frame. False if there is no call left to make. */
  advance(frame: Value[]): boolean {
    if (this.count >= this.end) return false;
    frame[FIRST_ARGUMENT] = this.items[this.count++];
    return true;
  }

  /** Takes what a call returned. That call's changes, perhaps to `items`, have not been put back yet. */
  accept(_returned: Value): void {}

  finish(): Value {
    return 0;
  }
}

class Branch extends Loop {
  override advance(): boolean {
    return this.count++ === 0;
  }
}

class Each extends Loop {
  override advance(frame: Value[]): boolean {
    frame[SECOND_ARGUMENT] = this.count;
    return super.advance(frame);
  }
}

class Mapping extends Loop {
  readonly #results: Value[];

  constructor(meter: Meter, items: readonly Value[]) {
    super(meter, items);
    chargeArray(meter, items.length);
    this.#results = new Array(items.length);
  }

  override accept(returned: Value): void {
    this.#results[this.count - 1] = copy(this.meter, returned);
  }

  override finish(): Value {
    return this.#results;
  }
}

class Filter extends Loop {
  readonly #kept: number[] = [];

  override accept(returned: Value): void {
    if (BOOL.read(returned)) push(this.meter, this.#kept, this.count - 1);
  }

  override finish(): Value {
    chargeArray(this.meter, this.#kept.length);
    return this.#kept.map((index) => copy(this.meter, this.items[index]));
  }
}

/** Stops at the first element for which the closure gives `wanted`. */
class Search extends Loop {
  #isFound = false;

  constructor(
    meter: Meter,
    items: readonly Value[],
    private readonly wanted: boolean,
    private readonly conclude: (found: Value | undefined) => Value,
  ) {
    super(meter, items);
  }

  override accept(returned: Value): void {
    if (BOOL.read(returned) !== this.wanted) return;
    this.#isFound = true;
    this.end = 0;
  }

  override finish(): Value {
    return this.conclude(this.#isFound ? this.items[this.count - 1] : undefined);
  }
}

class Fold extends Loop {
  #accumulator: Value;

  constructor(meter: Meter, items: readonly Value[], initial: Value, skipped = 0) {
    super(meter, items);
    this.#accumulator = copy(meter, initial);
    this.count = skipped;
  }

  override advance(frame: Value[]): boolean {
    if (this.count >= this.end) return false;
    frame[FIRST_ARGUMENT] = this.#accumulator;
    frame[SECOND_ARGUMENT] = this.items[this.count++];
    return true;
  }

  override accept(returned: Value): void {
    this.#accumulator = Array.isArray(returned) ? copy(this.meter, returned) : returned;
  }

  override finish(): Value {
    return this.#accumulator;
  }
}

/** Gives an array of partial results for `reducep`. There is always just one. */
class PartialFold extends Fold {
  override finish(): Value {
    chargeArray(this.meter, 1);
    return [super.finish()];
  }
}

function looping(names: string, result: Kind<Value> | undefined, start: (meter: Meter, items: Value[]) => Loop) {
  return names.split(" ").map((name) =>
    opcode(name, [ARRAY], result, ({ call }, items) => start(call, items), { flow: "closure" })
  );
}

function foldParts(pair: Value[]): [items: Value[], initial: Value] {
  if (pair.length < 2) throw fault("expected an array of two items: the array to fold and the initial value");
  return [asArray(pair[0]), pair[1]];
}

export const LOOPS: readonly Opcode<Caller>[] = [
  opcode("condfn", [BOOL], undefined, ({ call }, holds) => holds ? new Branch(call, [], "inline") : undefined, {
    flow: "closure",
  }),
  ...looping("each", undefined, (meter, items) => new Each(meter, items)),
  ...looping("eachl", undefined, (meter, items) => {
    // The closure may change the array under the loop.
    chargeArray(meter, items.length);
    return new Each(meter, items.slice(), "live");
  }),
  ...looping("map mapl", ANY, (meter, items) => new Mapping(meter, items)),
  ...looping("filter filterl", ANY, (meter, items) => new Filter(meter, items)),
  ...looping("find findl", ANY, (meter, items) =>
    new Search(meter, items, true, (found) => {
      return found === undefined ? err(meter, "no element matches") : ok(meter, copy(meter, found));
    })),
  ...looping(
    "some somel",
    ANY,
    (meter, items) => new Search(meter, items, true, (found) => found === undefined ? 0 : 1),
  ),
  ...looping(
    "every everyl",
    ANY,
    (meter, items) => new Search(meter, items, false, (found) => found === undefined ? 1 : 0),
  ),
  ...looping("reducel reducep", ANY, (meter, items) => {
    if (items.length === 0) throw fault("an empty array cannot be reduced; `foldl` takes an initial value");
    return new Fold(meter, items, items[0], 1);
  }),
  ...looping("foldl", ANY, (meter, pair) => new Fold(meter, ...foldParts(pair))),
  ...looping("foldp", ANY, (meter, pair) => new PartialFold(meter, ...foldParts(pair))),
];
