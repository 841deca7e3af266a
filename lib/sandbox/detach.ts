/** Hosts copy a shorter one as they cut it out. */
const SHORTEST_SHARING = 13;

/** The same text, in memory of its own. A host keeps the whole of a string alive for as long as any slice of it is. */
export function detached(text: string): string {
  return text.length < SHORTEST_SHARING ? text : [text.slice(0, 1), text.slice(1)].join("");
}

/** A call that has allocated less has no string that is worth getting away from. */
const SMALLEST_PARENT_BYTES = 2 ** 16;
/** Nor has one in which the text itself is this large a part. */
const LARGEST_PART = 1 / 8;

/** For a string that outlives its call. */
export function leavingText({ allocBytes }: { readonly allocBytes: number }, text: string): string {
  return allocBytes < SMALLEST_PARENT_BYTES || text.length > LARGEST_PART * allocBytes ? text : detached(text);
}
