// The REPL's history: plain lines, oldest first. It is a convenience, so failing to keep it is not an error.
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";

export const HISTORY_SIZE = 1000;

const historyPath = (): string => process.env.IRIS_HISTORY ?? join(homedir(), ".iris_history");

/** The latest lines, newest first. */
export function loadHistory(): string[] {
  try {
    const lines = readFileSync(historyPath(), "utf8").split("\n").filter(Boolean);
    const kept = lines.slice(-HISTORY_SIZE);
    if (lines.length > 2 * HISTORY_SIZE) writeFileSync(historyPath(), `${kept.join("\n")}\n`);
    return kept.reverse();
  } catch {
    return [];
  }
}

/** Appends, so that two REPLs at once keep each other's lines. */
export function remember(line: string): void {
  try {
    if (line.trim() !== "") appendFileSync(historyPath(), `${line}\n`, { mode: 0o600 });
  } catch {
    // See above.
  }
}
