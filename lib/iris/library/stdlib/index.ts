// The modules that `import "stdlib/NAME.iris"` finds. They are strings, so that a bundle needs no file beside it.
//
// An import brings in every top-level name. So the modules keep their helpers local, do not import each other, declare
// no structs and share no name with each other or a primitive. The first comment of a module and the comment above
// each definition go into the reference.
import { mapOps, setOps } from "./collections.ts";
import { reader, writer } from "./contexts.ts";
import { fileOps, pathOps } from "./files.ts";
import { json } from "./json.ts";
import { lazy, listOps } from "./lists.ts";
import { math } from "./math.ts";
import { stringOps, stringUtils } from "./strings.ts";
import { either, option, ordering, result } from "./sums.ts";
import { timeOps } from "./time.ts";

const SOURCES: ReadonlyMap<string, string> = new Map([
  ["option", option],
  ["result", result],
  ["either", either],
  ["ordering", ordering],
  ["list_ops", listOps],
  ["map_ops", mapOps],
  ["set_ops", setOps],
  ["string_ops", stringOps],
  ["string_utils", stringUtils],
  ["math", math],
  ["lazy", lazy],
  ["reader", reader],
  ["writer", writer],
  ["json", json],
  ["path_ops", pathOps],
  ["time_ops", timeOps],
  ["file_ops", fileOps],
]);

export const STDLIB_MODULES: readonly string[] = [...SOURCES.keys()];

export function stdlibSource(module: string): string | undefined {
  return SOURCES.get(module);
}
