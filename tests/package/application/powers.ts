// The parts that start workers or processes, or call C.
import { createRuntime } from "iris-sandbox";

const allow = ["DbQuery", 'FfiCall "libc"', "ThreadSpawn", "ThreadJoin"];
const source = `let main _ = (
  db_query "select 6 * 7", ffi_call "libc" "abs" (-3), thread_join (thread_spawn (\\_ -> 5)),
  graph_get_root self_graph != 0, fold 0 (+) (par_map (\\n -> fold 0 (+) n) (list_range 0 1000)))`;
for (const workers of [0, 2]) {
  await using runtime = createRuntime({ manifest: { allow }, workers, limits: { timeMs: 100_000 } });
  console.log(JSON.stringify(await (await runtime.load(source)).call("main")));
}
