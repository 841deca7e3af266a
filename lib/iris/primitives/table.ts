import { arithmetic } from "./arithmetic.ts";
import { bitwiseOperations } from "./bitwise.ts";
import { buffers } from "./buffers.ts";
import { bytes } from "./bytes.ts";
import { comparison } from "./comparison.ts";
import { conversions } from "./conversion.ts";
import { data } from "./data.ts";
import { effects } from "./effects.ts";
import { higherOrder, lazyStreams } from "./higher-order.ts";
import { library } from "./library.ts";
import { lists } from "./lists.ts";
import { maps } from "./maps.ts";
import { math } from "./math.ts";
import { native } from "./native.ts";
import { parallel } from "./parallel.ts";
import type { Primitive } from "./primitive.ts";
import { programs } from "./programs.ts";
import { strings } from "./strings.ts";
import { structure } from "./structure.ts";
import { threads } from "./threads.ts";
import { time } from "./time.ts";

/** Every primitive, under its heading in the reference. A function, because some primitives use the table. */
export function primitiveGroups(): Readonly<Record<string, readonly Primitive[]>> {
  return {
    "Arithmetic": arithmetic,
    "Bits": bitwiseOperations,
    "Comparison": comparison,
    "Conversion": conversions,
    "Math": math,
    "Strings": [...strings, ...buffers],
    "Bytes": bytes,
    "Lists": [...lists, ...higherOrder],
    "Lazy streams": lazyStreams,
    "Parallel work": parallel,
    "States": maps,
    "Any value": [...data, ...structure],
    "Time": time,
    "Effects": effects,
    "Threads and channels": threads,
    "Native code": native,
    "Programs": programs,
    "Library support": library,
  };
}

interface Index {
  readonly names: Map<string, Primitive>;
  readonly opcodes: Map<number, Primitive>;
  readonly effectTags: Map<number, Primitive>;
}

let index: Index | undefined;

function indexed(): Index {
  if (index) return index;
  index = { names: new Map(), opcodes: new Map(), effectTags: new Map() };
  for (const primitive of Object.values(primitiveGroups()).flat()) {
    const names = primitive.internal ? [] : [primitive.name, ...primitive.aliases ?? []];
    for (const name of names) index.names.set(name, primitive);
    if (primitive.opcode !== undefined) index.opcodes.set(primitive.opcode, primitive);
    if (primitive.effectTag !== undefined) index.effectTags.set(primitive.effectTag, primitive);
  }
  return index;
}

export const primitiveNames = (): Iterable<string> => indexed().names.keys();
export const primitiveNamed = (name: string): Primitive | undefined => indexed().names.get(name);
export const primitiveWithOpcode = (opcode: number): Primitive | undefined => indexed().opcodes.get(opcode);
export const effectWithTag = (tag: number): Primitive | undefined => indexed().effectTags.get(tag);
