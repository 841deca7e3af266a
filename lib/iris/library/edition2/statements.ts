// An SQL statement with its parameters, none of which SQLite may read as something else.
import type { SqlValue, Statement } from "../../../effects/sql.ts";
import { Call } from "../../../sandbox/call.ts";
import { clip, counted, IrisError } from "../../../sandbox/errors.ts";
import { Decimal, decimalText, digitCount } from "../../values/decimal.ts";
import { copyItems } from "../../values/list.ts";
import { asNumeric, asWhole, compareByValue, floatOf, type Numeric } from "../../values/numbers.ts";
import { chargeItems } from "../../values/sizes.ts";
import { listOf, mismatch, needString } from "../../values/strict/need.ts";
import { isStr } from "../../values/text.ts";
import { Float, type Value } from "../../values/value.ts";

/** SQLite turns a REAL of this many digits into text, and back, with no loss. */
const REAL_DIGITS = 15;

/** Quoted text, comments and words, which may hide a mark, and then the marks themselves. */
const TOKENS =
  /'[^']*'?|"[^"]*"?|`[^`]*`?|\[[^\]]*\]?|--[^\n]*|\/\*[^]*?(?:\*\/|$)|[\w\x80-\uffff][\w$\x80-\uffff]*|(\?\d*|[:@$#][\w\x80-\uffff]+)/g;

/** How many parameters the statement takes. SQLite would read a missing one as NULL. */
function countMarks(call: Call, user: string, sql: string): number {
  chargeItems(call, sql.length);
  let count = 0;
  for (const [, mark] of sql.matchAll(TOKENS)) {
    if (mark === undefined) continue;
    if (mark[0] !== "?") {
      throw new IrisError(
        "TypeError",
        `${user} cannot fill \`${clip(mark)}\`; mark each parameter as ?, or as ?1, ?2…`,
      );
    }
    count = mark === "?" ? count + 1 : Math.max(count, Number(mark.slice(1)));
  }
  return count;
}

/** A number stays one where it can, since SQLite orders all text after all numbers. Otherwise it is its digits. */
function numberParameter(user: string, number: Numeric): SqlValue {
  const int = asWhole(number);
  if (int !== undefined) return BigInt(int);
  const float = floatOf(number);
  if (Number.isNaN(float)) throw mismatch(user, "a number that SQLite can hold", number, "it would become NULL");
  if (!(number instanceof Decimal)) return float;
  const fits = digitCount(number.coefficient) <= REAL_DIGITS && compareByValue(new Float(float), number) === 0;
  return fits ? float : decimalText(number);
}

function parameterOf(call: Call, user: string, value: Value): SqlValue {
  if (value === null || value instanceof Uint8Array) return value;
  if (typeof value === "boolean") return BigInt(value);
  const number = asNumeric(value);
  if (number !== undefined) return numberParameter(user, number);
  if (!isStr(value)) throw mismatch(user, "a number, a String, a Bool, Bytes or null for each parameter", value);
  const text = needString(call, user, value);
  if (text.includes("\0")) throw mismatch(user, "text with no NUL, where SQLite may cut it", value, "pass it as Bytes");
  return text;
}

/** `given` is a list, or one value by itself. */
export function needStatement(call: Call, user: string, text: Value, given: Value | undefined): Statement {
  const sql = needString(call, user, text);
  const marks = countMarks(call, user, sql);
  const list = given === undefined || (given === null && marks === 0) ? [] : listOf(given) ?? [given];
  const values = copyItems(call, list);
  const parameters = values.map((value) => parameterOf(call, user, value));
  if (parameters.length !== marks) {
    const message = `the SQL of ${user} takes ${counted(marks, "parameter")}, but it was given ${parameters.length}`;
    throw new IrisError("TypeError", message);
  }
  const longNumbers = parameters.filter((parameter, index) => typeof parameter === "string" && !isStr(values[index]));
  return [sql, parameters, { longNumbers: longNumbers as string[] }];
}
