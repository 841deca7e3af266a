import { test } from "node:test";
import { assertEquals, assertStringIncludes } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { shop } from "./shop.ts";

const OPEN = 'find_orders { status = "open" }';

/** Each script, with the gravest finding's severity and a part of its message. */
const WRONG = [
  [`(${OPEN})[0].amount`, "warning", "has no field `amount`"],
  ['\\x -> find_orders (if x then { status = "open" } else { status = "new" })', "error", 'but it is "new"'],
  ["find_orders {}", "error", "`find_orders`: input.status is missing"],
  ["find_orders ()", "error", "input must be a record, but it is `null`"],
  ['find_orders { status = "open", limt = 1 }', "warning", "input.limt is not a known field; did you mean `limit`?"],
  ['find_orders { status = "open", colour = 1 }', "warning", "input.colour is not a known field; it has status, limit"],
  ['let q = { status = "open", limt = 1 } in find_orders q', "warning", "did you mean `limit`?"],
  ["place { lines = [], colour = 1 }", "error", "input.colour is not a known field"],
  ['find_orders { status = "open", limit = "1" }', "error", "input.limit must be an Int, but it is `String`"],
  ['find_orders { status = "open", limit = 1.5 }', "error", "input.limit must be an Int, but it is 1.5"],
  ['find_orders { status = "opne" }', "error", 'must be "open" or "paid", but it is "opne"; did you mean "open"?'],
  ['let status = "new" in { status } |> find_orders', "error", 'but it is "new"'],
  ['let by status = find_orders { status } in by "new"', "error", 'but it is "new"'],
  ['\\x -> find_orders { status = if x then "open" else "new" }', "error", 'but it is "new"'],
  ['\\x -> find_orders { status = x.status ?? "new" }', "error", 'but it is "new"'],
  ['try (find_orders { status = "new" })', "warning", 'but it is "new"'],
  [
    'place { lines = [{ sku = "a", qty = 1 }, { sku = "b", qty = "2" }] }',
    "error",
    "input.lines[1].qty must be an Int",
  ],
  [`place { lines = ${OPEN} |> List.map (\\o -> { sku = o.id }) }`, "warning", "input.lines[…].qty is missing"],
  [`${OPEN} |> List.map (\\o -> archive { id = o.note })`, "warning", "input.id must be a String, but it may be null"],
  [`${OPEN} |> List.map (\\o -> archive { id = o.total })`, "error", "input.id must be a String"],
  ['pay { kind = "cash", number = "1" }', "error", "input.amount is missing"],
  ['pay { kind = "iou" }', "error", 'input.kind must be "card" or input.kind must be "cash"'],
  [
    'plant { label = "a", children = [{ label = "b", children = [{}] }] }',
    "error",
    "children[0].children[0].label is missing",
  ],
  ["ping (\\x -> x)", "error", "input must be data"],
  [`${OPEN} |> List.sum_by (\\o -> o.totl)`, "warning", "did you mean `total`?"],
  [`(${OPEN})[0].customer.surname`, "error", "has no field `surname`"],
  [`(${OPEN}).total`, "error", "for that of each item, use `List.map`"],
  [`${OPEN} |> List.map (\\o -> String.upper o.note)`, "warning", "may be null"],
  ['(pay { kind = "cash", amount = 1 }).reasn', "error", "did you mean `reason`?"],
  ['(plant { label = "a" }).children ?? [] |> List.map (\\c -> c.lable)', "error", "did you mean `label`?"],
];

const RIGHT = [
  `(${OPEN})[0].amount ?? 0`,
  `${OPEN} |> List.map (\\o -> archive { id = o.total * 1.1d })`,
  'let go n = pay (if n > 1 then { kind = "card", number = "4" } else Json.parse "{}") in go 2',
  'find_orders { status = "paid", limit = null }',
  'find_orders { status = "pa" ++ "id", limit = 4 / 2 }',
  "place { lines = [], coupon = null, rush = 1 < 2 }",
  'place { lines = [{ sku = "a", qty = 2.0, price = 1.5d }, { sku = 1.5d, qty = 1 }] }',
  `place { lines = ${OPEN} |> List.map (\\o -> { sku = o.id, qty = 1, price = o.total }), coupon = (${OPEN})[1].note }`,
  `${OPEN} |> List.map archive`,
  `${OPEN} |> List.map (\\o -> { id = o.id, total = o.total }) |> List.map archive`,
  `${OPEN} |> List.filter (\\o -> o.note != null) |> List.map (\\o -> archive { id = o.note })`,
  '["open", "paid"] |> List.flat_map (\\status -> find_orders { status })',
  'let by status = if status == "all" then [] else find_orders { status } in by "all"',
  'let go n = pay (if n > 1 then { kind = "card", number = "4" } else { kind = "cash", amount = n }) in [go 1, go 2]',
  'let go n = let p = if n > 1 then { kind = "card", number = "4" } else { kind = "cash", amount = n } in pay p in go 1',
  'let r = pay { kind = "card", number = "4", memo = null } in if r.ok then r.value.receipt else r.reason',
  'match pay { kind = "cash", amount = 1 } with | { ok = true, value } -> value.receipt | { reason } -> reason',
  'plant (plant { label = "a", children = [{ label = "b", children = [{ label = "c" }] }] })',
  'let rec size t = 1 + List.sum_by size (t.children ?? []) in size (plant { label = "a" })',
  'find_orders (Json.parse "{\\"status\\": \\"open\\"}")',
  'find_orders ({} |> Record.put "status" "open")',
  'find_orders { { status = "new" } with status = "open" }',
];

test("the checker finds a wrong argument or a misspelt result, and no tool runs", async () => {
  await using runtime = shop();
  for (const [expression, severity, text] of WRONG) {
    const source = `let main = ${expression}`;
    const { findings } = await (await runtime.load(source)).check();
    const messages = findings.filter((finding) => finding.severity === severity).map(({ message }) => message);
    assertStringIncludes(`${source}: ${messages.join("\n") || JSON.stringify(findings)}`, text);
    assertEquals([source, messages.length > 0], [source, true]);
    await assertFails(() => runtime.load(source, { strict: true }), "TypeError");
  }
  assertEquals(runtime.runs, []);
});

test("a right script is accepted, and runs", async () => {
  await using runtime = shop();
  for (const expression of RIGHT) {
    const plugin = await runtime.load(`let main = ${expression}`);
    const { findings } = await plugin.check();
    assertEquals([expression, findings.filter(({ severity }) => severity !== "note")], [expression, []]);
    await plugin.call("main");
  }
});

test("edition 1's structs are checked too, and a finding points at the part", async () => {
  await using runtime = shop({ edition: 1 });
  const { findings } = await (await runtime.load('let main = find_orders { status = "new" }')).check();
  assertEquals(findings.map(({ severity, column, length }) => [severity, column, length]), [["error", 35, 5]]);
});
