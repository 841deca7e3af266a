// How much work compiling a regular expression is, found before compiling it: about its length with every counted
// repeat written out.

const QUOTED = String.raw`\\Q.*?(?:\\E|$)`;
const ESCAPE = String.raw`\\[pPx]\{[\w^]*\}|\\.`;
const CLASS = String.raw`\[\^?\]?(?:\[:\^?[a-z]+:\]|\\.|[^\]])*\]?`;
const FLAGS = String.raw`\(\?[imsU-]*\)`;
const COUNT = String.raw`\{(\d+)(?:,(\d*))?\}`;
const TOKEN = new RegExp([QUOTED, ESCAPE, CLASS, FLAGS, COUNT, "."].join("|"), "gs");
/** A count after one of these still repeats what came before it. */
const TRANSPARENT = new RegExp(String.raw`^(?:[*+?]|\\Q\\E|${FLAGS})$`);

/** RE2 refuses a larger count. */
const MOST_REPEATS = 1000;
const UNICODE_CLASS_SIZE = 256;
/** Folding the case of a range visits every character in it. */
const FOLDED_RANGE_SIZE = 8192;

function classesSize(pattern: string): number {
  const count = (part: RegExp): number => pattern.match(part)?.length ?? 0;
  const wideRanges = /\(\?[msU]*i/.test(pattern) ? count(/-(?:\\x\{|[^\p{ASCII}])/gu) : 0;
  return UNICODE_CLASS_SIZE * count(/\\[pP]/g) + FOLDED_RANGE_SIZE * wideRanges;
}

export function patternSize(pattern: string): number {
  const groupStarts: number[] = [];
  let size = 0;
  /** The size of what a count would repeat. */
  let last = 0;
  for (const [token, least, most] of pattern.matchAll(TOKEN)) {
    if (token === "(") groupStarts.push(size);
    size += token.length;
    if (least !== undefined) {
      const repeats = Math.min(Math.max(Number(least), Number(most ?? 0), 1), MOST_REPEATS);
      size += last * (repeats - 1);
      last *= repeats;
    } else if (token === ")") last = size - (groupStarts.pop() ?? 0);
    else if (!TRANSPARENT.test(token)) last = 1;
    if (size === Infinity) return size;
  }
  return size + classesSize(pattern);
}
