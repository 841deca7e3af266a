// What a web page might do with the package. `browser.test.ts` bundles it, and supplies `guests`, `alanSource`
// and `report`.
import { createRuntime } from "iris-sandbox";

const results = {
  hostNames: ["process", "Buffer", "Deno", "Bun", "setImmediate"].filter((name) => name in globalThis),
};
const failureOf = (pending) => pending.then(() => "no error", ({ code, message }) => `${code}: ${message}`);

for (const engine of ["interpreter", "compiler"]) {
  const modules = { "a/one.iris": `import "../two.iris" as T let one = T.two - 1`, "two.iris": "let two = 2" };
  const plugin = await createRuntime({ engine, modules, functions: { later: async (n) => await n + 1 } }).load(`
    import "a/one.iris" as One
    import "stdlib/json.iris" as Json
    val later : Int -> Int
    let rec sum n total = if n == 0 then total else sum (n - One.one) (total + n)
    let main text = (sum 100000 0, later 41, json_decode text)`);
  results[engine] = await plugin.call("main", ['{"a":[1,true]}']);
}

const runtime = createRuntime({ limits: { steps: Infinity, allocBytes: Infinity, timeMs: 60_000 } });
const endless = await runtime.load("let rec spin n = spin (n + 1)");
const controller = new AbortController();
setTimeout(() => controller.abort(), 30);
results.aborted = await failureOf(endless.call("spin", [0], { signal: controller.signal }));
results.hash = await endless.hash();
results.isSound = (await endless.check()).ok;
results.file = await failureOf(runtime.loadFile("a.iris"));

const agent = createRuntime({ tools: { half: { input: { multipleOf: 2 }, run: (n) => n / 2 } } });
results.tool = await failureOf((await agent.load("let main = half (half 6)")).call("main"));
results.hasCard = (await agent.prompt()).startsWith("# IRIS edition 2");

results.guests = [];
for (const { name, source, args } of guests) {
  const runtime = createRuntime({ manifest: { allow: ["Print"] }, io: { stdout() {} } });
  results.guests.push((await (await runtime.load(source, { name })).run(undefined, args)).value);
}

const ungranted = await createRuntime().load(alanSource);
const granted = await createRuntime({ manifest: { allow: ["Exec", "TcpListen"] } }).load(alanSource);
results.alan = {
  pure: await ungranted.call("pure", [], { show: true }),
  denied: (await failureOf(ungranted.call("start"))).split(":")[0],
  start: await granted.call("start"),
  listen: await failureOf(granted.call("listen")),
};
report(results);
