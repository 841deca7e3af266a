import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { assertEquals } from "../support/assert.ts";
import { ROOT, runScript, tempFolder } from "../support/harness.ts";

const literal = (path) => JSON.stringify(pathToFileURL(join(ROOT, path)).href);

/** Prints results, steps and the generated code. Bun has no switch to forbid code, so `Function` stands in for one. */
const HOST = `
  import process from "node:process";
  import { createRuntime } from ${literal("mod.ts")};
  const texts = [];
  function construct(target, args) {
    if (process.argv.includes("forbid")) throw new EvalError("code generation is forbidden");
    texts.push(args.at(-1));
    return new target(...args);
  }
  globalThis.Function = new Proxy(Function, { construct, apply: (target, _, args) => construct(target, args) });
  const modules = [];
  WebAssembly.Module = new Proxy(WebAssembly.Module, {
    construct: (target, [bytes]) => (modules.push(new TextDecoder("latin1").decode(bytes)), new target(bytes)),
  });
  if (process.argv.includes("absent")) globalThis.WebAssembly = undefined;
  const runtime = createRuntime({ engine: "compiler" });
  const nets = await runtime.loadFile(new URL(${literal("examples/ivy/numbers.iv")}));
  const codec = await runtime.loadFile(new URL(${literal("examples/reversible/codec.rev")}));
  const { value, usage } = await nets.run("::fib", [18]);
  console.log(JSON.stringify({ results: [value, usage.steps, codec.callSync("encode", [[true]])], texts, modules }));
`;

test("generated code holds no guest text, and without it results and steps are the same", () => {
  using folder = tempFolder({ "host.ts": HOST });
  const [allowed, forbidden, absent] = ["allow", "forbid", "absent"].map((mode) =>
    JSON.parse(runScript(join(folder.path, "host.ts"), [mode]).stdout)
  );
  assertEquals([allowed.results[0], allowed.results[2]], [2584, [0, 1]]);
  assertEquals(forbidden, { results: allowed.results, texts: [], modules: [] });
  assertEquals(absent, { ...allowed, modules: [] });
  assertEquals(allowed.modules.length > 1, true);
  assertEquals([...allowed.texts, ...allowed.modules].filter((text) => /fib|one_less|dup\b/.test(text)), []);
});
