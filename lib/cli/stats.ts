import type { Usage } from "../../mod.ts";

const grouped = (count: number): string => String(count).replace(/(?<!\.\d*)\B(?=(\d{3})+$)/g, ",");

/** The table that `--stats` prints. */
export function formatStats(usage: Usage, loadMs: number, runMs: number): string {
  const rows = [
    ["steps", grouped(usage.steps), ""],
    ["allocated", grouped(usage.allocBytes), " bytes"],
    ["load time", loadMs.toFixed(1), " ms"],
    ["run time", runMs.toFixed(1), " ms"],
    ["speed", grouped(Math.round(usage.steps / Math.max(runMs, 0.001) * 1000)), " steps/s"],
    ...Object.entries(usage.details ?? {}).map(([name, count]) => [name, grouped(count), ""]),
  ];
  const width = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  return rows.map(([name, figure, unit]) => `${name.padEnd(width(0))}  ${figure.padStart(width(1))}${unit}`).join("\n");
}
