// State is a persistent map from strings to values, in two forms: records with a layout, and tables.
import { getOrCreate } from "../../sandbox/get-or-create.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { type Clocked, mapPaced } from "../../sandbox/pace.ts";
import type { Census } from "./census.ts";
import { FlatForm } from "./flat.ts";
import { KeyMap } from "./key-map.ts";
import { boxBytes } from "./list.ts";
import { sortedTexts } from "./paced-sort.ts";
import {
  chargeCharacters,
  chargeList,
  chargeSort,
  checkLength,
  ENTRY_BYTES,
  MAX_STATE_SIZE,
  SLOT_BYTES,
} from "./sizes.ts";
import type { Value } from "./value.ts";

/** It has no constructor, since JavaScriptCore would size every State by the fields set here. */
export abstract class State {
  abstract readonly size: number;

  abstract get(meter: Meter, key: string): Value | undefined;
  /** A new array, in the order written or received. The caller pays. */
  protected abstract entries(meter: Meter): [string, Value][];

  /** A State in which `key` holds `value`, or is absent if that is undefined. */
  with(meter: Meter, key: string, value: Value | undefined): State {
    meter.allocate(ENTRY_BYTES * (this.size + 2));
    return TableState.of(meter, KeyMap.from(this.entries(meter), meter)).with(meter, key, value);
  }

  orderedEntries(meter: Meter): [string, Value][] {
    chargeList(meter, this.size, 4 * SLOT_BYTES);
    return this.entries(meter);
  }

  sortedEntries(meter: Meter): [string, Value][] {
    chargeSort(meter, this.size);
    meter.allocate(5 * SLOT_BYTES * this.size);
    const entries = this.entries(meter);
    let characters = 0;
    for (const [key] of entries) characters += key.length;
    chargeCharacters(meter, characters * Math.ceil(Math.log2(this.size + 1)));
    const keys = sortedTexts(meter, entries.map(([key]) => key));
    return mapPaced(meter, keys, (key) => [key, this.get(meter, key)!]);
  }
}

/** The keys that records of one kind share. Compiled code remembers a layout to find a field without hashing. */
export class Layout {
  readonly keys: readonly string[];
  indexes!: Pick<KeyMap<number>, "get">;

  constructor(keys: readonly string[], meter?: Clocked) {
    this.keys = keys;
    this.reindex(meter);
  }

  /** Again, if the keys have been replaced by equal ones. */
  reindex(meter?: Clocked): void {
    this.indexes = KeyMap.from(this.keys.map((key, index) => [key, index]), meter);
  }
}

export class RecordState extends State {
  declare readonly size: number;
  declare readonly layout: Layout;
  declare readonly values: readonly Value[];
  declare readonly flatForm?: FlatForm;

  constructor(layout: Layout, values: readonly Value[]) {
    super();
    this.size = values.length;
    this.layout = layout;
    this.values = values;
  }

  get(_meter: Meter, key: string): Value | undefined {
    const index = this.layout.indexes.get(key);
    return index === undefined ? undefined : this.values[index];
  }

  protected entries(meter: Meter): [string, Value][] {
    return mapPaced(meter, this.layout.keys, (key, index) => [key, this.values[index]]);
  }
}

interface Table {
  readonly map: KeyMap<Value>;
  /** The only call that may add versions, as for a Slice, or 0. */
  owner: number;
  /** Changes undone or redone since the table was last copied. */
  travelled: number;
}

const FREE_TRAVEL = 32;

const ownCopies = new WeakMap<Meter, { readonly callId: number; readonly byOriginal: WeakMap<State, TableState> }>();

/** A copy keeps alive all the versions that were made from it. */
export function forgetOwnCopies(meter: Meter): void {
  ownCopies.delete(meter);
}

/**
 * Versions share one Map, which the version used last holds; each other version is one change away from a neighbour.
 * Using the newest version, as a fold does, costs one Map operation. Using an older one moves the Map to it, and
 * once such moves have cost as much as a copy, that version gets a copy, so two far-apart versions stay cheap too.
 */
