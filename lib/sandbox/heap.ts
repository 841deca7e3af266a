// Adapter: how full the host's heap is. Consulted only by calls that have already run or allocated a lot.
import process from "node:process";

const USABLE_SHARE = 0.7;

function measure(): { used: number; limit: number } {
  if (process.versions.bun) {
    // JavaScriptCore has no heap limit of its own: it grows until the system refuses.
    const { heapUsed, rss } = process.memoryUsage();
    const system = Math.min(process.constrainedMemory() || Infinity, process.getBuiltinModule("node:os").totalmem());
    const limit = Number(process.env.BUN_JSC_forceRAMSize) || Math.min(system, 2 ** 32);
    return { used: Math.min(heapUsed, rss), limit };
  }
  const heap = process.getBuiltinModule("node:v8").getHeapStatistics();
  return { used: heap.used_heap_size + heap.external_memory, limit: heap.heap_size_limit };
}

/** How many more bytes guests may hold before the host itself is in danger. */
export function heapRoom(): number {
  const { used, limit } = measure();
  return limit * USABLE_SHARE - used;
}
