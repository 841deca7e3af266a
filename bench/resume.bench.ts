// What it costs to resume a call that has had 10, 100 or 1,000 effects, against running those effects unbroken.
import { createRuntime, pause } from "../mod.ts";
import { HOST, mediansInTurns, rounded, tableHeader, tableRow } from "./measure.ts";

const SOURCE = `edition 2
val price : Int -> { sku: String, cents: Int }
val approve : Int -> Bool
let main count =
  let total = List.range 0 count |> List.sum_by (\\n -> (price n).cents) in
  if approve total then total else 0`;
const TURNS = 5;

const quick = (n: number): unknown => ({ sku: `sku-${n}`, cents: 100 + n });
const KINDS = { synchronous: quick, asynchronous: (n: number) => Promise.resolve(quick(n)) };

console.log(tableHeader([`${HOST}, effects`, "Snapshot (kB)", "Resume (ms)", "Start (ms)", "Unbroken call (ms)"]));
for (const [kind, price] of Object.entries(KINDS)) {
  await using runtime = createRuntime({ functions: { price }, snapshotKey: "secret" });
  const pausing = await runtime.load(SOURCE, { functions: { approve: pause } });
  const unbroken = await runtime.load(SOURCE, { functions: { approve: () => true } });
  for (const count of [10, 100, 1000]) {
    const turn = await pausing.start("main", [count]);
    if (turn.done) throw new Error("the call did not pause");
    const resume = () => pausing.resume(turn.snapshot, { [turn.pending[0].id]: { value: true } });
    const call = () => unbroken.call("main", [count]);
    const last = await resume();
    if (!last.done || last.value !== await call()) throw new Error("the results differ");
    const times = await mediansInTurns([resume, () => pausing.start("main", [count]), call], TURNS);
    const figures = [turn.snapshot.length / 1000, ...times.map((time) => time / 1e6)];
    console.log(tableRow([`${count} ${kind}`, ...figures.map(rounded)]));
  }
}
