// Counts the bytes that some values keep alive, each object once, by the estimates that they were charged with.
import { detached } from "../../sandbox/detach.ts";
import type { Stages } from "../../sandbox/stages.ts";
import { Chain } from "./chain.ts";
import { type Cases, dispatch } from "./dispatch.ts";
import { LINK_BYTES, Slice } from "./list.ts";
import { Rows } from "./rows.ts";
import { ENTRY_BYTES, OBJECT_BYTES, SLOT_BYTES, STRING_BYTES } from "./sizes.ts";
import { Layout, RecordState, TableState } from "./state.ts";
import { Struct } from "./struct.ts";
import type { Text } from "./text.ts";
import { Closure, Float, isTuple, Tagged, Thunk, type Tuple, type Value } from "./value.ts";

/** A shorter string is counted wherever it occurs, which is quicker than looking it up. */
const SHORTEST_SHARED = 32;
/** A Set cannot hold many more. */
const MOST_OBJECTS = 2 ** 23;
const ITEMS_PER_STAGE = 1024;

type Items = readonly (Value | undefined)[];
type Writable<Type> = { -readonly [Key in keyof Type]: Type[Key] };

export class Census {
  bytes = 0;
  /** Set if some of the data cannot be looked into, or there is too much of it. */
  isIncomplete = false;
  readonly #seen: Set<object>;
  /** Strings have no identity, so equal ones count as one. */
  readonly #strings = new Map<string, string>();
  readonly #pending: Value[] = [];
  /** The later parts of long lists. */
  readonly #rests: [items: Items, start: number][] = [];
  #itemsInStage = 0;

  /**
   * `paidFor` is left out, with all that only it leads to. With `seals`, the values are also made fit to outlive their
   * call: no string keeps a longer one alive, and no later change is made in place.
   */
  constructor(paidFor: Iterable<Value>, readonly seals = false) {
    this.#seen = new Set();
    for (const value of paidFor) {
      if (typeof value === "string") this.#strings.set(value, value);
      else if (typeof value === "object" && value !== null) this.#seen.add(value);
    }
  }

  /** Gives the value to keep in its place, which is another only for a string that is sealed. */
  add<Held extends Value | undefined>(value: Held): Held {
    if (typeof value === "string") return this.#string(value) as Held;
    if (typeof value === "bigint" || value instanceof Float) this.bytes += OBJECT_BYTES / 2;
    else if (typeof value === "object" && value !== null && this.isNew(value)) this.#pending.push(value);
    return value;
  }

  isNew(object: object): boolean {
    const { size } = this.#seen;
    return this.#seen.add(object).size > size;
  }

  addItems(items: Items): void {
    this.bytes += OBJECT_BYTES + SLOT_BYTES * items.length;
    this.#addSome(items, 0);
  }

  #addSome(items: Items, start: number): void {
    const end = Math.min(start + ITEMS_PER_STAGE, items.length);
    if (end < items.length) this.#rests.push([items, end]);
    this.#itemsInStage += end - start;
    for (let index = start; index < end; index++) {
      const item = items[index];
      if (typeof item === "number") continue;
      const kept = this.add(item);
      if (this.seals && typeof item === "string") (items as Value[])[index] = kept!;
    }
  }

  /** Looks into all that has been added, until it has counted more than `most`. */
  *counting(most: number): Stages {
    while (this.#pending.length + this.#rests.length > 0 && this.bytes <= most && !this.isIncomplete) {
      if (this.#pending.length > 0) dispatch(PARTS, this.#pending.pop() as Value, this);
      else this.#addSome(...this.#rests.pop()!);
      if (this.#seen.size > MOST_OBJECTS) this.isIncomplete = true;
      if (++this.#itemsInStage < ITEMS_PER_STAGE) continue;
      this.#itemsInStage = 0;
      yield;
    }
  }

  #string(text: string): string {
    const known = text.length < SHORTEST_SHARED ? undefined : this.#strings.get(text);
    if (known !== undefined) return known;
    this.bytes += STRING_BYTES + 2 * text.length;
    const kept = this.seals ? detached(text) : text;
    if (text.length >= SHORTEST_SHARED) this.#strings.set(kept, kept);
    return kept;
  }
}

function small(_value: Value, census: Census): void {
  census.bytes += OBJECT_BYTES;
}

function addFields(holder: RecordState | Struct, census: Census): void {
  // The array is seldom shared, and remembering it would double the work.
  if (holder.flatForm === undefined) census.addItems(holder.values);
  else holder.flatForm.addFields(holder, census);
}

function addLayout(layout: Layout, census: Census): void {
  if (!census.isNew(layout)) return;
  census.addItems(layout.keys);
  census.bytes += ENTRY_BYTES / 2 * layout.keys.length;
  if (census.seals) layout.reindex();
}

function addLink(link: Chain, census: Census): void {
  census.bytes += LINK_BYTES - OBJECT_BYTES;
  if (census.seals) link.owner = 0;
  (link as Writable<Chain>).item = census.add(link.item);
  census.add(link.rest);
  census.add(link.flat);
}

function addRows({ blocks, picks }: Rows, census: Census): void {
  census.add(picks);
  if (!census.isNew(blocks)) return;
  for (const block of blocks) {
    for (const column of block.columns) census.addItems(column);
    if (block.records !== undefined) census.addItems(block.records);
  }
}

const PARTS: Cases<void, [census: Census]> = {
  Int: small,
  Nat: small,
  Float64: small,
  Float32: small,
  Decimal: small,
  Bool: small,
  Unit: small,
  Range: small,
  String(text, census) {
    if (typeof text === "string") return;
    // Looking up a concatenation would make the host join it.
    census.bytes += OBJECT_BYTES + 2 * text.raw.length;
    if (census.seals) (text as Writable<Text>).raw = detached(text.raw);
  },
  Bytes(bytes, census) {
    census.bytes += 4 * OBJECT_BYTES + (census.isNew(bytes.buffer) ? bytes.buffer.byteLength : 0);
  },
  Tuple(list, census) {
    if (isTuple(list)) return census.addItems(list);
    census.bytes += OBJECT_BYTES;
    if (list instanceof Rows) return addRows(list, census);
    if (list instanceof Chain) return addLink(list, census);
    if (!(list instanceof Slice)) return addFields(list, census);
    if (census.seals) (list as Writable<Slice>).owner = 0;
    census.add(list.items as Tuple);
  },
  Tagged(tagged, census) {
    census.bytes += OBJECT_BYTES;
    const parts = tagged as Writable<Tagged>;
    parts.first = census.add(tagged.first);
    parts.second = census.add(tagged.second);
    parts.third = census.add(tagged.third);
  },
  State(state, census) {
    census.bytes += OBJECT_BYTES;
    if (state instanceof TableState) return state.addTo(census);
    addLayout((state as RecordState).layout, census);
    addFields(state as RecordState, census);
  },
  Function(callable, census) {
    census.bytes += OBJECT_BYTES;
    if (callable instanceof Closure) return void census.add(callable.captured);
    census.add(callable.closure);
    census.add(callable.given);
  },
  Thunk(thunk, census) {
    census.bytes += OBJECT_BYTES;
    census.add(thunk.step);
    (thunk as Writable<Thunk>).state = census.add(thunk.state);
  },
  Opaque(_opaque, census) {
    census.isIncomplete = true;
  },
};
