import { perform, whenReady } from "../../../effects/effect.ts";
import type { SqlValue } from "../../../effects/sql.ts";
import type { Call } from "../../../sandbox/call.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { decimalText } from "../../values/decimal.ts";
import { dispatchScalar, type ScalarCases } from "../../values/dispatch.ts";
import { expectString, wrongType } from "../../values/expect.ts";
import { wrap } from "../../values/int.ts";
import { asList, copyItems } from "../../values/list.ts";
import { chargeCharacters, chargeItems } from "../../values/sizes.ts";
import { makeStr } from "../../values/text.ts";
import { Float, type Value } from "../../values/value.ts";
import { effect } from "../entries.ts";
import { usingModule } from "./site.ts";

export const withSql = usingModule(() => import("../../../effects/sql.ts"));

const PARAMETERS: ScalarCases<SqlValue, [call: Call, user: string]> = {
  Int: BigInt,
  Nat: ({ unsigned }) => BigInt.asIntN(64, unsigned),
  Float64: ({ value }) => value,
  Float32: ({ single }) => single,
  Decimal: decimalText,
  Bool: BigInt,
  String: (text, call, user) => expectString(call, user, text),
  Bytes: (bytes) => bytes,
  Unit: () => null,
};

function toSql(call: Call, user: string, value: Value): SqlValue {
  const parameter = dispatchScalar(PARAMETERS, value, call, user);
  if (parameter === undefined) throw wrongType(user, "a number, a String, Bytes or Unit for each parameter", value);
  return parameter;
}

/** A list, or one value by itself. */
function parametersOf(call: Call, user: string, given: Value = null): SqlValue[] {
  const list = asList(given);
  return (list === undefined ? [given] : copyItems(call, list)).map((value) => toSql(call, user, value));
}

/** The effect has paid for the rows' bytes. */
function fromSql(call: Call, value: SqlValue): Value {
  if (value === null) return null;
  if (typeof value === "bigint") return wrap(value);
  if (typeof value === "number") return new Float(value);
  chargeCharacters(call, value.length);
  return typeof value === "string" ? makeStr(value) : value;
}

export function rowsValue(call: Call, rows: readonly SqlValue[][]): Value {
  chargeItems(call, rows.length * (1 + (rows[0]?.length ?? 0)));
  return rows.map((row) => row.map((value) => fromSql(call, value)));
}

export const databaseEffects: readonly PrimitiveEntry[] = [
  effect("db_query", 0x06, "DbQuery", "String -> List Any", "linear", {
    maxArity: 2,
    doc: "The rows of an SQLite query, each a tuple of columns. A tuple of values for its `?` marks may follow.",
    ...withSql(({ dbQuery }, call, scope, text, given) => {
      const sql = expectString(call, "db_query", text);
      const rows = perform(call, scope, dbQuery, sql, parametersOf(call, "db_query", given));
      return whenReady(rows, (rows) => rowsValue(call, rows));
    }),
  }),
  effect("db_execute", 0x07, "DbExecute", "String -> Int", "linear", {
    maxArity: 2,
    doc:
      "Runs SQLite statements and gives the number of rows changed. Values for one statement's `?` marks may follow.",
    ...withSql(({ dbExecute }, call, scope, text, given) => {
      const sql = expectString(call, "db_execute", text);
      return perform(call, scope, dbExecute, sql, parametersOf(call, "db_execute", given));
    }),
  }),
];
