// Edition 2's forms of the parallel loops and of `zip`, for which null is no list and no item is left over.
import { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { Body } from "../../graph/primitive.ts";
import { needFunction, needList, needOneLength } from "../../values/strict/need.ts";
import { isCallable, type Value } from "../../values/value.ts";
import type { Revision } from "./entry.ts";
import { converting } from "./inherited.ts";

/** The function may come first or last. */
function listsAmong(user: string, args: readonly Value[]): readonly Value[] {
  if (isCallable(args[0])) return args.slice(1);
  needFunction(user, args[args.length - 1]);
  return args.slice(0, -1);
}

export function revisedParallel(base: PrimitiveTable): Record<string, Revision> {
  const checkingLists = (name: string, listsOf: typeof listsAmong): Body =>
    converting(base.required(name), (_call, args) => {
      const [first, second] = listsOf(name, args).map((list) => needList(name, list));
      if (second !== undefined) needOneLength(name, first, second);
      return args;
    });
  return {
    par_map: checkingLists("par_map", listsAmong),
    par_zip_with: {
      doc: "Combines the items of two equally long lists. Idle workers share the work as in `par_map`.",
      ...checkingLists("par_zip_with", listsAmong),
    },
    zip: {
      doc: "`zip xs ys` has the pairs `(x, y)`. The lists must be equally long.",
      ...checkingLists("zip", (_user, args) => args),
    },
  };
}
