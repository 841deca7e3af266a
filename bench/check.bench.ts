// How the time of `plugin.check()` grows with a module's length, and what lexing and parsing a small plugin costs.
import { createRuntime } from "iris-sandbox";
import { measure } from "mitata";
import { parseModule } from "../lib/iris/syntax/parser.ts";
import { SourceFile } from "../lib/sandbox/source.ts";

/** Twenty lines with types, a match, folds, recursion, costs and a contract, which call the twenty before them. */
const section = (n: number): string =>
  `type Item${n} = { price${n}: Int, quantity${n}: Int }
type Tier${n} = Basic${n} | Gold${n}(Int)
let subtotal${n} items : List<Item${n}> -> Int [cost: Linear(items)] =
  fold 0 (\\sum item -> sum + item.price${n} * item.quantity${n}) items
let rate${n} tier : Tier${n} -> Int =
  match tier with
  | Basic${n} -> 0
  | Gold${n}(years) -> min 20 (2 * years)
let less${n} amount percent : Int -> Int -> Int
  requires amount >= 0 && amount < 1000000 && percent >= 0 && percent <= 100
  ensures result <= amount
  = amount - amount * percent / 100
let rec digits${n} number [cost: Linear(number)] =
  if number < 10 then 1 else 1 + digits${n} (number / 10)
let total${n} items tier =
  let amounts = map (\\item -> { price${n} = item.0, quantity${n} = item.1 }) items in
  let net = less${n} (subtotal${n} amounts) (rate${n} tier) in
  let earlier = ${n > 0 ? `total${n - 1} items Basic${n - 1}` : '(0, "")'} in
  let label = str_concat "digits: " (int_to_string (digits${n} net)) in
  (net + earlier.0, label)
`;

await using runtime = createRuntime();
const load = (lines: number) => runtime.load(Array.from({ length: lines / 20 }, (_, n) => section(n)).join(""));

const cold = await load(5000);
const start = performance.now();
const faults = (await cold.check()).findings.filter(({ severity }) => severity !== "note").length;
console.log(`first check, 5000 lines: ${(performance.now() - start).toFixed(0)} ms, ${faults} faults`);

let half: number | undefined;
for (const lines of [1280, 2560, 5120, 10_240, 20_480]) {
  const plugin = await load(lines);
  const ms = (await measure(() => plugin.check(), { min_samples: 5, min_cpu_time: 0 })).p50 / 1e6;
  console.log(`check, ${lines} lines: ${ms.toFixed(0)} ms${half ? `, ${(ms / half).toFixed(2)} times the half` : ""}`);
  half = ms;
}

const small = section(0);
const parsing = await measure(() => parseModule(new SourceFile("small.iris", small)));
console.log(`parse, 20 lines: ${(parsing.p50 / 1e3).toFixed(1)} µs`);
