// What effects cost. They charge bytes, which must be paid before data is held; each guest charges its own steps.
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import { ByteQueue } from "./byte-queue.ts";

/** The most that one effect gives, whatever the limits: hosts fail on much larger strings. */
export const LARGEST_RESULT = 2 ** 28;

export function checkResultSize(bytes: number, what: string): void {
  if (bytes <= LARGEST_RESULT) return;
  throw new IrisError("MemoryLimit", `${what} is over ${LARGEST_RESULT >> 20} MB, the most that one value can hold`);
}

/** Pays for `bytes` more of a result that has `soFar` already. */
export function chargeArrival(call: Call, bytes: number, soFar: number, what: string): void {
  call.allocate(bytes);
  checkResultSize(soFar + bytes, what);
}

/** What may still be allocated, for work that is bounded elsewhere and charged afterwards. */
export function bytesLeft(call: Call): number {
  return Math.min(call.limits.allocBytes - call.allocBytes, LARGEST_RESULT);
}

/** Pays for each chunk as it comes, so an endless stream ends at the allocation limit. */
export async function readAll(call: Call, stream: AsyncIterable<Uint8Array>, what: string): Promise<Uint8Array> {
  const queue = new ByteQueue();
  for await (const chunk of stream) {
    chargeArrival(call, chunk.length, queue.length, what);
    queue.push(chunk);
  }
  return queue.take();
}
