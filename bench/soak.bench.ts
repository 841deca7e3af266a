// The checks that take minutes: 100,000 cycles of load, call and close, and every hungry guest under a 512 MB heap.
import { checkCycles, checkHungryGuests } from "../tests/hardening/soak.ts";
import { HOST, rounded, tableHeader, tableRow } from "./measure.ts";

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
