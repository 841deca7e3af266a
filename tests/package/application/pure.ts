// What an application can do with no permissions: every part that loads on first use and needs no I/O.
import { createRuntime, float, IrisError, type Plugin } from "iris-sandbox";

await using runtime = createRuntime({ functions: { price: (sku: string) => Promise.resolve(sku.length) } });
const run = async (source: string, name = "plugin.iris", args: unknown[] = []): Promise<unknown> =>
  (await (await runtime.load(source, { name })).run(undefined, args)).value;

const plugin: Plugin = await runtime.load('val price : String -> Int\nlet main x = (price "tea", x / 4.0)');
const input = { type: "string", pattern: "^a", format: "hostname" };
const agent = createRuntime({ edition: 2, tools: { size: { input, run: (host: string) => host.length } } });
const script = await agent.load('let main = [size "a.example", Result.is_ok (try (size "b.example"))]');
console.log(JSON.stringify({
  tool: await script.call("main"),
  prompt: /^# IRIS edition 2[^]*val size : String -> Any/.test(await agent.prompt()),
  remote: await createRuntime({ remote: { queue: "rules", connection: { path: "redis.sock" } } }).load("")
    .catch((error) => /npm install [^`]*/.exec(error.message)?.[0]),
  host: await plugin.call("main", [float(2)]),
  checked: (await plugin.check()).ok,
  hot: await run("let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)", "fib.iris", [25]),
  large: await run('let main = list_len (map (\\n -> (n, "é")) (list_range 0 1000000))'),
  library: await run('import "stdlib/json.iris" as Json\nlet main = show (json_parse "[1, 2.5]")'),
  hashed: await run("let main = graph_get_root self_graph != 0"),
  ivy: await run("::main { x(x x) }", "net.iv").then(() => "ran"),
  reversible: await run("main: int * nat <-> nat * int\nmain = swapp.", "swap.rev", [[-1, 2]]),
  alan: await run('import "stdlib/alan.iris" as Alan\nlet main = (matches "abc" "b+", hashv "a" == hashv "b")'),
  refused: await run('let main = file_read "secret"').catch((error) => error instanceof IrisError && error.code),
}));

// @ts-expect-error: the types are real, and not `any`.
export const unknownEngine = () => createRuntime({ engine: "turbo" });
