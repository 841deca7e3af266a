// All that lies behind the primitives for programs, which loads when a module first mentions one.
import { edits } from "./edit.ts";
import { evaluations } from "./evaluate.ts";
import { inspections } from "./inspect.ts";
import { knowledge } from "./knowledge.ts";
import { moduleOperations, moduleQueries } from "./modules.ts";

export const direct = { ...inspections, ...edits, ...knowledge, ...moduleQueries };
export const driven = { ...evaluations, ...moduleOperations };
export { reviveOpaque } from "./as-data.ts";
