import { generateArguments, generateLibraryCalls as generateProgram, MODULES } from "../edition2/generate.ts";
import { compareEngines } from "../engines.ts";

export const fuzz = (random) => compareEngines(random, { generateProgram, generateArguments, MODULES }, ["compiler"]);
