// Making and changing records. Those with field names share layouts; those whose keys are data become tables.
import type { Meter } from "../../../sandbox/meter.ts";
import { KeyMap } from "../key-map.ts";
import { layoutFor } from "../layouts.ts";
import { boxBytes } from "../list.ts";
import {
  chargeCharacters,
  chargeList,
  checkLength,
  ENTRY_BYTES,
  MAX_STATE_SIZE,
  OBJECT_BYTES,
  recordBytes,
} from "../sizes.ts";
import { Layout, RecordState, type State, TableState } from "../state.ts";
import { isStr, rawText } from "../text.ts";
import { isTuple, type Value } from "../value.ts";

/** A wider record is not copied for each change. */
export const MOST_FIELDS_COPIED = 64;

/** The keys are distinct. It takes over both arrays. */
export function makeRecord(meter: Meter, keys: readonly string[], values: readonly Value[]): RecordState {
  meter.allocate(OBJECT_BYTES + recordBytes(keys.length));
  checkLength(keys.length, MAX_STATE_SIZE, "record");
  const shared = layoutFor(keys);
  if (shared === undefined) meter.allocate(ENTRY_BYTES * keys.length);
  return new RecordState(shared ?? new Layout(keys, meter), values);
}

const literalLayouts = new WeakMap<readonly Value[], Layout | undefined>();

/** For the keys of a literal. Undefined unless they are distinct Strings, as they need not be in an edited graph. */
export function layoutOfLiteral(names: Value): Layout | undefined {
  if (!isTuple(names)) return undefined;
  if (!literalLayouts.has(names)) {
    const keys = names.filter(isStr).map(rawText);
    literalLayouts.set(names, new Set(keys).size === names.length ? layoutFor(keys) ?? new Layout(keys) : undefined);
  }
  return literalLayouts.get(names);
}

export const copiedRecordBytes = (fields: number): number => OBJECT_BYTES + recordBytes(fields);

/** A copy in which `key` holds `value`. `isName` says that the key was written in the program, and so is no data. */
export function withField(meter: Meter, record: State, key: string, value: Value, isName: boolean): State {
  if (!(record instanceof RecordState) || record.size >= MOST_FIELDS_COPIED) return record.with(meter, key, value);
  const { layout, values } = record;
  const index = layout.indexes.get(key);
  const changed = index !== undefined ? layout : isName ? extendedLayout(layout, key) : undefined;
  if (changed === undefined) return record.with(meter, key, value);
  meter.allocate(copiedRecordBytes(changed.keys.length));
  const copy = new Array<Value>(changed.keys.length);
  for (let at = 0; at < values.length; at++) copy[at] = values[at];
  copy[index ?? values.length] = value;
  return new RecordState(changed, copy);
}

/** The last for each layout, since one place in a program adds the same field again and again. */
const extensions = new WeakMap<Layout, Layout>();

export function extendedLayout(layout: Layout, key: string): Layout | undefined {
  const last = extensions.get(layout);
  if (last?.keys[layout.keys.length] === key) return last;
  const extended = layoutFor([...layout.keys, key]);
  if (extended !== undefined) extensions.set(layout, extended);
  return extended;
}

export interface Fields {
  readonly keys: readonly string[];
  readonly values: readonly Value[];
}

/** In order, with a pass over the keys paid for. The arrays may be the record's own. */
export function fieldsOf(meter: Meter, record: State): Fields {
  let fields: Fields;
  if (record instanceof RecordState) {
    chargeList(meter, record.size);
    fields = { keys: record.layout.keys, values: record.values };
  } else {
    const entries = record.orderedEntries(meter);
    fields = { keys: entries.map(([key]) => key), values: entries.map(([, value]) => value) };
  }
  let characters = 0;
  for (const key of fields.keys) characters += key.length;
  chargeCharacters(meter, characters);
  return fields;
}

/** Up to this many keys, searching them is quicker than hashing. */
const MOST_KEYS_SEARCHED = 8;

/** Gathers a record whose keys are data, in the order in which they are first set. */
export class RecordBuilder<T extends Value = Value> {
  readonly #keys: string[] = [];
  readonly #values: T[] = [];
  /** Takes over from the arrays once they are full. */
  #map: KeyMap<T> | undefined;

  constructor(private readonly meter: Meter) {}

  get(key: string): T | undefined {
    if (this.#map !== undefined) return this.#map.get(key);
    const index = this.#indexOf(key);
    return index < 0 ? undefined : this.#values[index];
  }

  /** Gives what the key held. */
  set(key: string, value: T): T | undefined {
    const previous = this.#map === undefined ? this.#setAmongFew(key, value) : this.#map.exchange(key, value);
    if (previous === undefined) {
      this.meter.allocate(ENTRY_BYTES + boxBytes(value));
      checkLength(this.#map?.size ?? 0, MAX_STATE_SIZE, "record");
    }
    return previous;
  }

  finish(): State {
    if (this.#map === undefined) return makeRecord(this.meter, this.#keys, this.#values);
    if (this.#map.size > MOST_FIELDS_COPIED) return TableState.of(this.meter, this.#map);
    const entries = this.#map.entries(this.meter);
    return makeRecord(this.meter, entries.map(([key]) => key), entries.map(([, value]) => value));
  }

  /** Comparing lengths first spares a call into the host. */
  #indexOf(key: string): number {
    const keys = this.#keys;
    for (let index = 0; index < keys.length; index++) {
      if (keys[index].length === key.length && keys[index] === key) return index;
    }
    return -1;
  }

  #setAmongFew(key: string, value: T): T | undefined {
    const index = this.#indexOf(key);
    if (index >= 0) {
      const previous = this.#values[index];
      this.#values[index] = value;
      return previous;
    }
    this.#keys.push(key);
    if (this.#values.push(value) > MOST_KEYS_SEARCHED) {
      this.#map = KeyMap.from(this.#keys.map((each, at) => [each, this.#values[at]]));
    }
    return undefined;
  }
}
