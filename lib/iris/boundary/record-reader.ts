// Hosts pass many objects with the same keys. A function written for those keys reads them several times as fast.
import { isBun } from "../../platform/process.ts";
import type { Call } from "../../sandbox/call.ts";
import { canGenerateCode, distinctText, generate, interned } from "../../sandbox/codegen.ts";
import { Block, LONGEST_UNSEARCHED } from "../values/rows.ts";
import { ITEMS_PER_STEP, OBJECT_BYTES, SLOT_BYTES, STRING_BYTES } from "../values/sizes.ts";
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

/** Runs `otherwise` unless `input` has just these keys, in this order. Each host gets the form that it does in place. */
function keysText({ keys }: Layout, otherwise: string): string {
  if (isBun()) {
    const tests = keys.map((_, index) => ` || own[${index}] !== k${index}`);
    return `const own = Object.keys(input);\nif (own.length !== ${keys.length}${tests.join("")}) ${otherwise};`;
  }
  return `let count = 0;
for (const key in input) {
  if (count === ${keys.length} || key !== keys[count++]) ${otherwise};
  if (!Object.prototype.hasOwnProperty.call(input, key)) ${otherwise};
}
if (count !== ${keys.length}) ${otherwise};`;
}

function fieldText(index: number, isCell: boolean): string {
  const item = `v${index}`;
  const isPlain = isCell ? "" : ` && !hasSurrogate(${item})`;
  // Prices are whole in no order, so a cell is charged without a branch on that.
  const isFraction = `+(Math.trunc(${item}) !== ${item})`;
  const number = isCell
    ? `${item} += 0; bytes += ${OBJECT_BYTES} * (Math.abs(${item}) > ${Number.MAX_SAFE_INTEGER} ? 1 : ${isFraction});`
    : `if (Number.isSafeInteger(${item})) ${item} += 0; else { ${item} = new Float(${item}); bytes += ${OBJECT_BYTES}; }`;
  return `let ${item} = input[k${index}];
if (typeof ${item} === "number") {
  ${number}
} else if (typeof ${item} === "string" && ${item}.length <= ${LONGEST_UNSEARCHED}${isPlain}) {
  bytes += ${STRING_BYTES} + 2 * ${item}.length;
} else if (typeof ${item} !== "boolean") ${item} = converter.convertItem(${item}, undefined, depth);`;
}

/** Reads the fields into `v0`, `v1` and so on, and charges for them as `chargeList` would. */
function fieldsText({ keys }: Layout, areCells: boolean): string {
  const slots = keys.length + 2;
  const steps = Math.floor(slots / ITEMS_PER_STEP);
  return `let bytes = ${OBJECT_BYTES + SLOT_BYTES * slots};
${keys.map((_, index) => fieldText(index, areCells)).join("\n")}
if (call.allowance >= bytes) call.allowance = (call.allowance - bytes) | 0; else call.allocate(bytes);
if (call.fuel >= ${steps}) call.fuel -= ${steps}; else call.charge(${steps});`;
}

function generateFor<Reader>(layout: Layout, text: string): Reader {
  const keys = layout.keys.map(interned);
  const names = Object.fromEntries(keys.map((key, index) => [`k${index}`, key]));
  return generate(distinctText(text), { ...names, keys, layout, hasSurrogate, Block, Float, RecordState });
}

function generateReader(layout: Layout): RecordReader {
  const text = `return function (converter, input, depth) {
const { call } = converter;
${keysText(layout, "return undefined")}
${fieldsText(layout, false)}
return new RecordState(layout, [${layout.keys.map((_, index) => `v${index}`).join(", ")}]);
};`;
  return generateFor(layout, text);
}

function generateColumnReader(layout: Layout): ColumnReader {
  const columns = layout.keys.map((_, index) => `c${index}`);
  const text = `return function (converter, inputs, first, most, depth, blocks) {
${columns.map((column) => `const ${column} = new Array(most);`).join("\n")}
const { call } = converter;
let row = 0;
rows: for (; row < most; row++) {
const input = inputs[first + row];
if (typeof input !== "object" || input === null || "toJSON" in input) break;
if (Object.getPrototypeOf(input) !== Object.prototype) break;
${keysText(layout, "break rows")}
${fieldsText(layout, true)}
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
