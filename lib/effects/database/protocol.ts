// What the host and the database's process say to each other, one line of JSON for each message.

import { fromBase64, toBase64 } from "../../platform/base64.ts";

/** An INTEGER is a bigint and a REAL a number. */
export type SqlValue = null | bigint | number | string | Uint8Array;

/** Asks for a Failure where text that is not UTF-8 would be mended, or a number rounded. */
export interface Exactness {
  /** The parameters that are numbers with more digits than a REAL holds. */
  readonly longNumbers: readonly string[];
}

export interface Request {
  readonly sql: string;
  readonly parameters: readonly SqlValue[];
  readonly writes: boolean;
  readonly exactness?: Exactness;
  /** In place of `sql`, undoes what a killed process left half done. */
  readonly recovers?: boolean;
  /** The most that the rows, or the growth of the database, may come to. */
  readonly budget: number;
}

export interface Reply {
  readonly rows?: SqlValue[][];
  readonly changes?: number;
  readonly failure?: {
    readonly code: "IoError" | "Failure" | "PermissionDenied" | "MemoryLimit";
    readonly message: string;
  };
  /** What the statement took of the budget. */
  readonly bytes: number;
  readonly inTransaction: boolean;
}

/** Goes in the process's one argument. */
export interface Settings {
  readonly path: string;
  /** The folder of a private database, to be removed if the host goes away. */
  readonly scratch?: string;
  readonly hostPid: number;
}

export const LARGEST_PRIVATE_DATABASE = 2 ** 28;
export const OUT_OF_MEMORY = "out of memory\n";

type Encoded = null | string | readonly ["integer" | "real" | "blob", string];

function encodeValue(value: SqlValue): Encoded {
  if (typeof value === "bigint") return ["integer", String(value)];
  if (typeof value === "number") return ["real", Object.is(value, -0) ? "-0" : String(value)];
  return value instanceof Uint8Array ? ["blob", toBase64(value)] : value;
}

function decodeValue(value: Encoded): SqlValue {
  if (value === null || typeof value === "string") return value;
  const [kind, text] = value;
  return kind === "integer" ? BigInt(text) : kind === "real" ? Number(text) : fromBase64(text);
}

export function encodeRequest(request: Request): string {
  return `${JSON.stringify({ ...request, parameters: request.parameters.map(encodeValue) })}\n`;
}

export function decodeRequest(line: string): Request {
  const request = JSON.parse(line);
  return { ...request, parameters: request.parameters.map(decodeValue) };
}

/** Rows go ahead of their reply in batches, so that the host decodes a large result a little at a time. */
export function encodeRows(rows: readonly SqlValue[][]): string {
  return `${JSON.stringify(rows.map((row) => row.map(encodeValue)))}\n`;
}

export const encodeReply = (reply: Reply): string => `${JSON.stringify(reply)}\n`;

export function decodeRowsOrReply(line: string): SqlValue[][] | Reply {
  const message = JSON.parse(line);
  return Array.isArray(message) ? message.map((row: Encoded[]) => row.map(decodeValue)) : message;
}

/** Gives a function that takes chunks of text and passes on each complete line. */
export function lineSplitter(onLine: (line: string) => void): (chunk: string) => void {
  let partial = "";
  return (chunk) => {
    const pieces = chunk.split("\n");
    pieces[0] = partial + pieces[0];
    partial = pieces.pop()!;
    pieces.forEach((line) => onLine(line));
  };
}
