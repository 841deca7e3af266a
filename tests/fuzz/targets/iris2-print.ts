import { generateArguments, generateProgram } from "../edition2/generate.ts";
import { comparePrinted } from "../printing.ts";

export const fuzz = (random) => comparePrinted(random, generateProgram(random, false), generateArguments);
