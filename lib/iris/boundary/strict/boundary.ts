import { keepSpecimens } from "../../../sandbox/specimens.ts";
import type { Boundary } from "../../graph/primitive-table.ts";
import { displayData } from "../../values/strict/show.ts";
import { StrictImporter, strictlyFromHost } from "./from-host.ts";
import { StrictExporter, strictlyToHost } from "./to-host.ts";

export const STRICT_BOUNDARY: Boundary = {
  fromHost: strictlyFromHost,
  importerOf: (call, root) => new StrictImporter(call, root, "an argument"),
  toHost: strictlyToHost,
  exporterOf: (call) => new StrictExporter(call, undefined),
  display: displayData,
};

keepSpecimens((call) => [new StrictImporter(call, null, ""), new StrictExporter(call, undefined)]);
