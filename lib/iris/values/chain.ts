// A stack that is pushed after a pop cannot grow in place, since the longer version may still be in use. Its new items
// become links on top of the shared part. Each link also skips ahead, by the skew binary numbers, so that any item is
// a logarithmic number of links away.
import { type Clocked, pace } from "../../sandbox/pace.ts";
import type { Slice } from "./list.ts";
import type { Value } from "./value.ts";

/** The list `rest` with one more item, at its front or at its end. All the links of a chain agree on which. */
export class Chain {
  declare private readonly brand: never;
  declare readonly item: Value;
  declare readonly rest: Chain | Slice;
  declare readonly skip: Chain | Slice;
  declare readonly length: number;
  declare readonly isAtEnd: boolean;
  /** The only call that may set `flat`, as for a Slice, or 0. */
  declare owner: number;
  /** All the items, once a part has been wanted that the links do not share. */
  declare flat: Value[] | undefined;

  constructor(item: Value, rest: Chain | Slice, isAtEnd: boolean, owner: number) {
    this.item = item;
    this.rest = rest;
    this.skip = skipFrom(rest);
    this.length = rest.length + 1;
    this.isAtEnd = isAtEnd;
    this.owner = owner;
    this.flat = undefined;
  }

  /** `index` must be in range. */
  at(index: number): Value {
    const length = this.isAtEnd ? index + 1 : this.length - index;
    const found = shortened(this, length);
    if (found instanceof Chain) return found.item;
    return found.items[found.start + (this.isAtEnd ? index : found.length - length)];
  }

  copyOut(meter: Clocked): Value[] {
    const { length, isAtEnd } = this;
    const items = new Array<Value>(length);
    let list = this as Chain | Slice;
    for (; list instanceof Chain; list = list.rest) {
      pace(meter, length - list.length);
      items[isAtEnd ? list.length - 1 : length - list.length] = list.item;
    }
    const first = isAtEnd ? 0 : length - list.length;
    for (let index = 0; index < list.length; index++) items[first + index] = list.items[list.start + index];
    return items;
  }
}

function skipFrom(rest: Chain | Slice): Chain | Slice {
  if (!(rest instanceof Chain && rest.skip instanceof Chain)) return rest;
  const { skip } = rest;
  return rest.length - skip.length === skip.length - skip.skip.length ? skip.skip : rest;
}

/** The link that has this length, or else the Slice under all the links, which may be longer. */
export function shortened(list: Chain | Slice, length: number): Chain | Slice {
  while (list instanceof Chain && list.length > length) list = list.skip.length >= length ? list.skip : list.rest;
  return list;
}
