// Tidies a database after a writer was killed. This file is used only inside the database's own process.
import { existsSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";

export const BUSY_TIMEOUT_MS = 5000;

/** A connection that may write plays the journal back before its first read. It runs no guest's SQL. */
function afterPlayback(path: string, journals: readonly string[], work?: (database: DatabaseSync) => void): void {
  // Opening would create a file that is missing.
  if (!existsSync(path) || !journals.some((ending) => existsSync(path + ending))) return;
  const database = new DatabaseSync(path);
  try {
    database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}; PRAGMA schema_version`);
    work?.(database);
  } finally {
    database.close();
  }
}

/** Gives the file its last committed content. That needs no grant to write, since no query could tell. */
export function undoUnfinishedWrite(path: string): void {
  afterPlayback(path, ["-journal"]);
}

/** SQLite ignores the journal of a write that never reached the file, and removes it only after the next write. */
export function removeJournal(path: string): void {
  afterPlayback(path, ["-journal", "-wal"], (database) => {
    if (existsSync(`${path}-journal`)) {
      database.exec("PRAGMA busy_timeout = 0; BEGIN; PRAGMA user_version = 0; ROLLBACK");
    }
  });
}
