import { realpathSync } from "node:fs";
import { sep } from "node:path";
import { readSource, type Unit } from "../runtime/link/sources.ts";

/** A file that may import from anywhere under the current folder, as a test in tests/ has to. */
export async function projectUnit(path: string): Promise<Unit> {
  const unit = await readSource(path);
  const folder = realpathSync(".");
  return unit.realPath.startsWith(folder + sep) ? { ...unit, importRoot: folder } : unit;
}
