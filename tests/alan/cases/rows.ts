// A row is an opcode's inputs, then what it must give: a value, or a `Fault`.
import { OPCODES } from "../../../lib/alan/opcodes/table.ts";
import { assertEquals } from "../../support/assert.ts";
import { assertFails, ENGINES } from "../../support/harness.ts";
import { observe, observer, spread } from "../support.ts";

export class Fault {
  constructor(readonly code, readonly includes?) {}
}

/** Runs the opcode on each row inside a closure, so that both engines have their turn. */
export async function checkRows(name, rows, { closure = "", seen = "@4" } = {}) {
  const { inputs, result, flow } = OPCODES.get(name);
  const args = [...inputs.map((_, index) => `@${index + 1}`), ...flow === "closure" ? ["body"] : []];
  const shorthand = `
    on go -1: @0 = map(@0, row); ${observe("@0")}
    fn row: ${spread("ARG0", rows[0].length - 1)}
      ${result ? "@4 = " : ""}${name}(${args.join(", ")}); RESULT = copyvoid(${seen})
    fn body: ${closure}`;
  const good = rows.filter((row) => !(row.at(-1) instanceof Fault));
  for (const engine of ENGINES) {
    await using emit = await observer(shorthand, { engine });
    const results = await emit(good.map((row) => row.slice(0, -1)));
    assertEquals(good.map((row, index) => [...row.slice(0, -1), results[index]]), good);
    for (const row of rows.filter((row) => !good.includes(row))) {
      await assertFails(() => emit([row.slice(0, -1)]), row.at(-1).code, row.at(-1).includes);
    }
  }
}

/** Checks by opcode, from rows by opcode. Several names may share their rows. */
export const checksOf = (table, options?) =>
  Object.entries(table).flatMap(([names, rows]) =>
    names.split(" ").map((name) => [name, () => checkRows(name, rows, options)])
  );
