// The first call of each workload, which also pays for interpreting and compiling, against plain JavaScript's first
// call. Each sample needs a process of its own, which times that call alone, so mitata has nothing to do here.
import { printFirstCalls } from "./comparison.ts";

const TURNS = 3;

printFirstCalls(TURNS);
