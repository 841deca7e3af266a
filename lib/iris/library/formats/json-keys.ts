// The sequences of keys that JSON objects have had, as a tree. Most objects repeat an earlier one's, so the reader
// checks a guess where it would otherwise cut out and hash each key. It outlives a call, so what a text is charged
// depends only on the paths that the text itself has: each is paid for once per reading, found here or not.
import type { Meter } from "../../../sandbox/meter.ts";
import { KeyMap } from "../../values/key-map.ts";
import { layoutFor, LONGEST_KEY, MOST_KEYS } from "../../values/layouts.ts";
import { ENTRY_BYTES } from "../../values/sizes.ts";
import { Layout } from "../../values/state.ts";
import { wordsOf } from "./json-bytes.ts";

const PATH_BYTES = 3 * ENTRY_BYTES;
/** Beyond this, the tree is dropped when the reading ends. */
const MOST_BYTES_KEPT = 2 ** 22;

/** The keys of an object so far. */
export class KeyPath {
  /** The key that came next the last time. */
  likelyNext: KeyPath | undefined = undefined;
  /** The first key of the last object inside this key's value. */
  likelyInner: KeyPath | undefined = undefined;
  longer: KeyMap<KeyPath> | undefined = undefined;
  layout: Layout | undefined = undefined;
  /** The last readings that paid for it, and for its layout. */
  paidIn = 0;
  layoutPaidIn = 0;
  readonly size: number;
  readonly key: string;
  /** The words of the key with its quotes and colon. Only for ASCII with no escape, since reading one is charged for. */
  readonly spelling: Int32Array | undefined;

  constructor(readonly shorter: KeyPath | undefined, key: string) {
    const quoted = JSON.stringify(key);
    this.size = shorter === undefined ? 0 : shorter.size + 1;
    // A copy, since a piece of a text keeps all of that text alive.
    this.key = JSON.parse(quoted);
    this.spelling = /^[ !#-[\]-~]+$/.test(key) ? wordsOf(`${quoted}:`) : undefined;
  }

  keys(): string[] {
    return this.shorter === undefined ? [] : appended(this.shorter.keys(), this.key);
  }

  has(key: string): boolean {
    return this.shorter !== undefined && (this.key === key || this.shorter.has(key));
  }
}

function appended(keys: string[], key: string): string[] {
  keys.push(key);
  return keys;
}

const pathBytes = (key: string): number => PATH_BYTES + 4 * key.length;

export class KeyTree {
  root: KeyPath = new KeyPath(undefined, "");
  private reading = 1;
  private bytes = 0;

  /** Undefined if the key is repeated, or if the keys look like data rather than field names. */
  extended(path: KeyPath, key: string): KeyPath | undefined {
    if (path.size === MOST_KEYS || key.length > LONGEST_KEY) return undefined;
    let longer = path.longer?.get(key);
    if (longer !== undefined || path.has(key)) return longer;
    longer = new KeyPath(path, key);
    (path.longer ??= new KeyMap()).exchange(longer.key, longer);
    this.bytes += pathBytes(key);
    return longer;
  }

  payFor(meter: Meter, path: KeyPath): void {
    if (path.paidIn === this.reading) return;
    meter.allocate(pathBytes(path.key));
    path.paidIn = this.reading;
  }

  layoutOf(meter: Meter, path: KeyPath): Layout {
    if (path.layoutPaidIn === this.reading) return path.layout!;
    meter.allocate(ENTRY_BYTES * (path.size + 1));
    if (path.layout === undefined) {
      const keys = path.keys();
      path.layout = layoutFor(keys) ?? new Layout(keys);
      this.bytes += ENTRY_BYTES * (path.size + 1);
    }
    path.layoutPaidIn = this.reading;
    return path.layout;
  }

  endReading(): void {
    this.reading++;
    if (this.bytes <= MOST_BYTES_KEPT) return;
    this.root = new KeyPath(undefined, "");
    this.bytes = 0;
  }
}
