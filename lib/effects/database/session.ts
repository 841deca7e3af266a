// Runs guests' SQL on one connection. This file is used only inside the database's own process.
import { constants, DatabaseSync, type StatementSync } from "node:sqlite";
import { mendedColumn, returningRows, roundedNumber } from "./exactness.ts";
import { BUSY_TIMEOUT_MS, removeJournal, undoUnfinishedWrite } from "./recovery.ts";
import { LARGEST_PRIVATE_DATABASE, type Reply, type Request, type Settings, type SqlValue } from "./protocol.ts";

const ROW_BYTES = 64;
const VALUE_BYTES = 48;
const BATCH_BYTES = 1 << 18;

/** The others can move files, damage the schema or lift the limits set here. */
const INSPECTING_PRAGMAS =
  /^(table_(x?info|list)|index_(x?info|list)|foreign_key_(list|check)|(integrity|quick)_check)$/i;
const SETTABLE_PRAGMAS = /^(user_version|application_id|(defer_)?foreign_keys|recursive_triggers)$/i;
const READABLE_PRAGMAS = /^((data|schema)_version|page_(size|count)|freelist_count|encoding|journal_mode)$/i;

/** Blanks, comments and empty statements. Deno crashes on a statement that is nothing else. */
const NOTHING = /[ \t\n\f\r;\uFEFF]+|--[^\n]*|\/\*[^]*?(?:\*\/|$)/y;

function withoutLeadingBlanks(sql: string): string {
  let start = NOTHING.lastIndex = 0;
  while (NOTHING.test(sql)) start = NOTHING.lastIndex;
  return sql.slice(start);
}

class Refusal extends Error {
  constructor(readonly code: NonNullable<Reply["failure"]>["code"], message: string) {
    super(message);
  }
}

const READ_ONLY = "attempt to write a readonly database";
const QUERY_WRITES = "DbQuery cannot change the database; use db_execute, which needs `DbExecute` in `allow`";
const DATABASE_FULL = "the database would outgrow limits.allocBytes, its disk or, if it is private, 256 MB; store less";
const TOO_MANY_PARAMETERS = "it has fewer marks than parameters; mark each as ? or as ?1, ?2 and so on";

function objection(request: Request, action: number, first: string | null, second: string | null): string | undefined {
  switch (action) {
    case constants.SQLITE_ATTACH:
    case constants.SQLITE_DETACH:
      return "ATTACH and VACUUM are never allowed, because they reach other files";
    case constants.SQLITE_FUNCTION:
      return /^(load_extension|fts3_tokenizer)$/i.test(second!) ? `${second} is never allowed` : undefined;
    case constants.SQLITE_TRANSACTION:
    case constants.SQLITE_SAVEPOINT:
      return request.writes ? undefined : QUERY_WRITES;
    case constants.SQLITE_PRAGMA:
      if (SETTABLE_PRAGMAS.test(first!)) return second === null || request.writes ? undefined : QUERY_WRITES;
      if (INSPECTING_PRAGMAS.test(first!) || (second === null && READABLE_PRAGMAS.test(first!))) return undefined;
      return `PRAGMA ${first!.slice(0, 40)} is never allowed${second === null ? "" : " to be set"}`;
    default:
      return undefined;
  }
}

function sizeOf(value: SqlValue): number {
  if (typeof value === "string") return VALUE_BYTES + 2 * value.length;
  return value instanceof Uint8Array ? 4 * VALUE_BYTES + value.length : VALUE_BYTES;
}

export class Session {
  #database: DatabaseSync | undefined;
  #writable = false;
  /** Set while the guest's SQL is in SQLite's hands. */
  #request: Request | undefined;
  #objection: string | undefined;
  #bytes = 0;

  constructor(private readonly settings: Settings, private readonly sendRows: (rows: SqlValue[][]) => void) {}

