// Calls nets from JavaScript, and then from an IRIS plugin that imports them.
import { createRuntime } from "iris-sandbox";

await using runtime = createRuntime();
const numbers = await runtime.loadFile(new URL("numbers.iv", import.meta.url));
const { value, usage } = await numbers.run("::fib", [20]);
console.log(`fib 20 is ${value}, in ${usage.steps} interactions`);

const fractions = await runtime.loadFile(new URL("fractions.iris", import.meta.url));
const [top, bottom] = await fractions.call("reduce", [84, 120]) as number[];
console.log(`84/120 is ${top}/${bottom}`);
