// What all the calls and plugins of one runtime hold together, and who gives way when that is too much.
import { heapLimit } from "../platform/heap.ts";
import { atOnce, type Stages } from "./stages.ts";

/** A call, as the ledger sees it. */
export interface Holder {
  /** Its plugin. */
  readonly tenant: object;
  /** At most what it holds. */
  readonly bytes: number;
  /** The part of `bytes` that may be garbage. */
  readonly unmeasured: number;
  /** Whether so much may be garbage that measuring is worth its time. */
  readonly isDoubtful: boolean;
  /** Brings `bytes` down to what it can still reach, and tells whether it stood still where that can be seen. */
  measuring(): Stages<boolean>;
  /** Ends it with a MemoryLimit, and lets go of its data at once. */
  evict(): void;
}

/** Relief leaves this much of the limit in use, so that it is not needed again at once. */
const SHARE_AFTER_RELIEF = 0.9;
/** From here on, calls that grow stop to be measured in their own time, which at the limit would hold up all others. */
const TIGHT_SHARE = 0.6;
/** What is given up when the host's own heap is full, as a share of all that the calls hold. */
const SHARE_FREED_FOR_HEAP = 0.125;
/** A call this small is never ended for the sake of another: a newcomer is refused instead. */
const LARGEST_SPARED = 2 ** 16;
/** Plugins may keep this share between calls, and small ones a little more, so that a large one cannot shut them out. */
const KEPT_SHARE = { large: 0.6, small: 0.8 };
const SMALL_PLUGIN_SHARE = 1 / 256;
/** Up to here, plugins keep what they like without the heap being asked for its size. */
const ALWAYS_KEPT_BYTES = 2 ** 26;

/** From here on memory is getting short, unless a quarter of the limit comes first. */
const MUCH_BYTES = 2 ** 26;
/** For this long after one of a plugin's calls has had to give way, its others are refused before they grow as large. */
const STRAIN_MS = 2000;
const LARGEST_UNSTRAINED = 2 ** 20;
/** Those are expected to need what that one did, but no more than this share of the whole. */
const LARGEST_EXPECTED_SHARE = 1 / 8;

interface Strain {
  readonly tenant: WeakRef<object>;
  /** What the others may hold, beyond which there would be no room for one more such call. */
  readonly ceiling: number;
  readonly until: number;
}

export class Ledger {
  /** The calls that have had to wait, each with what was last entered for it. */
  readonly #entries = new Map<Holder, number>();
  #callBytes = 0;
  #strain: Strain | undefined;
  /** What plugins keep between calls. */
  keptBytes = 0;
  /** Set when the calls that wait have grown so much that the next new one should look before it starts. */
  needsLook = false;

  /** With a limit of Infinity, only the host's heap bounds them. */
  constructor(readonly limit: number = Infinity) {}

  get total(): number {
    return this.#callBytes + this.keptBytes;
  }

  get isGettingShort(): boolean {
    return this.#callBytes > Math.min(MUCH_BYTES, this.limit / 4);
  }

  /** Whether the asker would only push out another call like itself. */
  isStraining(asker: Holder, now: number): boolean {
    if (this.#strain === undefined) return false;
    const { tenant, ceiling, until } = this.#strain;
    if (now > until) this.#strain = undefined;
    else if (tenant.deref() === asker.tenant && asker.bytes > LARGEST_UNSTRAINED) {
      return this.totalWith(asker) - asker.bytes > ceiling;
    }
    return false;
  }

  /** Gives by how much the entry has grown. */
  enter(holder: Holder): number {
    const growth = holder.bytes - (this.#entries.get(holder) ?? 0);
    this.#entries.set(holder, holder.bytes);
    this.#callBytes += growth;
    if (this.total > this.limit) this.needsLook = true;
    return growth;
  }

  has(holder: Holder): boolean {
    return this.#entries.has(holder);
  }

  remove(holder: Holder): void {
    this.#callBytes -= this.#entries.get(holder) ?? 0;
    this.#entries.delete(holder);
  }

  /** With the asker, which is running, as it is now. */
  totalWith(asker: Holder): number {
    return this.total - (this.#entries.get(asker) ?? 0) + asker.bytes;
  }

  /** Whether a plugin that keeps `own` bytes may keep `more`. */
  mayKeep(own: number, more: number): boolean {
    const kept = this.keptBytes + more;
    if (this.limit === Infinity) return kept <= ALWAYS_KEPT_BYTES || kept <= heapLimit();
    return kept <= this.limit * (own + more <= SMALL_PLUGIN_SHARE * this.limit ? KEPT_SHARE.small : KEPT_SHARE.large);
  }

  isTight(asker: Holder): boolean {
    return this.totalWith(asker) > TIGHT_SHARE * this.limit;
  }

  isRelieved(asker: Holder): boolean {
    return this.totalWith(asker) <= SHARE_AFTER_RELIEF * this.limit;
  }

  /** Measures the others, those that may hold the most garbage first, until `isEnough`. */
  *discountingGarbage(asker: Holder, isEnough: () => boolean): Stages {
    if (isEnough()) return;
    for (const holder of this.#others(asker, ({ unmeasured }) => unmeasured, LARGEST_SPARED)) {
      if (holder.isDoubtful && this.has(holder)) yield* holder.measuring();
      if (isEnough()) return;
    }
  }

  /** Ends the largest holders until there is room. False if it is then the asker's turn. */
  relieve(asker: Holder): boolean {
    for (const holder of this.#larger(asker)) {
      if (this.isRelieved(asker)) break;
      this.#evict(holder, SHARE_AFTER_RELIEF * this.limit);
    }
    return this.totalWith(asker) <= this.limit;
  }

  hasOthers(asker: Holder): boolean {
    return this.#others(asker, ({ bytes }) => bytes, LARGEST_SPARED).length > 0;
  }

  /** Ends some of the largest holders. False if the asker is the largest. Measuring all would take too long. */
  relieveHeap(asker: Holder): boolean {
    const goal = this.totalWith(asker) - SHARE_FREED_FOR_HEAP * this.#callBytes;
    let freed = 0;
    for (let holders = this.#larger(asker); holders.length > 0 && freed === 0; holders = this.#larger(asker)) {
      for (const holder of holders) {
        const estimate = holder.bytes;
        atOnce(holder.measuring());
        if (holder.bytes < estimate / 2) continue;
        freed += holder.bytes;
        this.#evict(holder, goal);
        if (this.totalWith(asker) <= goal) break;
      }
    }
    return freed > 0;
  }

  /** `goal` is the total that relief aims at. */
  #evict(holder: Holder, goal: number): void {
    const ceiling = goal - Math.min(holder.bytes, LARGEST_EXPECTED_SHARE * goal);
    this.#strain = { tenant: new WeakRef(holder.tenant), ceiling, until: performance.now() + STRAIN_MS };
    holder.evict();
  }

  #larger(asker: Holder): Holder[] {
    return this.#others(asker, ({ bytes }) => bytes, Math.max(asker.bytes, LARGEST_SPARED));
  }

  /** Those whose size is above `least`, the largest first. */
  #others(asker: Holder, sizeOf: (holder: Holder) => number, least: number): Holder[] {
    const others = [...this.#entries.keys()].filter((holder) => holder !== asker && sizeOf(holder) > least);
    return others.sort((a, b) => sizeOf(b) - sizeOf(a));
  }
}
