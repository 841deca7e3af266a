// Hosts pass many objects with the same keys. A function written for those keys reads them several times as fast.
import type { Call } from "../../sandbox/call.ts";
import { canGenerateCode, generate } from "../../sandbox/codegen.ts";
import { CHARACTERS_PER_STEP, chargeList, OBJECT_BYTES, STRING_BYTES } from "../values/sizes.ts";
import { type Layout, RecordState } from "../values/state.ts";
import { hasSurrogate } from "../values/text.ts";
import { Float, type Value } from "../values/value.ts";

export interface ItemConverter {
  readonly call: Call;
  convertItem(item: unknown, shape: undefined, depth: number): Value;
}

/** Gives and charges what the general conversion would, or undefined, at no charge, for an object with other keys. */
export type RecordReader = (converter: ItemConverter, input: object, depth: number) => RecordState | undefined;

/** Records read the general way that take about as long as generating a reader does. */
const HOT = 300;

const readers = new WeakMap<Layout, RecordReader | number>();

function fieldText(index: number): string {
  const item = `v${index}`;
  return `let ${item} = input[k${index}];
if (typeof ${item} === "number") {
  if (Number.isSafeInteger(${item})) ${item} += 0;
  else { ${item} = new Float(${item}); bytes += ${OBJECT_BYTES}; }
} else if (typeof ${item} === "string" && ${item}.length < ${CHARACTERS_PER_STEP} && !hasSurrogate(${item})) {
  bytes += ${STRING_BYTES} + 2 * ${item}.length;
} else if (typeof ${item} !== "boolean") ${item} = converter.convertItem(${item}, undefined, depth);`;
}

function generateReader(layout: Layout): RecordReader {
  const { keys } = layout;
  const text = `return function (converter, input, depth) {
let count = 0;
for (const key in input) {
  if (count === ${keys.length} || key !== keys[count++]) return undefined;
  if (!Object.prototype.hasOwnProperty.call(input, key)) return undefined;
}
if (count !== ${keys.length}) return undefined;
let bytes = 0;
${keys.map((_, index) => fieldText(index)).join("\n")}
chargeList(converter.call, ${keys.length + 2});
converter.call.allocate(bytes);
return new RecordState(layout, [${keys.map((_, index) => `v${index}`).join(", ")}]);
};`;
  const names = Object.fromEntries(keys.map((key, index) => [`k${index}`, key]));
  return generate(text, { ...names, keys, layout, chargeList, hasSurrogate, Float, RecordState });
}

/** Counts a record read the general way, and gives the layout's reader once it has earned one. */
export function readerIfHot(layout: Layout): RecordReader | undefined {
  const known = readers.get(layout) ?? 0;
  if (typeof known !== "number") return known;
  const reader = known >= HOT && canGenerateCode() ? generateReader(layout) : undefined;
  readers.set(layout, reader ?? known + 1);
  return reader;
}
