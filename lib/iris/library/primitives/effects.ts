import { basicEffects } from "../effects/basic.ts";
import { databaseEffects } from "../effects/database.ts";
import { dispatchedEffects } from "../effects/dispatch.ts";
import { fileEffects } from "../effects/files.ts";
import { networkEffects } from "../effects/network.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";

export const effects: readonly PrimitiveEntry[] = [
  ...basicEffects,
  ...fileEffects,
  ...networkEffects,
  ...databaseEffects,
  ...dispatchedEffects,
];
