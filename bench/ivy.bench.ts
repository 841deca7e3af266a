// Interactions a second on each engine, once the host's JIT has settled.
import { createRuntime } from "iris-sandbox";
import { geometricMean, HOST, medianNs, rounded, tableHeader, tableRow } from "./measure.ts";

const SIZES = { fib: 24, logistic: 100_000, xorshift: 100_000, trees: 15 };
const NETS = new URL("workloads/nets.iv", import.meta.url);

async function measured(engine: "interpreter" | "auto", net: string, size: number) {
  await using runtime = createRuntime({ engine });
  const plugin = await runtime.loadFile(NETS);
  const { value, usage: { steps } } = await plugin.run(net, [size]);
  return { value, steps, millionsPerSecond: 1000 * steps / await medianNs(() => plugin.callSync(net, [size]), 0.5) };
}

console.log(`Millions of interactions a second, on ${HOST}\n`);
console.log(tableHeader(["Net", "Interactions", "Interpreter", "Auto", "Ratio"]));
const ratios: number[] = [];
for (const [name, size] of Object.entries(SIZES)) {
  const plain = await measured("interpreter", `::${name}`, size);
  const tuned = await measured("auto", `::${name}`, size);
  if (plain.value !== tuned.value || plain.steps !== tuned.steps) throw new Error(`the engines disagree on ${name}`);
  const ratio = tuned.millionsPerSecond / plain.millionsPerSecond;
  ratios.push(ratio);
  const figures = [plain.millionsPerSecond, tuned.millionsPerSecond, ratio].map(rounded);
  console.log(tableRow([name, String(plain.steps), ...figures]));
}
console.log(`\nCompiled nets run ${rounded(geometricMean(ratios))} times as fast, by the geometric mean.`);
