// Runs a guest of each language, and some hot code, on each engine. Prints what they gave.
import process from "node:process";
import { createRuntime } from "../../../mod.ts";
import { canGenerateCode } from "../../../lib/sandbox/codegen.ts";
import { capturedIo } from "../../support/harness.ts";
import { GUESTS } from "../guests.ts";

const HOT = `
  import "stdlib/json.iris" as Json
  import "sum.iv" as Net
  val rate : Int -> Int
  let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
  let total lines = fold 0 (\\sum line -> sum + line.cents * rate line.count) lines
  let own n = if n == 0 then self_graph else n * 2
  let main lines = (fib 18, total lines, sum 3000, json_stringify (1, "a"), graph_eval (own 0) 21)`;
const SUM = `
  ::sum { fn(dup(more n) r) more = ?(fn(_ 0) ::sum::step fn(n r)) }
  ::sum::step { fn(dup(@sub(1 less) n) r) ::sum = fn(less @add(n r)) }`;

// Bun has no flag for this, so it gets what a Content Security Policy would do.
if (process.argv[2] === "forbidden" && process.versions.bun) {
  const refuse = () => {
    throw new EvalError("code generation is forbidden");
  };
  globalThis.Function = new Proxy(Function, { apply: refuse, construct: refuse });
  globalThis.eval = refuse;
}

const lines = Array.from({ length: 3000 }, (_, cents) => ({ cents, count: 2 }));
const results = [];
for (const engine of ["interpreter", "compiler", "auto"]) {
  const { io, stdout } = capturedIo();
  const options = { manifest: { allow: ["Print"] }, modules: { "sum.iv": SUM }, functions: { rate: (n) => n } };
  await using runtime = createRuntime({ engine, io, limits: { timeMs: Infinity }, ...options });
  const guests = Object.entries(GUESTS).map(([extension, guest]) => ({ name: `guest.${extension}`, ...guest }));
  for (const { name, source, args } of [...guests, { name: "hot.iris", source: HOT, args: [lines] }]) {
    const plugin = await runtime.load(source, { name });
    const { value, usage } = await plugin.run(undefined, args);
    results.push({ engine, name, value, steps: usage.steps, output: stdout(), checked: (await plugin.check()).ok });
  }
}
console.log(JSON.stringify({ canGenerateCode: canGenerateCode(), results }));