  answer(request: Request): Reply {
    this.#bytes = 0;
    this.#objection = undefined;
    let outcome: Pick<Reply, "changes" | "failure"> = {};
    try {
      if (request.recovers) removeJournal(this.settings.path);
      else if (request.writes) outcome = { changes: this.#execute(this.#openFor(request), request) };
      else this.#queryAfterAnyCrash(request);
    } catch (error) {
      outcome = { failure: this.#failure(error as Error, request) };
    }
    return { ...outcome, bytes: this.#bytes, inTransaction: this.#database?.isTransaction ?? false };
  }

  close(): void {
    this.#database?.close();
    this.#database = undefined;
  }

  #openFor({ writes }: Request): DatabaseSync {
    const database = this.#open(writes);
    database.exec(`PRAGMA query_only = ${!writes}`);
    return database;
  }

  /** A writer that was killed, in any process, leaves a journal that a read-only connection cannot get past. */
  #queryAfterAnyCrash(request: Request): void {
    try {
      return this.#query(this.#openFor(request), request);
    } catch (error) {
      // Another process may have undone the write since, so the journal's absence proves nothing.
      if (this.#writable || (error as Error).message !== READ_ONLY) throw error;
    }
    this.close();
    try {
      undoUnfinishedWrite(this.settings.path);
    } catch (error) {
      throw new Refusal("IoError", `an unfinished write could not be undone: ${(error as Error).message}`);
    }
    this.#query(this.#openFor(request), request);
  }

  /** A file is opened read-only until the first write, so a query never creates one. */
  #open(writes: boolean): DatabaseSync {
    if (this.#database !== undefined && (this.#writable || !writes)) return this.#database;
    this.close();
    const isPrivate = this.settings.scratch !== undefined;
    this.#writable = writes || isPrivate;
    const database = new DatabaseSync(this.settings.path, { readOnly: !this.#writable });
    database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}; PRAGMA temp_store = MEMORY`);
    if (isPrivate) database.exec("PRAGMA synchronous = OFF; PRAGMA locking_mode = EXCLUSIVE");
    database.setAuthorizer((action, first, second) => {
      const reason = this.#request && objection(this.#request, action, first, second);
      this.#objection ??= reason;
      return reason === undefined ? constants.SQLITE_OK : constants.SQLITE_DENY;
    });
    return this.#database = database;
  }

  #asGuest<T>(request: Request, work: () => T): T {
    this.#request = request;
    try {
      return work();
    } finally {
      this.#request = undefined;
    }
  }

  /** Prepares the first statement, and says whether others follow it. */
  #prepare(database: DatabaseSync, sql: string): { statement: StatementSync; isAlone: boolean } {
    const text = withoutLeadingBlanks(sql);
    if (text === "") throw new Refusal("IoError", "there is no statement in it");
    const statement = database.prepare(text);
    statement.setReadBigInts(true);
    statement.setReturnArrays(true);
    return { statement, isAlone: withoutLeadingBlanks(text.slice(statement.sourceSQL.length)) === "" };
  }

  #query(database: DatabaseSync, request: Request): void {
    const rows = this.#asGuest(request, () => {
      const { statement, isAlone } = this.#prepare(database, request.sql);
      if (!isAlone) throw new Refusal("IoError", "a query is one statement; send them one at a time");
      // Not `iterate`, which on Deno ends quietly at an error. The process's guard bounds what this can hold.
      const rows = statement.all(...request.parameters) as unknown as SqlValue[][];
      const mended = request.exactness && mendedColumn(database, statement, request.parameters, rows);
      if (mended === undefined) return rows;
      throw new Refusal("Failure", `the column \`${mended}\` has text that is not UTF-8; read it with CAST(… AS BLOB)`);
    });
    const sizes = rows.map((row) => row.reduce<number>((bytes, value) => bytes + sizeOf(value), ROW_BYTES));
    this.#bytes = sizes.reduce((sum, size) => sum + size, 0);
    if (this.#bytes > request.budget) throw new Refusal("MemoryLimit", "it gives too many rows; add a LIMIT");
    for (let start = 0, end = 0; start < rows.length; start = end) {
      for (let bytes = 0; end < rows.length && bytes < BATCH_BYTES; end++) bytes += sizes[end];
      this.sendRows(rows.slice(start, end));
    }
  }

  #execute(database: DatabaseSync, request: Request): number {
    const read = (sql: string): number => Object.values(database.prepare(sql).get()!)[0] as number;
    const [changes, pages, pageBytes] = ["SELECT total_changes()", "PRAGMA page_count", "PRAGMA page_size"].map(read);
    const ceiling = this.settings.scratch === undefined ? Infinity : LARGEST_PRIVATE_DATABASE / pageBytes;
    const mostPages = Math.min(pages + Math.floor(request.budget / pageBytes), ceiling);
    database.exec(`PRAGMA max_page_count = ${Math.max(mostPages, 1)}`);
    try {
      const isAlone = this.#asGuest(request, () => {
        const { statement, isAlone } = this.#prepare(database, request.sql);
        if (isAlone) this.#change(database, statement, request);
        else if (request.parameters.length === 0) database.exec(request.sql);
        else throw new Refusal("IoError", "SQL with parameters is one statement; send them one at a time");
        return isAlone;
      });
      // `changes` leaves out the work of triggers, but is stale after a statement that changed no rows.
      const total = read("SELECT total_changes()") - changes;
      return isAlone && total > 0 ? read("SELECT changes()") : total;
    } finally {
      this.#bytes = Math.max(read("PRAGMA page_count") - pages, 0) * pageBytes;
    }
  }

  /** Only the stored row shows whether its column has rounded a long number, so the change may have to be undone. */
  #change(database: DatabaseSync, statement: StatementSync, { parameters, exactness }: Request): void {
    const returning = exactness?.longNumbers.length ? returningRows(database, statement) : undefined;
    if (returning === undefined) return void statement.all(...parameters);
    database.exec('SAVEPOINT " change"');
    try {
      const rounded = roundedNumber(returning.all(...parameters) as unknown as SqlValue[][], exactness!.longNumbers);
      if (rounded === undefined) return;
      database.exec('ROLLBACK TO " change"');
      throw new Refusal("Failure", `a numeric column would round ${rounded}; round it first, or use a TEXT column`);
    } finally {
      if (database.isTransaction) database.exec('RELEASE " change"');
    }
  }

  /** Goes by the message, because Deno does not always give SQLite's code. */
  #failure(error: Error, request: Request): Reply["failure"] {
    const { message } = error;
    if (this.#objection !== undefined) return { code: "PermissionDenied", message: this.#objection };
    if (error instanceof Refusal) return { code: error.code, message };
    if (message === READ_ONLY && !request.writes) {
      return { code: "PermissionDenied", message: QUERY_WRITES };
    }
    if (message === "database or disk is full") return { code: "MemoryLimit", message: DATABASE_FULL };
    return { code: "IoError", message: message === "column index out of range" ? TOO_MANY_PARAMETERS : message };
  }
}
