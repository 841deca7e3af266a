import { dirname, join } from "node:path";
import { parseModule } from "../iris/syntax/parser.ts";
import { IrisError } from "../sandbox/errors.ts";
import { readText } from "./files.ts";

function importsOf(path: string): string[] {
  try {
    return parseModule(readText(path)).items.flatMap((item) =>
      item.kind === "import" && item.from.kind === "path" ? [join(dirname(path), item.from.text)] : []
    );
  } catch (error) {
    // Running the program reports the fault.
    if (error instanceof IrisError) return [];
    throw error;
  }
}

/** A program's file and the paths that it imports, directly or not, whether or not they exist yet. */
export function withImports(file: string): string[] {
  const found = new Set([file]);
  for (const path of found) {
    if (/\.iris$/i.test(path)) importsOf(path).forEach((imported) => found.add(imported));
  }
  return [...found];
}
