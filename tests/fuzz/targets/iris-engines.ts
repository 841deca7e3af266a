import * as programs from "../../iris/generate.ts";
import { compareEngines } from "../engines.ts";

export const fuzz = (random) => compareEngines(random, programs, ["compiler"]);
