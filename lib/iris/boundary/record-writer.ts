// Guests give many records with the same keys. An object literal with those keys makes them several times as fast.
import { canGenerateCode, distinctText, generate, interned } from "../../sandbox/codegen.ts";
import type { Layout } from "../values/state.ts";

/** Takes the host's values, in the order of the keys. */
export type RecordWriter = (values: readonly unknown[]) => Record<string, unknown>;

/** Records made the general way that take about as long as generating a writer does. */
const HOT = 300;
const MOST_KEYS = 32;

const writers = new WeakMap<Layout, RecordWriter | number>();

/** A computed key makes a field of the object's own, even if it is `__proto__`. */
function generateWriter({ keys }: Layout): RecordWriter {
  const fields = keys.map((_, index) => `[k${index}]: values[${index}]`).join(", ");
  const names = Object.fromEntries(keys.map((key, index) => [`k${index}`, interned(key)]));
  return generate(distinctText(`return (values) => ({ ${fields} });`), names);
}

/** Counts a record made the general way, and gives the layout's writer once it has earned one. */
export function writerIfHot(layout: Layout): RecordWriter | undefined {
  if (layout.keys.length > MOST_KEYS) return undefined;
  const known = writers.get(layout) ?? 0;
  if (typeof known !== "number") return known;
  const writer = known >= HOT && canGenerateCode() ? generateWriter(layout) : undefined;
  writers.set(layout, writer ?? known + 1);
  return writer;
}
