import { basicEffects } from "../effects/basic.ts";
import { databaseEffects } from "../effects/database.ts";
import { dispatchedEffects } from "../effects/dispatch.ts";
import { fileEffects } from "../effects/files.ts";
import { networkEffects } from "../effects/network.ts";
import type { Primitive } from "../../graph/primitive.ts";

export const effects: readonly Primitive[] = [
  ...basicEffects,
  ...fileEffects,
  ...networkEffects,
  ...databaseEffects,
  ...dispatchedEffects,
];
