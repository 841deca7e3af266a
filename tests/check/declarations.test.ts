import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { declarationsFor } from "../../lib/iris/tools/check/typescript/declarations.ts";
import { tool } from "../../scripts/tools.mjs";
import { assert, assertEquals, assertStringIncludes } from "../support/assert.ts";
import { ROOT, runCli, runScript, tempFolder } from "../support/harness.ts";
import { linked } from "./support.ts";

const EXAMPLE = join(ROOT, "examples/typed");
const declare = async (source, safeInts = false) =>
  declarationsFor(await linked(source), { from: "iris-sandbox", safeInts });

const AWKWARD = `
type Promise<a> = Now(a) | Later(Promise<a>)
type Tree<a> = Leaf | Node(Tree<a>, a, Tree<a>)
type Loop = Loop
type Grid = Vec<Vec<Float64, 2>, 2>
val each : (Int -> Bool) -> List<Int> -> Unit
val now : Int
-- ends */ the comment
-- @ts-nocheck
let new class this : Promise<Int> -> Loop -> Tree<String> = Leaf
let same x x : forall a. a -> Option<a> -> Result<a, String> = Ok x
let grid g : Grid -> State<Bytes> = state_empty
let limit = 10
let shout text = str_upper text
let adder a = \\b -> a + b
`;

const PRICING = `edition 2
type Line = { sku: String, price: Decimal, note: String?, qty: Option<Int> }
type Tag = { name: String, parent: Tag? }
type Payment = Card(Line) | Cash
type Loop = Loop?
val rate : Line -> Decimal?
let total lines : List<Line> -> Decimal = List.sum_by (\\l -> l.price) lines
let same line tag : Line -> Tag -> Line = line
let paid p loop : Payment -> Loop -> Option<Float64> = None
let summary n = { big = n > 1, half = 0.5d, items = [], label = if n > 2 then "x" else null }
`;

const HOST = `
import type { HostFunctions as Rates, TypedPlugin as Pricing } from "./pricing.types.ts";
import type { HostFunctions, TypedPlugin } from "./shipping.types.ts";
import type { HostFunctions as Others, TypedPlugin as Awkward } from "./awkward.types.ts";
declare const shipping: TypedPlugin;
declare const awkward: Awkward;
export const cents: number | bigint = await shipping.call("postage", [100, { tag: "Standard" }]);
await shipping.call("postage", ["100", { tag: "Standard" }]); // wrong
await shipping.call("postage", [100, { tag: "Overnight" }]); // wrong
await shipping.call("postage", [100]); // wrong
await shipping.call("postage"); // wrong
await shipping.call("postages", [100, { tag: "Standard" }]); // wrong
await shipping.run("quote", [{ items: [{ sku: "mug" }], speed: { tag: "Express" } }]); // wrong
export const text: string = shipping.callSync("postage", [1, { tag: "Express" }]); // wrong
export const functions: HostFunctions = { grams: () => "heavy" }; // wrong
export const limit: number = await awkward.call("limit");
export const sum: number = (await awkward.run("adder", [1, 2], { limits: { steps: 100 } })).value;
export const loud: string = awkward.callSync("shout", ["a"]);
awkward.callSync("shout", [1]); // wrong
awkward.callSync("new", [{ tag: "Later", value: { tag: "Now", value: 1 } }, null]);
export const others: Others = { each: (test, items) => void items.map((item) => test(item)), now: () => 1 };
declare const pricing: Pricing;
export const total: string = pricing.callSync("total", [[{ sku: "a", price: 1.5 }, { sku: "b", price: "2", qty: 1 }]]);
pricing.callSync("total", [[{ price: 1 }]]); // wrong
pricing.callSync("total", [[{ sku: "a", price: 1, qty: { tag: "Some", value: 1 } }]]); // wrong
const line = pricing.callSync("same", [{ sku: "a", price: 1n, note: null }, { name: "t", parent: { name: "u" } }]);
export const price: string = line.price;
export const note: string = line.note; // wrong
export const qty: number | null = line.qty;
export const paid: number | null = pricing.callSync("paid", [{ tag: "Card", value: { sku: "a", price: 1 } }, null]);
export const summary: { big: boolean; half: string; items: readonly []; label: string | null } = pricing.callSync("summary", [1]);
export const rates: Rates = { rate: (line) => line.price.length > 1 ? 0.5 : undefined };
`;

test("deno check refuses each wrong call, and nothing else", { skip: !process.versions.deno }, async () => {
  using folder = tempFolder({
    "host.ts": HOST,
    "shipping.types.ts": readFileSync(join(EXAMPLE, "shipping.types.ts")),
    "awkward.types.ts": await declare(AWKWARD, true),
    "pricing.types.ts": await declare(PRICING, true),
  });
  const files = [join(folder.path, "host.ts"), join(EXAMPLE, "host.ts")];
  const { status, stderr } = spawnSync(tool("deno"), ["check", "--config", join(ROOT, "deno.json"), ...files], {
    encoding: "utf8",
    env: { ...process.env, NO_COLOR: "1" },
  });
  const refused = [...stderr.matchAll(/^ {4}at .*\/host\.ts:(\d+):/gm)];
  const wrong = HOST.split("\n").flatMap((line, index) => line.endsWith("// wrong") ? [index + 1] : []);
  assertEquals([status, [...new Set(refused.map(([, line]) => Number(line)))]], [1, wrong], stderr);
  assert(!/^TS\d+.*\n.*\n.*\n {4}at .*types\.ts/m.test(stderr), stderr);
});

test("the example's declarations are current, and the example runs", () => {
  const { stdout } = runCli(["types", join(EXAMPLE, "shipping.iris")]);
  assertEquals(stdout, readFileSync(join(EXAMPLE, "shipping.types.ts"), "utf8"));
  assertEquals(runScript(join(EXAMPLE, "host.ts")).stdout, "needs: grams\n1280 cents\n");
});

test("in edition 2, what may be null or a Decimal is declared so", async () => {
  const text = await declare(`edition 2
let shout s = if s == null then "" else String.upper s
let mean xs = List.sum (List.map Decimal.from xs) / List.length xs`);
  assertStringIncludes(text, "shout: (s: unknown) => string;");
  assertStringIncludes(text, "mean: (xs: readonly unknown[]) => Int | string;");
});

test("without annotations, results are declared as they really cross", async () => {
  const text = await declare("type P = { x: Int }\nlet point n = { x = 1 }\nlet less a b = a < b\nlet any x = x");
  assertStringIncludes(text, "point: (n: unknown) => readonly [Int];");
  assertStringIncludes(text, "less: (a: unknown, b: unknown) => boolean | number;");
  assertStringIncludes(text, "any: (x: unknown) => unknown;");
});
