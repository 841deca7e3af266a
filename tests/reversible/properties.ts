import { disassembleReversible } from "../../lib/reversible/disassembler.ts";
import { loadProgram } from "../../lib/reversible/assembler.ts";
import { assertEquals } from "../support/assert.ts";
import { load, REVERSE } from "./support.ts";

export function assertListingKeepsWords(source) {
  const listing = disassembleReversible("test.rev", source);
  assertEquals(loadProgram("test.rev", listing).code, loadProgram("test.rev", source).code, source);
}

export async function assertRunsAsModelled({ source, cases }) {
  const plugin = await load(source);
  for (const { argument, result } of cases) {
    const context = `${source}\non ${JSON.stringify(argument)}`;
    assertEquals(plugin.callSync("main", [argument]), result, context);
    assertEquals(plugin.callSync("main", [result], REVERSE), argument, context);
    assertEquals(plugin.callSync("inverse", [result]), argument, context);
    assertEquals(plugin.callSync("inverse", [argument], REVERSE), result, context);
  }
}
