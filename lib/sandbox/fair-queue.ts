// Shares one thread among the event loop and all the guests that compute on it, whichever runtime they belong to.
// A guest that has had its time joins the queue, and each turn of the event loop lets one go on. The pick alternates
// between the plugin that has had the least time and a call that has only just begun.
import { IS_FIRST_TIMER_SLOW, onNextTurn, TURNS_PER_INPUT } from "../platform/event-loop.ts";

/** What all guests together may take between two turns of the event loop. */
export const MS_PER_TURN = 20;
/** The same while others are about, who need several turns for one request. */
const MS_PER_CROWDED_TURN = 2;
/** For this long after the last sign of others, more are expected. */
const CROWDED_FOR_MS = 1000;
/** A call's first slice. Each of its next ones is twice as long. */
const FIRST_SLICE_MS = 0.25;
const LONGEST_CROWDED_SLICE_MS = 1;
/** A call counts as short for this many slices. */
const SLICES_OF_A_SHORT_CALL = 5;
/** How far a plugin that has been idle may be ahead of the busy ones. */
const MOST_CREDIT_MS = 20;

const BULKY_TURNS_PER_OWN = 8;

interface Waiter {
  readonly callId: number;
  readonly slicesHad: number;
  /** Whether it holds much while memory is getting short. Such calls go one at a time, so that some of them finish. */
  readonly isBulky: boolean;
  readonly resume: () => void;
}

/** One plugin's place in the queue. */
export class Share {
  /** On a scale on which only the differences between plugins mean anything. */
  msUsed = -Infinity;
  bulkyTurns = 0;
  /** The longest waiting first. */
  readonly waiters: Waiter[] = [];
}

const busy = new Set<Share>();
/** What the plugins that are never idle have used. */
let commonMs = 0;
/** Undefined until a guest asks, after each turn of the event loop. */
let turnEndsAt: number | undefined;
let chosen: { readonly callId: number; readonly until: number } | undefined;
/** The call that last asked for the time, and since when no other has. */
const latest = { callId: 0, since: 0 };
let favoursShortCalls = false;
let callsBegun = 0;
let callsBegunAtLastPick = 0;
let crowdedUntil = 0;
let turnsSinceLastPick = 0;
/** A thread's first few loads and calls may each take a whole turn, so that short ones never need a timer. */
let unwatchedLeft = IS_FIRST_TIMER_SLOW ? 4 : 0;

/** Gives a number that no other call on this thread has. */
export const nextCallId = (): number => ++callsBegun;

function beginTurn(now: number, isCrowded: boolean): number {
  unwatchedLeft = 0;
  onNextTurn(endTurn);
  return turnEndsAt = now + (isCrowded ? MS_PER_CROWDED_TURN : MS_PER_TURN);
}

/** Whether a call that is computing should now join the queue. */
export function hasHadItsTime(callId: number, now: number): boolean {
  if (latest.callId !== callId) {
    latest.callId = callId;
    latest.since = now;
    if (unwatchedLeft > 0) unwatchedLeft--;
  }
  if (unwatchedLeft > 0) return now - latest.since >= MS_PER_TURN;
  if (chosen?.callId === callId) return now >= chosen.until;
  return now >= (turnEndsAt ?? beginTurn(now, now < crowdedUntil));
}

/** Runs `resume` when the call may go on. The returned function takes it out of the queue. */
export function joinQueue(share: Share, waiter: Waiter): () => void {
  const now = performance.now();
  const spent = latest.callId === waiter.callId ? now - latest.since : 0;
  latest.callId = 0;
  share.msUsed = Math.max(share.msUsed, commonMs - MOST_CREDIT_MS) + spent;
  share.waiters.push(waiter);
  busy.add(share);
  if (turnEndsAt === undefined) beginTurn(now, true);
  return () => leaveQueue(share, waiter);
}

function leaveQueue(share: Share, waiter: Waiter): void {
  const index = share.waiters.indexOf(waiter);
  if (index >= 0) share.waiters.splice(index, 1);
  if (share.waiters.length === 0) busy.delete(share);
}

const isShort = ({ slicesHad, isBulky }: Waiter): boolean => slicesHad < SLICES_OF_A_SHORT_CALL && !isBulky;

function leastServed(hasCandidate: (share: Share) => boolean): Share | undefined {
  let least: Share | undefined;
  for (const share of busy) {
    if ((least === undefined || share.msUsed < least.msUsed) && hasCandidate(share)) least = share;
  }
  return least;
}

/** The newest, which is the likeliest to be truly short. The others' turn comes in the fair pick. */
function pickShortCall(): [Share, Waiter] | undefined {
  const share = leastServed(({ waiters }) => waiters.some(isShort));
  return share && [share, share.waiters.filter(isShort).reduce((a, b) => b.callId > a.callId ? b : a)];
}

function pickFairly(): [Share, Waiter] | undefined {
  const share = leastServed(() => true);
  if (share === undefined) return undefined;
  commonMs = Math.max(commonMs, share.msUsed);
  const [next] = share.waiters;
  if (!next.isBulky) return [share, next];
  // Its turn goes to the oldest of its kind, but for now and then, in case that one never ends.
  share.waiters.push(share.waiters.shift()!);
  if (++share.bulkyTurns % BULKY_TURNS_PER_OWN === 0) return [share, next];
  return [
    share,
    share.waiters.reduce((oldest, each) => each.isBulky && each.callId < oldest.callId ? each : oldest, next),
  ];
}

function endTurn(): void {
  turnEndsAt = chosen = undefined;
  latest.callId = 0;
  const now = performance.now();
  if (busy.size > 0 && ++turnsSinceLastPick < TURNS_PER_INPUT) return void beginTurn(now, true);
  turnsSinceLastPick = 0;
  favoursShortCalls = !favoursShortCalls;
  const picked = (favoursShortCalls ? pickShortCall() : undefined) ?? pickFairly();
  if (picked === undefined) return;
  const [share, waiter] = picked;
  leaveQueue(share, waiter);
  // Calls that only follow each other are no crowd.
  const hasNewcomers = callsBegun > Math.max(callsBegunAtLastPick, waiter.callId);
  if (busy.size > 0 || hasNewcomers) crowdedUntil = now + CROWDED_FOR_MS;
  callsBegunAtLastPick = callsBegun;
  const isCrowded = now < crowdedUntil;
  const slice = isCrowded ? Math.min(FIRST_SLICE_MS * 2 ** waiter.slicesHad, LONGEST_CROWDED_SLICE_MS) : MS_PER_TURN;
  chosen = { callId: waiter.callId, until: now + slice };
  beginTurn(now, isCrowded);
  waiter.resume();
}
