// Building a graph edit by edit, and then evaluating it. If that is linear, the time for each node stays the same.
import { createRuntime } from "../mod.ts";
import { HOST, medianNs, rounded, tableHeader, tableRow } from "./measure.ts";

const SOURCE = `
let chain n =
  let step (p, top) i =
    let (p, lit) = graph_add_node_rt p 5 in
    let (p, lit) = graph_set_lit_value p lit 0 i in
    let (p, sum) = graph_add_node_rt p 0 in
    (graph_connect (graph_connect p sum top 0) sum lit 1, sum) in
  let (p, top) = fold (graph_add_node_rt graph_new 5) step (n / 2) in
  graph_eval (graph_set_root p top) ()

let tuple n =
  let (p, top) = graph_add_node_rt graph_new 11 in
  let step p i = let (p, lit) = graph_add_node_rt p 5 i in graph_connect p top lit i in
  list_len (graph_eval (graph_set_root (fold p step n) top) ())`;

const SIZES = [1250, 2500, 5000, 10_000];

await using runtime = createRuntime();
const plugin = await runtime.load(SOURCE);

console.log(`${HOST}\n\n${tableHeader(["Shape", "Nodes", "ms", "Time a node, against the smallest", "Steps a node"])}`);
for (const shape of ["chain", "tuple"]) {
  let smallest: number | undefined;
  for (const size of SIZES) {
    const ns = await medianNs(() => plugin.callSync(shape, [size]), 0.5);
    smallest ??= ns / size;
    const { usage } = await plugin.run(shape, [size]);
    console.log(tableRow([shape, `${size}`, ...[ns / 1e6, ns / size / smallest, usage.steps / size].map(rounded)]));
  }
}
