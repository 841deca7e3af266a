const OFFSETS = new Set(["start", "end", "at", "source", "comments"]);

/** A tree as text, without its offsets. */
export function shapeOf(tree) {
  return JSON.stringify(tree, (key, value) => {
    if (OFFSETS.has(key)) return undefined;
    return typeof value === "bigint" ? `${value}n` : value;
  });
}
