// One small rule on one of the host's objects, beside the rule engines that applications use for that.
import { evaluateExpressionSync } from "@gorules/zen-engine";
import { Environment } from "@marcbachmann/cel-js";
import { LogicEngine } from "json-logic-engine";
import jsonata from "jsonata";
import { distinctText, generate } from "../lib/sandbox/codegen.ts";
import { createRuntime } from "../mod.ts";
import { mediansInTurns, rounded, tableHeader, tableRow } from "./measure.ts";
import { makeOrders, type Order, type Rule, RULES, sourceOf, widened } from "./rules.ts";

const ORDERS = makeOrders(64);
const WIDE_ORDERS = ORDERS.map((order) => widened(order, 200));
const TURNS = 5;
const WARM_UP_SECONDS = 0.3;

/** Counts the orders that pass. */
type Contender = readonly [title: string, run: () => number | Promise<number>];

/** Each contender gets a loop of its own, so that the host can inline what it calls. */
function contender(title: string, orders: readonly Order[], test: (order: Order) => unknown): Contender {
  const loop = `let count = 0; for (const order of orders) if (test(order)) count++; return count;`;
  return [title, generate(distinctText(`return () => { ${loop} };`), { orders, test })];
}

async function ours(rule: Rule, edition: 1 | 2, isAnnotated: boolean, isWide: boolean): Promise<Contender> {
  const title = `iris-sandbox, edition ${edition}${isAnnotated ? ", annotated" : ""}${
    isWide ? ", 200 more fields" : ""
  }`;
  const plugin = await createRuntime({ edition }).load(`${sourceOf(rule, edition, isAnnotated)}\n-- ${title}`);
  return contender(title, isWide ? WIDE_ORDERS : ORDERS, (order) => plugin.callSync("rule", [order]));
}

function peers(rule: Rule): Contender[] {
  const logic = () => new LogicEngine().build(rule.jsonLogic) as (order: Order) => unknown;
  // CEL has no sum of its own.
  const cel = new Environment({ unlistedVariablesAreDyn: true })
    .registerFunction("sum(list): double", (items: number[]) => items.reduce((sum, item) => sum + item, 0));
  const query = jsonata(rule.jsonata);
  return [
    contender("json-logic-engine, compiled", ORDERS, logic()),
    contender("json-logic-engine, compiled, 200 more fields", WIDE_ORDERS, logic()),
    contender("cel-js", ORDERS, cel.parse(rule.cel)),
    contender("zen-engine", ORDERS, (order) => evaluateExpressionSync(rule.zen, order)),
    ["JSONata", async () => {
      let count = 0;
      for (const order of ORDERS) if (await query.evaluate(order)) count++;
      return count;
    }],
  ];
}

for (const rule of RULES) {
  const contenders = peers(rule);
  for (const edition of [1, 2] as const) {
    for (const isAnnotated of [false, true]) {
      for (const isWide of [false, true]) contenders.push(await ours(rule, edition, isAnnotated, isWide));
    }
  }
  const expected = ORDERS.filter(rule.javascript).length;
  for (const [title, run] of contenders) {
    if (await run() !== expected) throw new Error(`${rule.title}: ${title} gives another result`);
  }
  const times = await mediansInTurns(contenders.map(([, run]) => run), TURNS, WARM_UP_SECONDS);
  console.log(`\n${tableHeader([rule.title, "Nanoseconds", "Against json-logic-engine"])}`);
  for (const [index, [title]] of contenders.entries()) {
    console.log(tableRow([title, rounded(times[index] / ORDERS.length), `${rounded(times[index] / times[0])}×`]));
  }
}
