import { FOLD, inIris, map, ZIP_WITH } from "./higher-order.ts";
import type { Primitive } from "./primitive.ts";

export const parallel: readonly Primitive[] = [
  inIris("par_map", 0x91, 2, "List<a> -> (a -> b) -> List<b>", map("par_map"), "As `map`."),
  inIris("par_fold", 0x92, 3, "List<a> -> b -> (b -> a -> b) -> b", FOLD, "As `fold`."),
  inIris(
    "par_zip_with",
    0x95,
    3,
    "List<a> -> List<b> -> (a -> b -> c) -> List<c>",
    ZIP_WITH,
    "Combines the elements of two lists, as far as the shorter goes.",
  ),
  {
    name: "await_future",
    opcode: 0x94,
    arity: 1,
    type: "a -> a",
    cost: "constant",
    doc: "The result of `spawn`, which is ready by then.",
    run: (_call, value) => value,
  },
];
