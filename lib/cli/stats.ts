import type { Usage } from "../../mod.ts";
import type { Share } from "../iris/tools/profile/profile.ts";
import { printable } from "./report.ts";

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

/** Lines up the cells of each column: to the right in the columns of `figures`, and else to the left. */
export function table(rows: readonly (readonly string[])[], figures: readonly number[]): string {
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  const padded = (cell: string, column: number): string =>
    figures.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(padded).join("  ").trimEnd()).join("\n");
}

/** The table that `--profile` prints. */
export function formatProfile(shares: readonly Share[]): string {
  const sum = (figure: "calls" | "steps" | "bytes"): number => shares.reduce((sum, share) => sum + share[figure], 0);
  const total: Share = { name: "total", calls: sum("calls"), steps: sum("steps"), bytes: sum("bytes") };
  const percent = (part: number, whole: number): string => `${(100 * part / (whole || 1)).toFixed(1)}%`;
  const rows = [...shares, total].map(({ name, place, calls, steps, bytes }) => [
    grouped(steps),
    percent(steps, total.steps),
    grouped(bytes),
    percent(bytes, total.bytes),
    grouped(calls),
    printable(place ? `${name} (${place.file}:${place.line}:${place.column})` : name),
  ]);
  return table([["steps", "", "bytes", "", "calls", "function"], ...rows], [0, 1, 2, 3, 4]);
}
