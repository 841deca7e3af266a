// The checks that take minutes: 100,000 cycles of load, call and close, and every hungry guest under a 512 MB heap.
import { HOST, rounded, tableHeader, tableRow } from "./measure.ts";

interface Soak {
  checkCycles(count: number): Record<"cycles" | "heapMb" | "residentMb" | "descriptors" | "timers", number>[];
  checkHungryGuests(engine: string, budget: string, heapMb: number): string[];
}

// By URL, because the tests are not type-checked and the benchmarks are.
const { checkCycles, checkHungryGuests }: Soak = await import(
  new URL("../tests/hardening/soak.ts", import.meta.url).href
);

console.log(`${HOST}\n\n${tableHeader(["Cycles", "Heap (MB)", "Resident (MB)", "Descriptors", "Timers"])}`);
for (const { cycles, heapMb, residentMb, descriptors, timers } of checkCycles(100_000)) {
  console.log(tableRow([String(cycles), ...[heapMb, residentMb, descriptors, timers].map(rounded)]));
}
console.log("\nThe process ended by itself.\n");

for (const budget of ["default", "lifted"]) {
  for (const engine of ["interpreter", "compiler"]) {
    const { length } = checkHungryGuests(engine, budget, 512);
    console.log(`With ${budget} limits on the ${engine}, ${length} hungry guests were stopped and the host lived.`);
  }
}
