const CHARACTERS_SKIPPED = 1024;

/** Orders by code point, which is also the order of UTF-8 bytes, where `<` would order by UTF-16 unit. */
export function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  let at = 0;
  // The host finds equal stretches many times as fast.
  for (let end = CHARACTERS_SKIPPED; end < shared && a.slice(at, end) === b.slice(at, end); end += CHARACTERS_SKIPPED) {
    at = end;
  }
  for (; at < shared; at++) {
    if (a.charCodeAt(at) !== b.charCodeAt(at)) return a.codePointAt(at)! - b.codePointAt(at)!;
  }
  return a.length - b.length;
}
