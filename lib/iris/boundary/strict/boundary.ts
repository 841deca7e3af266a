import type { Boundary } from "../../graph/primitive-table.ts";
import { displayData } from "../../values/strict/show.ts";
import { strictlyFromHost } from "./from-host.ts";
import { strictlyToHost } from "./to-host.ts";

export const STRICT_BOUNDARY: Boundary = { fromHost: strictlyFromHost, toHost: strictlyToHost, display: displayData };
