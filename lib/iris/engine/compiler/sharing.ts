// The compiler gives each value a variable of its own, and a host gives each variable a slot in the frame. Variables
// that are never in use together are given one name here, which makes frames small enough for deep recursions.

/** A variable, with the sign if it is being assigned; the start of a loop; or another brace. */
const TOKEN = /\bv(\d+)( = )?|for \(;;\) \{|[{}]/g;

interface Span {
  readonly start: number;
  end: number;
  /** Read before it is assigned, so it counts on starting as undefined. */
  readonly isPrivate: boolean;
  slot: number;
}

interface Loop {
  readonly start: number;
  readonly depth: number;
  /** Variables from before the loop that it uses, and so needs until its end. */
  readonly used: Span[];
}

/** Apart from loops, jumps go only forward, so a variable is in use at most from its first mention to its last. */
function spansIn(text: string): Map<string, Span> {
  const spans = new Map<string, Span>();
  const loops: Loop[] = [];
  let depth = 0;
  for (const { 0: token, 1: number, 2: sign, index } of text.matchAll(TOKEN)) {
    if (number !== undefined) {
      const span = spans.get(number);
      if (span === undefined) spans.set(number, { start: index, end: index, isPrivate: sign === undefined, slot: -1 });
      else {
        span.end = index;
        loops.find(({ start }) => start > span.start)?.used.push(span);
      }
    } else if (token !== "}") {
      if (token !== "{") loops.push({ start: index, depth, used: [] });
      depth++;
    } else if (--depth === loops.at(-1)?.depth) {
      for (const span of loops.pop()!.used) span.end = index;
    }
  }
  return spans;
}

/** A function's body with its variables renamed, and how many there then are. */
export function shareVariables(text: string): { text: string; count: number } {
  const spans = spansIn(text);
  const busyUntil: number[] = [];
  for (const span of spans.values()) {
    const free = span.isPrivate ? -1 : busyUntil.findIndex((end) => end < span.start);
    span.slot = free < 0 ? busyUntil.length : free;
    busyUntil[span.slot] = span.isPrivate ? Infinity : span.end;
  }
  return { text: text.replace(/\bv(\d+)/g, (_, number) => `v${spans.get(number)!.slot}`), count: busyUntil.length };
}
