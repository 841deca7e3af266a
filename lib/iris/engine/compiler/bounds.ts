// The least and the most that a 32-bit Int can be on the current path, which rule out checks for overflow and sign.
import type { Observed } from "../interpreter/feedback.ts";
import type { Emitter } from "./emitter.ts";

export type Bounds = readonly [least: number, most: number];

const LEAST = -(2 ** 31);
const MOST = 2 ** 31 - 1;
const ANY_SMALL: Bounds = [LEAST, MOST];

/** Counts and positions stay below 2 to this power, and a few of them can then be added unchecked. */
const MODEST_BITS = 28;
export const MODEST: Bounds = [0, 2 ** MODEST_BITS - 1];

export const fitsSmall = ([least, most]: Bounds): boolean => least >= LEAST && most <= MOST;

/** For a variable or a literal. Nothing is noted of a number that may be no 32-bit Int. */
export function boundsOf(emitter: Emitter, name: string): Bounds {
  const literal = Number(name[0] === "(" ? name.slice(1, -1) : name);
  return Number.isNaN(literal) ? emitter.recall<Bounds>(`bounds ${name}`) ?? ANY_SMALL : [literal, literal];
}

export const isNatural = (emitter: Emitter, name: string): boolean => boundsOf(emitter, name)[0] >= 0;

/** Adds to what is known of a 32-bit Int. */
export function noteBounds(emitter: Emitter, name: string, [least, most]: Bounds): void {
  const known = boundsOf(emitter, name);
  if (least <= known[0] && most >= known[1]) return;
  emitter.note(`bounds ${name}`, [Math.max(least, known[0]), Math.min(most, known[1])]);
}

/** Whether to check once, before a loop, that something which has always been modest still is. */
export function isLikelyModest({ hoisting }: Emitter, name: string, { bits }: Observed): boolean {
  return hoisting.guessesBounds && bits >>> MODEST_BITS === 0 && hoisting.loopFor(name) !== undefined;
}

/** As `boundsOf`, but first checks a guess, if that costs the loop's turns nothing. */
export function guessBounds(emitter: Emitter, name: string, seen: Observed): Bounds {
  const known = boundsOf(emitter, name);
  if (known !== ANY_SMALL || !isLikelyModest(emitter, name, seen)) return known;
  emitter.guard(`${name} >> ${MODEST_BITS} === 0`);
  noteBounds(emitter, name, MODEST);
  return MODEST;
}

export const sumBounds = (a: Bounds, b: Bounds): Bounds => [a[0] + b[0], a[1] + b[1]];
export const differenceBounds = (a: Bounds, b: Bounds): Bounds => [a[0] - b[1], a[1] - b[0]];

export function productBounds(a: Bounds, b: Bounds): Bounds {
  const corners = [a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]];
  return [Math.min(...corners), Math.max(...corners)];
}

/** `lower + gap <= upper`. */
interface Order {
  readonly lower: string;
  readonly upper: string;
  readonly gap: 0 | 1;
}

/** The text that compares two 32-bit Ints. `sign` is a JavaScript operator. */
export function compareSmall(emitter: Emitter, a: string, sign: string, b: string): string {
  const condition = `${a} ${sign} ${b}`;
  if (sign[0] !== "<" && sign[0] !== ">") return condition;
  const [lower, upper] = sign[0] === "<" ? [a, b] : [b, a];
  emitter.note(`order ${condition}`, { lower, upper, gap: sign.length === 1 ? 1 : 0 } satisfies Order);
  return condition;
}

/** A new variable that holds a condition. */
export function defineTest(emitter: Emitter, condition: string): string {
  const name = emitter.output.define(condition);
  const { facts } = emitter;
  if (facts?.key === `order ${condition}`) emitter.note(`order ${name}`, facts.value);
  return name;
}

/** Notes what follows from the outcome of a test. */
export function noteOutcome(emitter: Emitter, test: string, holds: boolean): void {
  const order = emitter.recall<Order>(`order ${test}`);
  if (order === undefined) return;
  const [lower, upper, gap] = holds ? [order.lower, order.upper, order.gap] : [order.upper, order.lower, 1 - order.gap];
  noteBounds(emitter, lower, [LEAST, boundsOf(emitter, upper)[1] - gap]);
  noteBounds(emitter, upper, [boundsOf(emitter, lower)[0] + gap, MOST]);
}
