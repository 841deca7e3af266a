// The examples that the README points to print what was worked out for their inputs.
import { test } from "node:test";
import { assertEquals } from "../support/assert.ts";
import { runScript } from "../support/harness.ts";

const OUTPUTS = {
  "invoice": `order 1001
  kettle (20%)     31.04
  mug (20%)        22.24
  tea (10%)        27.08
  tax at 20%       10.66
  tax at 10%        2.71
  total            93.73
order 1002
  Failure: the voucher is worth more than the order
order 1003
  Failure: there is no tax rate for goods in CH
order 1004
  TypeError: order.lines[0].qty must be an Int, but it is the string "one"`,

  "webhook":
    `the ledger got {"reference":"p_7","amount":"19.90","currency":"EUR","paid_at":"2026-01-01T00:00:00.000Z","email":null}
booked p_7
ignored customer.created
refused: the signature is wrong`,

  "csv-report": `Europe/Vienna
day,sales,total
2026-03-28,1,8.10
2026-03-29,2,39.10
2026-03-30,2,12.30

America/New_York
day,sales,total
2026-03-28,2,12.30
2026-03-29,3,47.20`,
};

for (const [name, output] of Object.entries(OUTPUTS)) {
  test(`examples/${name} gives the right answers`, () => {
    const { status, stdout, stderr } = runScript(`examples/${name}/host.ts`);
    assertEquals([status, stderr, stdout.trim()], [0, "", output]);
  });
}
