// What it costs to cross the boundary and to load a plugin, beside quickjs-emscripten.
import { getQuickJS } from "quickjs-emscripten";
import { createRuntime } from "../mod.ts";
import { mediansInTurns, rounded, tableHeader, tableRow } from "./measure.ts";
import { sourceOf, WORKLOADS } from "./workloads.ts";

const HOST_CALLS = 1000;
const quickJs = await getQuickJS();

async function compare(title: string, ours: () => unknown, theirs: () => unknown, count = 1): Promise<void> {
  const [ourResult, theirResult] = [await ours(), theirs()];
  if (ourResult !== theirResult) throw new Error(`${title}: the results differ, ${ourResult} and ${theirResult}`);
  const [ourTime, theirTime] = (await mediansInTurns([ours, theirs])).map((time) => time / count);
  console.log(
    tableRow([title, rounded(ourTime / 1000), rounded(theirTime / 1000), `${rounded(theirTime / ourTime)}×`]),
  );
}

async function smallCall(): Promise<void> {
  const plugin = await createRuntime().load("let area width height = width * height");
  const context = quickJs.newContext();
  const area = context.unwrapResult(context.evalCode("(width, height) => width * height"));
  await compare("`callSync` of a small function", () => plugin.callSync("area", [6, 7]), () => {
    const args = [context.newNumber(6), context.newNumber(7)];
    const result = context.unwrapResult(context.callFunction(area, context.undefined, args));
    const value = context.getNumber(result);
    for (const handle of [...args, result]) handle.dispose();
    return value;
  });
}

async function hostFunction(): Promise<void> {
  const runtime = createRuntime({ functions: { double: (x: number) => 2 * x } });
  const plugin = await runtime.load("val double : Int -> Int\nlet main n = fold 0 (\\sum i -> sum + double i) n");
  const context = quickJs.newContext();
  context.setProp(
    context.global,
    "double",
    context.newFunction("double", (x) => context.newNumber(2 * context.getNumber(x))),
  );
  const loop = `() => { let sum = 0; for (let i = 0; i < ${HOST_CALLS}; i++) sum += double(i); return sum; }`;
  const main = context.unwrapResult(context.evalCode(loop));
  const theirs = (): number =>
    context.unwrapResult(context.callFunction(main, context.undefined)).consume(context.getNumber.bind(context));
  await compare("A synchronous host function", () => plugin.callSync("main", [HOST_CALLS]), theirs, HOST_CALLS);
}

async function loading(title: string, comment: () => string): Promise<void> {
  const rules = WORKLOADS.find(({ name }) => name === "rules")!;
  const order = { tier: "gold", country: "DE", price: 12.5, quantity: 3, express: false };
  const irisSource = sourceOf(rules, "iris");
  const jsSource = sourceOf(rules, "js").replace("export ", "");
  await compare(title, async () => {
    await using runtime = createRuntime();
    return (await runtime.load(`${irisSource}-- ${comment()}`)).callSync("total", [order]);
  }, () => {
    using context = quickJs.newContext();
    using result = context.unwrapResult(context.evalCode(`${jsSource}; total(${JSON.stringify(order)})`));
    return context.getNumber(result);
  });
}

console.log(tableHeader(["Microseconds", "iris-sandbox", "quickjs-emscripten", "Faster by"]));
await smallCall();
await hostFunction();
let version = 0;
await loading("Create, load a new 24-line plugin, call, close", () => String(version++));
await loading("The same, with a source loaded before", () => "");
