// Each part needs far more than the small heap that the test gives this process, unless memory is accounted for.
import process from "node:process";
import { createRuntime } from "../../../mod.ts";

const CALLS = 40;
const SLICES = 200;
const { promise: released, resolve: release } = Promise.withResolvers();
let arrived = 0;
const arrive = () => ++arrived >= CALLS && release(0);

await using runtime = createRuntime({
  limits: { timeMs: Infinity },
  manifest: { allow: ["AtomicWrite", "AtomicRead"] },
  functions: { hold: () => (arrive(), released) },
});
const plugin = await runtime.load(String.raw`val hold : Int -> Int
  let wait n = let rows = map (\i -> (i, n, i + n)) (list_range 0 n) in hold 0 + list_len rows
  let keep key text = let _ = atomic_write key (str_slice text 100 140) in str_slice text 200 240
  let kept key = atomic_read key`);

const ends = await Promise.all(
  Array.from({ length: CALLS }, () => plugin.call("wait", [120_000]).catch(({ code }) => (arrive(), code))),
);

const returned = [];
for (let index = 0; index < SLICES; index++) {
  returned.push(await plugin.call("keep", [`k${index}`, `${index}`.padEnd(2 ** 22, "x")]));
}
const slices = [returned[0], await plugin.call("kept", ["k0"])];
console.log(JSON.stringify({ ends: [...new Set(ends)].sort(), slices, residentMb: process.memoryUsage().rss >> 20 }));
