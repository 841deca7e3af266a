// Who does which chunk of a job, in memory that its owner and its helpers share. The owner takes chunks from the
// front and the helpers from the back, so the owner meets effects and errors in order, and waits only at the end.
const [FREE, OWNED, HELPED] = [0, 1, 2];

/** Enough that the last chunk is a small part of the whole. */
const MOST_CHUNKS = 128;

/** A cell for each chunk, and one that says whether helpers should stop. */
export type Claims = Int32Array;

export const makeClaims = (items: number): Claims =>
  new Int32Array(new SharedArrayBuffer(4 * (Math.min(items, MOST_CHUNKS) + 1)));

export const chunkCount = (claims: Claims): number => claims.length - 1;

/** Where a chunk starts, of the items from `first` up to `end`. */
export function chunkStart(claims: Claims, first: number, end: number, chunk: number): number {
  return first + Math.floor((end - first) * chunk / chunkCount(claims));
}

export const claimAsOwner = (claims: Claims, chunk: number): boolean =>
  Atomics.compareExchange(claims, chunk, FREE, OWNED) === FREE;

/** The last chunk that was free. */
export function claimAsHelper(claims: Claims): number | undefined {
  for (let chunk = chunkCount(claims) - 1; chunk >= 0 && !isCalledOff(claims); chunk--) {
    if (Atomics.compareExchange(claims, chunk, FREE, HELPED) === FREE) return chunk;
  }
  return undefined;
}

export const callOff = (claims: Claims): void => void Atomics.store(claims, chunkCount(claims), 1);
export const isCalledOff = (claims: Claims): boolean => Atomics.load(claims, chunkCount(claims)) !== 0;

/** Once every helper has left, frees the chunks that they took and did not deliver. */
export function reopen(claims: Claims, isDelivered: (chunk: number) => boolean): void {
  for (let chunk = 0; chunk < chunkCount(claims); chunk++) {
    if (!isDelivered(chunk)) Atomics.compareExchange(claims, chunk, HELPED, FREE);
  }
  Atomics.store(claims, chunkCount(claims), 0);
}
