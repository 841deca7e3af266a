// How far a worker has got with what it was sent, in memory that it shares with the host's thread. The host reads it
// while the worker is too busy to answer, and can take back the calls that have not begun.
const [HEARD, BEGUN] = [0, 1];

export type Progress = BigInt64Array;

export const makeProgress = (): Progress => new BigInt64Array(new SharedArrayBuffer(16));

export const countNotice = (progress: Progress): void => void Atomics.add(progress, HEARD, 1n);
export const noticesHeard = (progress: Progress): number => Number(Atomics.load(progress, HEARD));

/** A worker's calls are numbered from 1, and begin in order. False if this one has been taken back. */
export const mayBegin = (progress: Progress, serial: number): boolean =>
  Atomics.compareExchange(progress, BEGUN, BigInt(serial - 1), BigInt(serial)) === BigInt(serial - 1);

export const lastBegun = (progress: Progress): number => Number(Atomics.load(progress, BEGUN));

/** Keeps all calls up to `lastSent` from beginning, and gives the number of the last for which that is too late. */
export const takeBack = (progress: Progress, lastSent: number): number =>
  Number(Atomics.exchange(progress, BEGUN, BigInt(lastSent)));
