import type { Primitive } from "../../graph/primitive.ts";
import { namespace } from "../edition2/entry.ts";
import { LOOPS } from "./list/loops.ts";
import { ORDERING } from "./list/ordering.ts";
import { POSITIONS } from "./list/positions.ts";
import { SUMMARIES } from "./list/summaries.ts";

export const LIST_FUNCTIONS: readonly Primitive[] = namespace("List", {
  ...POSITIONS,
  ...LOOPS,
  ...ORDERING,
  ...SUMMARIES,
});
