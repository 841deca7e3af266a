// Glob matching without regular expressions: guests write patterns too, and must not be able to make it exponential.

/** On a mismatch only the latest star takes one more item, which bounds the work by the product of the lengths. */
function matchesWithStars(
  pattern: readonly string[],
  items: readonly string[],
  star: string,
  matchesItem: (wanted: string, item: string) => boolean,
): boolean {
  let next = 0;
  let afterStar = -1;
  let starEnd = 0;
  for (let at = 0; at < items.length;) {
    if (pattern[next] === star) {
      afterStar = ++next;
      starEnd = at;
    } else if (next < pattern.length && matchesItem(pattern[next], items[at])) {
      next++;
      at++;
    } else if (afterStar >= 0) {
      next = afterStar;
      at = ++starEnd;
    } else {
      return false;
    }
  }
  return pattern.slice(next).every((wanted) => wanted === star);
}

function matchesSegment(glob: string, segment: string): boolean {
  return glob === segment ||
    matchesWithStars([...glob], [...segment], "*", (wanted, character) => wanted === "?" || wanted === character);
}

/** `**` stands for any number of segments, `*` for any text within one, and `?` for one character. */
export function matchesGlobs(globs: readonly string[], segments: readonly string[]): boolean {
  return matchesWithStars(globs, segments, "**", matchesSegment);
}
