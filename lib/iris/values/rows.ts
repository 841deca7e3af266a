// A long list of host objects with the same keys, kept as columns. An object for each would be five for the collector
// to move, and compiled code that only reads their fields needs none.
import { CHARACTERS_PER_STEP } from "./sizes.ts";
import { type Layout, RecordState } from "./state.ts";
import { hasSurrogate, makeStr } from "./text.ts";
import { Float, type Value } from "./value.ts";

export const ROW_BITS = 10;
export const BLOCK_ROWS: number = 1 << ROW_BITS;

/**
 * As a Value, except that a number which is no safe integer stands for a Float64, and that a short string may not have been
 * searched for surrogates: most are never read, or only compared.
 */
export type Cell = Value;

export const LONGEST_UNSEARCHED: number = CHARACTERS_PER_STEP - 1;

export const valueOfNumber = (cell: number): Value => Number.isSafeInteger(cell) ? cell : new Float(cell);

/** Makes guest strings of those that have not been searched. */
function search(column: Cell[]): void {
  for (let row = 0; row < column.length; row++) {
    const cell = column[row];
    if (typeof cell === "string" && cell.length <= LONGEST_UNSEARCHED && hasSurrogate(cell)) {
      column[row] = makeStr(cell);
    }
  }
}

/** Up to BLOCK_ROWS records. */
export class Block {
  declare readonly layout: Layout;
  /** One for each key. */
  declare readonly columns: readonly Cell[][];
  /** Each has been paid for once, so it is made only once. */
  declare records: (RecordState | undefined)[] | undefined;
  /** For each column. One pass in order costs less than a search at each read, which may come often and in any order. */
  declare private readonly isSearched: boolean[];

  constructor(layout: Layout, columns: readonly Cell[][]) {
    this.layout = layout;
    this.columns = columns;
    this.records = undefined;
    this.isSearched = columns.map(() => false);
  }

  valueAt(field: number, row: number): Value {
    const column = this.columns[field];
    const cell = column[row];
    if (typeof cell === "number") return valueOfNumber(cell);
    if (this.isSearched[field]) return cell;
    search(column);
    this.isSearched[field] = true;
    return column[row];
  }

  record(row: number): RecordState {
    const records = this.records ??= new Array(BLOCK_ROWS).fill(undefined);
    return records[row] ??= this.makeRecord(row);
  }

  private makeRecord(row: number): RecordState {
    const { columns } = this;
    const values = new Array<Value>(columns.length);
    for (let field = 0; field < columns.length; field++) values[field] = this.valueAt(field, row);
    return new RecordState(this.layout, values);
  }
}

/** A window on blocks, all of them full but the last. */
export class Rows {
  declare private readonly brand: never;
  declare readonly blocks: readonly Block[];
  declare readonly start: number;
  declare readonly length: number;
  /** If given, the window is on these positions in the blocks: the rows of one group, or all in a new order. */
  declare readonly picks: readonly number[] | undefined;

  constructor(blocks: readonly Block[], start: number, length: number, picks?: readonly number[]) {
    this.blocks = blocks;
    this.start = start;
    this.length = length;
    this.picks = picks;
  }

  /** Where an item is in the blocks. */
  position(index: number): number {
    return this.picks === undefined ? this.start + index : this.picks[this.start + index];
  }

  /** `index` must be in range. */
  record(index: number): RecordState {
    const position = this.position(index);
    return this.blocks[position >> ROW_BITS].record(position & (BLOCK_ROWS - 1));
  }
}
