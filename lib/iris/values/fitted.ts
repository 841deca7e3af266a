/** A copy to keep. An array grown by `push` has room for a dozen more items, which adds up over many plugins. */
export const fitted = <Item>(items: readonly Item[]): Item[] => items.slice();
