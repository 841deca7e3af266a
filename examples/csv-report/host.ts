// Reports the same sales by the days of two cities. Vienna's clocks go forward on 29 March, in the middle of them.
import { readFileSync } from "node:fs";
import { createRuntime } from "iris-sandbox";

await using runtime = createRuntime();
const plugin = await runtime.loadFile(new URL("report.iris", import.meta.url));

// Given bytes, the plugin finds the encoding and the separator itself.
const sales = readFileSync(new URL("sales.csv", import.meta.url));
for (const zone of ["Europe/Vienna", "America/New_York"]) {
  console.log(`${zone}\n${await plugin.call("report", [zone, sales])}`);
}
