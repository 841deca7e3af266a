// The records of a Rows list. Their fields are read from its columns, and they are built only if needed whole.
import { Kind, NUMBER, within } from "../../../values/kinds.ts";
import { BLOCK_ROWS, ROW_BITS } from "../../../values/rows.ts";
import { type Emitter, kindTest } from "../emitter.ts";
import { boxed, type Composite, type Symbolic } from "../symbolic.ts";

export function rowAt(emitter: Emitter, rows: string, index: string): Symbolic {
  const picks = emitter.load(`${rows}.picks`).name;
  const place = emitter.define(`${rows}.start + ${index}`).name;
  const position = emitter.define(`${picks} === undefined ? ${place} : ${picks}[${place}]`).name;
  const block = emitter.define(`${rows}.blocks[${position} >> ${ROW_BITS}]`, Kind.Other);
  return emitter.composite("row", [block, emitter.define(`${position} & ${BLOCK_ROWS - 1}`, Kind.Small)]);
}

/** `seen` is the kinds that the field has had. The block's layout must have been checked. */
export function fieldOfRow(emitter: Emitter, { parts }: Composite, field: number, seen: number): Symbolic {
  const [block, row] = parts.map((part) => emitter.box(part));
  const cell = emitter.load(`${block}.columns[${field}][${row}]`).name;
  if (within(seen, NUMBER)) {
    emitter.guard(`Number.isSafeInteger(${cell})`);
    return boxed(cell, NUMBER);
  }
  if (within(seen, NUMBER | Kind.Float)) {
    emitter.guard(kindTest(cell, NUMBER | Kind.Float));
    const { name } = emitter.load(`typeof ${cell} === "number" ? ${cell} : ${cell}.value`);
    return { form: "double", name, isFloat: emitter.load(`!Number.isSafeInteger(${cell})`).name };
  }
  if (seen & (NUMBER | Kind.Float)) return emitter.load(`valueOfCell(${cell})`);
  emitter.guard(`typeof ${cell} !== "number"`);
  return boxed(cell);
}
