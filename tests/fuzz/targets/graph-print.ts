import { generateArguments, generateProgram } from "../../iris/generate.ts";
import { comparePrinted } from "../printing.ts";

export const fuzz = (random) => comparePrinted(random, generateProgram(random), generateArguments);
