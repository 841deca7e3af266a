import type { Boundary } from "../graph/primitive-table.ts";
import { display } from "../values/show.ts";
import type { Value } from "../values/value.ts";
import { fromHost, Importer } from "./from-host.ts";
import { Exporter, toHost } from "./to-host.ts";

/** Edition 1's, at which annotations guide and never refuse. */
export const LENIENT_BOUNDARY: Boundary = {
  fromHost,
  importerOf: (call, root) => new Importer(call, root, "an argument"),
  toHost,
  exporterOf: (call) => new Exporter(call, undefined),
  display: (call, value, shape) =>
    display(call, typeof value === "number" ? toHost(call, value, shape) as Value : value),
};
