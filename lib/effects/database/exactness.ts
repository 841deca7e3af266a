// Finds what SQLite and `node:sqlite` would change without a word. Used only inside the database's own process.
import type { DatabaseSync, StatementSync } from "node:sqlite";
import { decodeExactly, REPLACEMENT } from "../../sandbox/utf8.ts";
import type { SqlValue } from "./protocol.ts";

/** SQLite's reading of a number may be off in the last place. */
const TOLERANCE = 1e-15;

function prepared(database: DatabaseSync, sql: string): StatementSync | undefined {
  try {
    const statement = database.prepare(sql);
    statement.setReadBigInts(true);
    statement.setReturnArrays(true);
    return statement;
  } catch {
    return undefined;
  }
}

const unterminated = ({ sourceSQL }: StatementSync): string => sourceSQL.replace(/;$/, "");
const rowsOf = (statement: StatementSync, parameters: readonly SqlValue[]): SqlValue[][] =>
  statement.all(...parameters) as unknown as SqlValue[][];

/**
 * The first column whose text was not UTF-8. Such text arrives with U+FFFD in it, which sound text can hold too, so the
 * query is then asked again for the bytes.
 */
export function mendedColumn(
  database: DatabaseSync,
  query: StatementSync,
  parameters: readonly SqlValue[],
  rows: readonly SqlValue[][],
): string | undefined {
  const isSuspect = (index: number): boolean =>
    rows.some(({ [index]: value }) => typeof value === "string" && value.includes(REPLACEMENT));
  const suspects = [...rows[0]?.keys() ?? []].filter(isSuspect);
  if (suspects.length === 0 || database.prepare("PRAGMA encoding").get()!.encoding !== "UTF-8") return undefined;
  const names = rows[0].map((_, index) => `c${index}`);
  const casts = suspects.map((index) => `iif(typeof(c${index}) = 'text', CAST(c${index} AS BLOB), NULL)`);
  const again = prepared(database, `WITH " rows"(${names}) AS (${unterminated(query)}\n) SELECT ${casts} FROM " rows"`);
  const raw = again && rowsOf(again, parameters);
  const isBroken = (value: SqlValue): boolean => value instanceof Uint8Array && decodeExactly(value) === undefined;
  const mended = suspects.find((_, position) => raw?.some((row) => isBroken(row[position])) ?? true);
  return mended === undefined ? undefined : query.columns()[mended].name;
}

/** A statement that changes the same rows and gives them as they were stored, if there can be one. */
export function returningRows(database: DatabaseSync, change: StatementSync): StatementSync | undefined {
  const text = unterminated(change);
  if (/^(create|pragma)\b/i.test(text)) return undefined;
  return prepared(database, `${text}\n${change.columns().length > 0 ? "," : "RETURNING"} *`);
}

/** The first of `longNumbers` that a numeric column has rounded. */
export function roundedNumber(rows: readonly SqlValue[][], longNumbers: readonly string[]): string | undefined {
  const stored = rows.flat().filter((value) => typeof value === "number" || typeof value === "bigint").map(Number);
  return longNumbers.find((digits) => {
    const float = Number(digits);
    const isNear = (value: number): boolean => value === float || Math.abs(value / float - 1) <= TOLERANCE;
    return stored.some((value) => isNear(value) && String(value) !== digits);
  });
}
