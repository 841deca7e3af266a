import { dirname, join } from "node:path";
import { unlessRefused } from "../../sandbox/errors.ts";
import { parseModule } from "../syntax/parser.ts";
import type { Edition } from "../syntax/tree.ts";
import { readText } from "./files.ts";

function importsOf(path: string, usual: Edition): string[] {
  // Running the program reports any fault.
  const items = unlessRefused(() => parseModule(readText(path), usual))?.items ?? [];
  return items.flatMap((item) =>
    item.kind === "import" && item.from.kind === "path" ? [join(dirname(path), item.from.text)] : []
  );
}

/** A program's file and the paths that it imports, directly or not, whether or not they exist yet. */
export function withImports(file: string, usual: Edition): string[] {
  const found = new Set([file]);
  for (const path of found) {
    if (/\.iris$/i.test(path)) importsOf(path, usual).forEach((imported) => found.add(imported));
  }
  return [...found];
}
