// Edition 2's library. A namespace is loaded with the first module that names it.
import type { Primitive } from "../../graph/primitive.ts";

export const NAMESPACES: Readonly<Record<string, () => Promise<readonly Primitive[]>>> = {
  Int: async () => (await import("./int.ts")).INT_FUNCTIONS,
};
