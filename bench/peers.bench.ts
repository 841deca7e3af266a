// Every workload beside plain JavaScript, QuickJS, Lua and Luau. With `--write`, also redraws the chart in docs/.
import { writeFileSync } from "node:fs";
import process from "node:process";
import { chart } from "./chart.ts";
import { printComparison } from "./comparison.ts";
import { HOST } from "./measure.ts";

const PEERS = ["quickjs-emscripten", "wasmoon", "luau-web"] as const;
const TURNS = 7;

const rows = printComparison(PEERS, TURNS);

if (process.argv.includes("--write")) {
  const drawing = chart(
    `Time as a multiple of plain JavaScript's, on ${HOST} (log scale; shorter is faster)`,
    ["Edition 2", "Edition 1", ...PEERS],
    rows.map(({ title, times: [second, first, javaScript, ...peers] }) => ({
      title,
      ratios: [second, first, ...peers].map((time) => time / javaScript),
    })),
  );
  writeFileSync(new URL(`../docs/performance-${process.versions.bun ? "bun" : "deno"}.svg`, import.meta.url), drawing);
}
