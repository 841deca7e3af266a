// Hosts pass many objects with the same keys. A function written for those keys reads them several times as fast.
import type { Call } from "../../sandbox/call.ts";
import { canGenerateCode, generate } from "../../sandbox/codegen.ts";
import { Block } from "../values/rows.ts";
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

/** As a RecordReader, for up to `most` inputs from `first` on. Adds a Block of them, and tells how many fitted. */
export type ColumnReader = (
  converter: ItemConverter,
  inputs: readonly unknown[],
  first: number,
  most: number,
  depth: number,
  blocks: Block[],
) => number;

/** Records read the general way that take about as long as generating a reader does. */
const HOT = 300;

const readers = new WeakMap<Layout, RecordReader | number>();
const columnReaders = new WeakMap<Layout, ColumnReader>();

/** Runs `otherwise` unless `input` has just these keys, in this order. */
function keysText({ keys }: Layout, otherwise: string): string {
  return `let count = 0;
for (const key in input) {
  if (count === ${keys.length} || key !== keys[count++]) ${otherwise};
  if (!Object.prototype.hasOwnProperty.call(input, key)) ${otherwise};
}
if (count !== ${keys.length}) ${otherwise};`;
}

function fieldText(index: number, boxesFloats: boolean): string {
  const item = `v${index}`;
  return `let ${item} = input[k${index}];
if (typeof ${item} === "number") {
  if (Number.isSafeInteger(${item})) ${item} += 0;
  else { ${boxesFloats ? `${item} = new Float(${item});` : ""} bytes += ${OBJECT_BYTES}; }
} else if (typeof ${item} === "string" && ${item}.length < ${CHARACTERS_PER_STEP} && !hasSurrogate(${item})) {
  bytes += ${STRING_BYTES} + 2 * ${item}.length;
} else if (typeof ${item} !== "boolean") ${item} = converter.convertItem(${item}, undefined, depth);`;
}

/** Reads the fields into `v0`, `v1` and so on, and charges for them. */
function fieldsText({ keys }: Layout, boxesFloats: boolean): string {
  return `let bytes = 0;
${keys.map((_, index) => fieldText(index, boxesFloats)).join("\n")}
chargeList(converter.call, ${keys.length + 2});
converter.call.allocate(bytes);`;
}

function generateFor<Reader>(layout: Layout, text: string): Reader {
  const { keys } = layout;
  const names = Object.fromEntries(keys.map((key, index) => [`k${index}`, key]));
  return generate(text, { ...names, keys, layout, chargeList, hasSurrogate, Block, Float, RecordState });
}

function generateReader(layout: Layout): RecordReader {
  const text = `return function (converter, input, depth) {
${keysText(layout, "return undefined")}
${fieldsText(layout, true)}
return new RecordState(layout, [${layout.keys.map((_, index) => `v${index}`).join(", ")}]);
};`;
  return generateFor(layout, text);
}

function generateColumnReader(layout: Layout): ColumnReader {
  const columns = layout.keys.map((_, index) => `c${index}`);
  const text = `return function (converter, inputs, first, most, depth, blocks) {
${columns.map((column) => `const ${column} = new Array(most);`).join("\n")}
let row = 0;
rows: for (; row < most; row++) {
const input = inputs[first + row];
if (typeof input !== "object" || input === null || Object.getPrototypeOf(input) !== Object.prototype) break;
${keysText(layout, "break rows")}
${fieldsText(layout, false)}
${columns.map((column, index) => `${column}[row] = v${index};`).join("\n")}
}
blocks.push(new Block(layout, [${columns.join(", ")}]));
return row;
};`;
  return generateFor(layout, text);
}

export function columnReaderFor(layout: Layout): ColumnReader {
  let reader = columnReaders.get(layout);
  if (reader === undefined) columnReaders.set(layout, reader = generateColumnReader(layout));
  return reader;
}

/** Counts a record read the general way, and gives the layout's reader once it has earned one. */
export function readerIfHot(layout: Layout): RecordReader | undefined {
  const known = readers.get(layout) ?? 0;
  if (typeof known !== "number") return known;
  const reader = known >= HOT && canGenerateCode() ? generateReader(layout) : undefined;
  readers.set(layout, reader ?? known + 1);
  return reader;
}
