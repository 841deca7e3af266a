// Finds one field in records of several layouts, for one place in generated code.
import { LONGEST_KEY, MOST_KEYS } from "../../../values/layouts.ts";
import type { Layout } from "../../../values/state.ts";

const MOST_REMEMBERED = 8;

const isShort = (key: string): boolean => key.length <= LONGEST_KEY;

export class FieldFinder {
  private readonly layouts: Layout[] = [];
  private readonly indexes: number[] = [];

  constructor(private readonly key: string) {}

  /** -1 if the layout lacks it. */
  indexIn(layout: Layout): number {
    const { layouts } = this;
    for (let at = 0; at < layouts.length; at++) {
      if (layouts[at] === layout) return this.indexes[at];
    }
    return this.learn(layout);
  }

  private learn(layout: Layout): number {
    const index = layout.indexes.get(this.key) ?? -1;
    // Keys that are data may be many and long, and must not outlive their call here.
    if (this.layouts.length < MOST_REMEMBERED && layout.keys.length <= MOST_KEYS && layout.keys.every(isShort)) {
      this.layouts.push(layout);
      this.indexes.push(index);
    }
    return index;
  }
}
