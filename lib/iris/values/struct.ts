// Edition 1's struct: a tuple that knows the names of its items. Only `.name` and the boundary look at them.
import { FlatForm } from "./flat.ts";
import type { Layout } from "./state.ts";
import type { Tuple, Value } from "./value.ts";

export class Struct {
  declare private readonly brand: never;
  declare readonly layout: Layout;
  declare readonly values: Tuple;
  declare readonly flatForm?: FlatForm;

  constructor(layout: Layout, values: Tuple) {
    this.layout = layout;
    this.values = values;
  }

  get length(): number {
    return this.values.length;
  }

  /** Carries a layout where only a value can go. No guest ever holds one. */
  static blank(layout: Layout): Struct {
    return new Struct(layout, []);
  }

  field(name: string): Value | undefined {
    const index = this.layout.indexes.get(name);
    return index === undefined ? undefined : this.values[index];
  }
}

/** A struct if there are names, and otherwise a plain tuple. */
export function tupleWith(layout: Layout | undefined, values: Tuple): Tuple | Struct {
  return layout === undefined ? values : new Struct(layout, values);
}
