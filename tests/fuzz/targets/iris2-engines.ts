import * as programs from "../edition2/generate.ts";
import { compareEngines } from "../engines.ts";

export const fuzz = (random) => compareEngines(random, programs, ["compiler", "auto"]);
