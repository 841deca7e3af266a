import { statSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { UsageError } from "./args.ts";
import { printError } from "./report.ts";
import { stderr, stdout } from "./terminal.ts";

// Polling a few files behaves alike on every host and file system, and survives editors that save by renaming.
const POLL_MS = 100;
const POLLS_PER_SEARCH = 10;

function versionOf(path: string): string {
  try {
    const { mtimeMs, size, ino } = statSync(path);
    return `${mtimeMs} ${size} ${ino}`;
  } catch {
    return "missing";
  }
}

async function changeOf(versions: ReadonlyMap<string, string>, findFiles: () => readonly string[]): Promise<string> {
  for (let poll = 1;; poll++) {
    await delay(POLL_MS);
    for (const [path, version] of versions) if (versionOf(path) !== version) return path;
    const added = poll % POLLS_PER_SEARCH === 0 ? findFiles().find((path) => !versions.has(path)) : undefined;
    if (added !== undefined) return added;
  }
}

/** Runs `task` now, and again when one of its files changes or `findFiles` gives a new one. A stale run is aborted. */
export async function watch(
  listFiles: () => readonly string[],
  task: (signal: AbortSignal) => Promise<unknown>,
  findFiles: () => readonly string[] = () => [],
): Promise<never> {
  const note = (text: string): void => stderr.line(stderr.style.dim(`[watch] ${text}`));
  while (true) {
    const versions = new Map(listFiles().map((path) => [path, versionOf(path)]));
    const stale = new AbortController();
    const change = changeOf(versions, findFiles).finally(() => stale.abort());
    try {
      await task(stale.signal);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      if (!stale.signal.aborted) printError(error);
    }
    stdout.endLine();
    if (!stale.signal.aborted) note("waiting for a change; Ctrl-C ends");
    note(`${await change} changed`);
  }
}
