// How full the host's heap is. Consulted only by calls that have already run or allocated a lot.

import { builtin, denoApi, hasProcess, hostProcess, isBun } from "./process.ts";

/** The rest is for one array or table that grows by half in a single step, and for the host. */
const USABLE_SHARE = 0.6;
/** Less after a collection, so that a guest which lives near the edge cannot cause one at every check. */
const LIVE_SHARE = 0.5;
/** While guests hold less than this, most of a full heap is garbage, which the host collects without stopping. */
const SMALL_HELD_SHARE = 1 / 3;
const TOLERATED_SHARE = { v8: 0.8, bun: 1.5 };
/** V8 reports its young generation as part of the limit, but lasting data cannot stay there. */
const YOUNG_BYTES = 96 * 2 ** 20;
/** Of the process's memory. The collector's own needs, and copies on their way out, come on top of the heap. */
const BUN_HEAP_SHARE = 0.4;
/** Any heap that can run a guest has room for this. */
const SMALL_HEAP_BYTES = 16 * 2 ** 20;
/** One or two may be chance: JavaScriptCore keeps whatever a stale word on the stack points to. */
const REFUSALS_OF_A_FULL_HOST = 4;
/** A host that fills its own heap spends at most one part in this many on collections that free nothing. */
const REST_PER_COLLECTION = 10;

/** The call that was last refused, how many in a row have been, and when another collection is worth trying. */
let refused: { readonly callId: number; readonly inRow: number; readonly restUntil: number } | undefined;

/** On Bun, resident memory that is not the heap, as last known. */
let bytesBesideHeap = 0;

function measure(isCollected: boolean): { used: number; limit: number } {
  if (isBun()) {
    const process = hostProcess();
    // JavaScriptCore has no heap limit of its own: it grows until the system refuses.
    const { heapUsed, rss } = process.memoryUsage();
    const system = Math.min(process.constrainedMemory() || Infinity, builtin("node:os").totalmem());
    const limit = Math.min((Number(process.env.BUN_JSC_forceRAMSize) || system) * BUN_HEAP_SHARE, 2 ** 32);
    // Until the next collection, `heapUsed` misses the growth of large arrays, which resident memory shows.
    const beside = Math.max(rss - heapUsed, 0);
    bytesBesideHeap = isCollected ? beside : Math.min(beside, bytesBesideHeap);
    return { used: rss - bytesBesideHeap, limit };
  }
  const heap = builtin("node:v8").getHeapStatistics();
  const limit = Math.max(heap.heap_size_limit - YOUNG_BYTES, heap.heap_size_limit / 4);
  return { used: heap.used_heap_size + heap.external_memory, limit };
}

function fitsUncollected(bytes: number, held: number): boolean {
  const { used, limit } = measure(false);
  if (held + bytes > SMALL_HELD_SHARE * limit) return used + bytes <= limit * USABLE_SHARE;
  // Bun's resident memory also has pages that it has freed and will use again.
  if (isBun()) return hostProcess().memoryUsage().heapUsed + bytes <= limit * TOLERATED_SHARE.bun;
  return used + bytes <= limit * TOLERATED_SHARE.v8;
}

/** Deno tells this much without `process`, whose first touch takes as long as this many askings. */
let askingsOfDenoLeft = 64;

function isPlainlySmall(bytes: number): boolean {
  if (askingsOfDenoLeft === 0) return false;
  const usage = denoApi<{ memoryUsage(): { heapUsed: number; external: number } }>()?.memoryUsage();
  const isSmall = usage !== undefined && usage.heapUsed + usage.external + bytes <= SMALL_HEAP_BYTES;
  askingsOfDenoLeft = isSmall ? askingsOfDenoLeft - 1 : 0;
  return isSmall;
}

function fitsCollected(bytes: number): boolean {
  const { used, limit } = measure(true);
  return used + bytes <= limit * LIVE_SHARE;
}

/** V8 offers its collector only to a context that is made while the flag is on. */
function findCollector(): (full: true) => void {
  const { Bun, gc } = globalThis as unknown as { Bun?: { gc(): void }; gc?: () => void };
  if (Bun) return Bun.gc;
  if (gc) return () => gc();
  const { setFlagsFromString } = builtin("node:v8");
  setFlagsFromString("--expose-gc");
  const exposed = builtin("node:vm").runInNewContext("globalThis.gc");
  setFlagsFromString("--no-expose-gc");
  return () => exposed?.();
}

let collector: ((full: true) => void) | undefined;

export function collectGarbage(): void {
  (collector ??= findCollector())(true);
}

export const heapLimit = (): number => hasProcess() ? measure(false).limit : Infinity;

/** For when memory has been let go of, so that another collection is worth its time. */
export function forgetRefusal(): void {
  refused = undefined;
}

/**
 * Whether a call may hold `bytes` more. Garbage, such as what a stopped guest left, does not count against it. `held`
 * is the most that guests can hold, if anything bounds that.
 */
export function heapHasRoom(callId: number, bytes: number, held = Infinity): boolean {
  // A browser does not tell, so there only the limits bound a guest.
  if (!isPlainlySmall(bytes) && hasProcess() && !fitsUncollected(bytes, held)) {
    const started = performance.now();
    // Compiled code asks again on its way out.
    const isRepeat = refused?.callId === callId;
    if (refused && started < refused.restUntil && (isRepeat || refused.inRow >= REFUSALS_OF_A_FULL_HOST)) return false;
    collectGarbage();
    if (!fitsCollected(bytes)) {
      const restUntil = started + REST_PER_COLLECTION * (performance.now() - started);
      refused = { callId, inRow: (refused?.inRow ?? 0) + (isRepeat ? 0 : 1), restUntil };
      return false;
    }
  }
  refused = undefined;
  return true;
}
