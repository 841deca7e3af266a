// The records of a Rows list. Their fields are read from its columns, and they are built only if needed whole.
import { Kind, NUMBER, within } from "../../../values/kinds.ts";
import { BLOCK_ROWS, ROW_BITS } from "../../../values/rows.ts";
import { type Emitter, kindTest } from "../emitter.ts";
import { boxed, type Composite, constant, type Symbolic } from "../symbolic.ts";
import { isSafe, toSmall } from "../unboxing.ts";

export function rowAt(emitter: Emitter, rows: string, index: string): Symbolic {
  const picks = emitter.load(`${rows}.picks`).name;
  const place = emitter.define(`(${emitter.load(`${rows}.start`).name} + ${index}) | 0`).name;
  const position = emitter.define(`${picks} === undefined ? ${place} : ${picks}[${place}]`).name;
  const blocks = emitter.load(`${rows}.blocks`).name;
  const block = emitter.define(`${blocks}[${position} >> ${ROW_BITS}]`, Kind.Other);
  return emitter.composite("row", [block, emitter.define(`${position} & ${BLOCK_ROWS - 1}`, Kind.Small)]);
}

/** `seen` is the kinds that the field has had. The block's layout must have been checked. */
export function fieldOfRow(emitter: Emitter, { parts }: Composite, field: number, seen: number): Symbolic {
  const [block, row] = parts.map((part) => emitter.box(part));
  const column = emitter.load(`${block}.columns[${field}]`, Kind.Other);
  const cell = emitter.load(`${column.name}[${row}]`);
  return emitter.once(
    `value of ${cell.name} ${seen}`,
    () => fromCell(emitter, [parts[0], parts[1], cell, constant(field)], seen),
  );
}

function fromCell(emitter: Emitter, parts: readonly Symbolic[], seen: number): Symbolic {
  const [block, row, cell, field] = parts.map((part) => emitter.box(part));
  if (seen === Kind.Small) {
    emitter.guard(kindTest(cell, NUMBER));
    return boxed(toSmall(emitter, boxed(cell, NUMBER), seen), seen);
  }
  if (within(seen, NUMBER)) {
    emitter.guard(`Number.isSafeInteger(${cell})`);
    return boxed(cell, NUMBER);
  }
  if (within(seen, NUMBER | Kind.Float)) {
    emitter.guard(kindTest(cell, NUMBER | Kind.Float));
    const { name } = emitter.load(`typeof ${cell} === "number" ? ${cell} : ${cell}.value`);
    // The test that the processor cannot foresee comes last, where it needs no branch.
    const isFloat = `typeof ${cell} !== "number" || !(${isSafe(name)}) || Math.trunc(${name}) !== ${name}`;
    return { form: "double", name, isFloat: emitter.load(isFloat).name };
  }
  if (seen !== Kind.String && seen !== Kind.Bool) return emitter.load(`${block}.valueAt(${field}, ${row})`);
  emitter.guard(kindTest(cell, seen));
  return seen === Kind.Bool ? boxed(cell, seen) : emitter.composite("cell", parts);
}

/** As `narrow`, for a test of whether the value is identical to `other`. */
export function toIdentity(emitter: Emitter, value: Symbolic, kinds: number, other: Symbolic): string {
  if (value.form !== "composite" || value.builds !== "cell") return emitter.narrow(value, kinds);
  // A lone surrogate would become U+FFFD.
  const needsNoSearch = other.form === "constant" && typeof other.value === "string" && !other.value.includes("\ufffd");
  return needsNoSearch ? emitter.box(value.parts[2]) : emitter.narrow(value, kinds);
}
