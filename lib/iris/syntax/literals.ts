import { clip } from "../../sandbox/errors.ts";
import { BEYOND_DECIMAL, parseDecimal } from "../values/decimal.ts";
import type { Cursor } from "./cursor.ts";
import type { Token } from "./token.ts";
import type { Literal } from "./tree.ts";

export const isHex = (token: Token): boolean => token.text[1] === "x" || token.text[1] === "X";

/** Whether the cursor is at a `-` that touches a number. */
export function atNegativeNumber(cursor: Cursor): boolean {
  if (!cursor.at("-")) return false;
  const { kind, start } = cursor.peek();
  return (kind === "int" || kind === "float" || kind === "decimal") && start === cursor.token.end;
}

export function atLiteral({ token: { kind } }: Cursor): boolean {
  return kind === "int" || kind === "float" || kind === "decimal" || kind === "string" || kind === "true" ||
    kind === "false" || kind === "null";
}

/** Any literal but `()`, or nothing if none starts here. */
export function parseLiteral(cursor: Cursor): Literal | undefined {
  const { start } = cursor.token;
  const negative = atNegativeNumber(cursor);
  if (negative) cursor.take();
  const { kind, end, text } = cursor.token;
  switch (kind) {
    case "int":
      return { kind: "int", value: intValue(cursor, cursor.take(), negative), start, end };
    case "float": {
      const value = Number(text);
      if (value === Infinity) throw cursor.error(`${clip(text)} is too large for a Float64, which ends near 1.8e308`);
      cursor.take();
      return { kind: "float", value: negative ? -value : value, start, end };
    }
    case "decimal": {
      const value = parseDecimal(negative ? `-${text}` : text);
      if (value === undefined) throw cursor.error(`${clip(text, 40)}d ${BEYOND_DECIMAL}`);
      cursor.take();
      return { kind: "decimal", value, start, end };
    }
    case "null":
      cursor.take();
      return { kind: "unit", start, end };
    case "string":
      cursor.take();
      return { kind: "string", value: text, start, end };
    case "true":
    case "false":
      cursor.take();
      return { kind: "bool", value: kind === "true", start, end };
  }
}

function intValue(cursor: Cursor, token: Token, negative: boolean): number | bigint {
  const { text } = token;
  if (text.length < 15) return negative ? 0 - Number(text) : Number(text);
  const hex = isHex(token);
  // Twenty decimal digits are already out of range, so the rest need not be read.
  const magnitude = BigInt(hex ? `0x${text.slice(2).slice(-16)}` : text.replace(/^0+/, "").slice(0, 20));
  const exact = negative ? -magnitude : magnitude;
  const wrapped = BigInt.asIntN(64, exact);
  if (!hex && wrapped !== exact) {
    const remedy = cursor.edition === 2 ? "add `d` for a Decimal, or `.0` for a Float64" : "add `.0` for a Float64";
    const message = `${negative ? "-" : ""}${clip(text, 40)} does not fit in a 64-bit Int; ${remedy}`;
    throw cursor.error(message, token.start);
  }
  return Number.isSafeInteger(Number(wrapped)) ? Number(wrapped) : wrapped;
}

/** A whole number that is not a value: a tuple index, a size or a cost. */
export function parseCount(cursor: Cursor, wanted: string): number {
  const { text, start } = cursor.expect("int", wanted);
  const count = Number(text);
  if (!Number.isSafeInteger(count)) throw cursor.error(`${clip(text, 40)} is too large here; stay below 2^53`, start);
  return count;
}
