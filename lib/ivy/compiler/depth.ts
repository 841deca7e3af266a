// Generated functions call one another on the native stack, and pass along one integer that keeps it shallow.
// Its low bits count consecutive tail calls, and the rest count frames, weighted by size.

/** After this many tail calls the next one is queued instead, which drops their frames. */
const LONGEST_CHAIN = 64;
export const CHAIN_BITS = 2 * LONGEST_CHAIN - 1;
export const FRAME = CHAIN_BITS + 1;
/** At this depth the whole stack is unwound, and what remained to do is queued in order. */
export const TOO_DEEP = 512 * FRAME;
export const MUST_QUEUE = LONGEST_CHAIN | TOO_DEEP;

const LOCALS_PER_FRAME = 32;

export const frameWeight = (locals: number): number => FRAME * (1 + Math.floor(locals / LOCALS_PER_FRAME));