export class TableState extends State {
  declare readonly size: number;
  declare private table: Table | undefined;
  declare private next: TableState | undefined;
  declare private key: string;
  declare private value: Value | undefined;
  /** Where `key` stands, if the neighbour lacks it. */
  declare private rank: number;

  private constructor(table: Table) {
    super();
    this.size = table.map.size;
    this.table = table;
    this.next = undefined;
    this.key = "";
    this.value = undefined;
    this.rank = 0;
  }

  /** Takes over `map`, which must have been paid for. */
  static of(meter: Meter, map: KeyMap<Value>): TableState {
    return new TableState({ map, owner: meter.id, travelled: 0 });
  }

  get(meter: Meter, key: string): Value | undefined {
    return (this.table ?? this.claimTable(meter)).map.get(key);
  }

  override with(meter: Meter, key: string, value: Value | undefined): State {
    const table = this.table ?? this.claimTable(meter);
    if (table.owner !== meter.id) return this.ownCopy(meter).with(meter, key, value);
    meter.allocate(ENTRY_BYTES + boxBytes(value ?? null));
    checkLength(this.size + 1, MAX_STATE_SIZE, "State");
    const previous = table.map.exchange(key, value);
    const changed = new TableState(table);
    this.becomeChangeFrom(changed, key, previous);
    return changed;
  }

  protected entries(meter: Meter): [string, Value][] {
    return (this.table ?? this.claimTable(meter)).map.entries(meter);
  }

  addTo(census: Census): void {
    const { table } = this;
    if (table === undefined) {
      this.key = census.add(this.key);
      this.value = census.add(this.value);
      return void census.add(this.next);
    }
    census.bytes += ENTRY_BYTES / 2 * table.map.size;
    if (!census.seals) return table.map.forEach((key, value) => void (census.add(key), census.add(value)));
    table.owner = 0;
    table.map.refresh((key) => census.add(key), (value) => census.add(value));
  }

  /** A call copies a constant's table once, however often it starts from it. */
  private ownCopy(meter: Meter): TableState {
    let copies = ownCopies.get(meter);
    if (copies?.callId !== meter.id) ownCopies.set(meter, copies = { callId: meter.id, byOriginal: new WeakMap() });
    return getOrCreate(copies.byOriginal, this, () => {
      meter.allocate(ENTRY_BYTES * (this.size + 2));
      return TableState.of(meter, KeyMap.from(this.entries(meter), meter));
    });
  }

  private becomeChangeFrom(neighbour: TableState, key: string, value: Value | undefined): void {
    this.rank = this.table!.map.removedRank;
    this.table = undefined;
    this.next = neighbour;
    this.key = key;
    this.value = value;
  }

  private hold(table: Table): Table {
    this.next = this.value = undefined;
    return this.table = table;
  }

  private claimTable(meter: Meter): Table {
    const path: TableState[] = [this];
    while (path[path.length - 1].table === undefined) path.push(path[path.length - 1].next!);
    let holder = path.pop()!;
    const table = holder.table!;
    meter.allocate(SLOT_BYTES * path.length);
    path.reverse();

    if (table.travelled + path.length > table.map.size + FREE_TRAVEL) {
      meter.allocate(ENTRY_BYTES * Math.max(table.map.size, this.size));
      table.travelled = 0;
      const map = table.map.copy(meter);
      for (const version of path) map.exchange(version.key, version.value, version.rank);
      return this.hold({ map, owner: table.owner, travelled: 0 });
    }

    table.travelled += path.length;
    for (const version of path) {
      holder.becomeChangeFrom(version, version.key, table.map.exchange(version.key, version.value, version.rank));
      version.hold(table);
      holder = version;
    }
    return table;
  }
}

export const EMPTY_STATE: State = new RecordState(new Layout([]), []);
