// The headline ratios: every workload in both editions against plain JavaScript.
import { printComparison } from "./comparison.ts";

const TURNS = 3;

printComparison([], TURNS);
