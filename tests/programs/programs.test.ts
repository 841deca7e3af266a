import { test } from "node:test";
import { runProgram } from "../../lib/iris/reflect/evaluate.ts";
import { opaqueOfHostObject } from "../../lib/iris/values/value.ts";
import { Call } from "../../lib/sandbox/call.ts";
import { Scope } from "../../lib/sandbox/gate.ts";
import { DEFAULT_LIMITS } from "../../lib/sandbox/limits.ts";
import { createRuntime } from "../../mod.ts";
import {
  assert,
  assertEquals,
  assertMatch,
  assertNotEquals,
  assertStringIncludes,
  assertThrows,
} from "../support/assert.ts";
import { assertFails, capturedIo, ENGINES, runScript, tempFolder } from "../support/harness.ts";
import { printed } from "./support.ts";

const BUILD = `
let call_of kind detail value =
  let (p, top) = graph_add_node_rt graph_new kind detail in
  let (p, lit) = graph_add_node_rt p 5 value in
  graph_set_root (graph_connect p top lit 0) top
let chain n =
  let step (p, top) i =
    let (p, lit) = graph_add_node_rt p 5 i in
    let (p, sum) = graph_add_node_rt p 0 in
    (graph_connect (graph_connect p sum top 0) sum lit 1, sum) in
  let (p, top) = fold (graph_add_node_rt graph_new 5) step (n / 2) in
  graph_set_root p top
let wide n =
  let (p, top) = graph_add_node_rt graph_new 11 in
  graph_set_root (fold p (\\p i -> let (p, lit) = graph_add_node_rt p 5 i in graph_connect p top lit i) n) top
let run p inputs = graph_eval p inputs
let rec area w h = if is_unit w then self_graph else w * h
`;

test("building a graph costs steps and bytes in proportion to its size, and a deep one runs and prints", async () => {
  await using runtime = createRuntime({ limits: { timeMs: Infinity } });
  const plugin = await runtime.load(BUILD);
  for (const shape of ["chain", "wide"]) {
    const [small, large] = [await plugin.run(shape, [1000]), await plugin.run(shape, [10_000])];
    assert(large.usage.steps < 10.1 * small.usage.steps && large.usage.allocBytes < 10.1 * small.usage.allocBytes);
    const copy = await runtime.load(large.value.toSource());
    const expected = shape === "chain" ? 12_497_500 : Array.from({ length: 10_000 }, (_, index) => index);
    assertEquals([await large.value.run(), await copy.call("program")], [expected, expected]);
  }
});

test("a graph that doubles at every level is refused, to run and to print", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(`let main =
    let (p, input) = graph_add_node_rt graph_new 5 in
    let (p, input) = graph_set_lit_value p input 255 0 in
    let (p, top) = fold (p, input) (\\(p, top) _ -> graph_add_guard_rt p input top top) 60 in
    graph_set_root p top`);
  const program = await plugin.call("main");
  await assertFails(() => program.run([1]), "MemoryLimit", "shares nodes");
  assertThrows(() => program.toSource(), Error, "too large");
});

test("every call pays the same for a graph, whatever was kept from earlier ones", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(`${BUILD} let main n = graph_eval (area () ()) (n, n)`);
  const { usage } = await plugin.run("main", [3]);
  assertEquals((await plugin.run("main", [3])).usage, usage);
  assertEquals(await plugin.call("main", [3], { limits: { steps: usage.steps } }), 9);
  await assertFails(() => plugin.call("main", [3], { limits: { steps: usage.steps - 1 } }), "StepLimit");
});

test("an edited graph is resolved once, and compiled when it is hot", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(`${BUILD}
    let main n = let p = chain 8 in fold 0 (\\sum _ -> sum + graph_eval p ()) n`);
  const [once, often] = [await plugin.run("main", [1]), await plugin.run("main", [2001])];
  assertEquals(often.value, 6 * 2001);
  assert(often.usage.steps - once.usage.steps <= 3 * 2000);

  const program = await plugin.call("chain", [8]);
  // An evaluation's first request is the call of the graph's code.
  const call = new Call({ host: { engine: "auto" } }, DEFAULT_LIMITS, undefined, false);
  const { code } = runProgram(call, Scope.UNRESTRICTED, opaqueOfHostObject.get(program), null).next().value.callee;
  assertEquals(code.stackNeed, Infinity);
  for (let count = 0; count < 1000; count++) assertEquals(await program.run(), 6);
  assert(code.stackNeed < Infinity);
});

for (const engine of ENGINES) {
  test(`a graph has no more capabilities than its caller or any of its editors (${engine})`, async () => {
    const { io, stdout } = capturedIo();
    const modules = {
      "quiet.iris": `deny [Print] ${BUILD}
        let made = call_of 10 0 "made"
        let touch p = graph_set_cost p (graph_get_root p) 1
        let compiled = module_eval (compile_source "let f = print 1").0 0 ()
        let escaped = module_eval (compile_source "let f = (print,)").0 0 ()
        let evaluate p = graph_eval p ()`,
    };
    await using runtime = createRuntime({ engine, io, modules, manifest: { allow: ["Print"] } });
    const plugin = await runtime.load(`import "quiet.iris" as Quiet ${BUILD}
      let shout text = print text
      let loud = call_of 10 0 "loud"
      let referring = let (p, top) = graph_add_ref_rt loud "shout" in
        graph_set_root (graph_connect p top (graph_outgoing loud (graph_get_root loud)).0 0) top
      let by_caller = evaluate loud
      let through_ref = evaluate referring
      let by_maker = graph_eval made ()
      let by_editor = graph_eval (touch referring) ()
      let by_donor = graph_eval (graph_replace_subtree loud (graph_get_root loud) made (graph_get_root made)) ()
      let by_closure = escaped.0 1
      let afterwards = let _ = evaluate (chain 2) in (graph_eval loud (), graph_eval referring ())`);
    for (const name of ["by_caller", "through_ref", "by_maker", "by_editor", "by_donor", "compiled", "by_closure"]) {
      await assertFails(() => plugin.call(name), "PermissionDenied", "Print");
    }
    const made = await plugin.call("made");
    await assertFails(() => made.run(), "PermissionDenied");
    assertMatch(made.toSource(), /^deny \[Print\]/);
    await plugin.call("afterwards");
    assertEquals(stdout(), "loudloud");
  });

  test(`a Neural node runs a host function, which may wait (${engine})`, async () => {
    await using runtime = createRuntime({ engine, functions: { score: (x) => Promise.resolve(x / 4) } });
    const plugin = await runtime.load(`${BUILD} let model = call_of 7 "score" 3 let main = run model () + 1`);
    assertEquals(await plugin.call("main"), 1.75);
    assertEquals(await (await runtime.load((await plugin.call("model")).toSource())).call("program"), 0.75);
  });
}

test("a Program runs, prints and draws on the host, and goes back in", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(BUILD);
  const program = await plugin.call("area", [null, null]);
  assertEquals([await program.run([3, 4]), await plugin.call("run", [program, [5, 6]])], [12, 30]);
  assertEquals(program.toSource(), "let area x1 x2 = if is_unit x1 then self_graph else x1 * x2\n");
  const { root, nodes, edges } = JSON.parse(JSON.stringify(program));
  assertEquals([nodes.length, edges.length, nodes.find(({ id }) => id === root).kind], [7, 6, "Guard"]);
  assertStringIncludes((await plugin.call("call_of", [0, "str_len", 'a"\\'])).toDot(), String.raw`"Lit \"a\\\"\\\\\""`);
  await assertFails(() => program.run([3, 4], { limits: { steps: 0 } }), "StepLimit");
  await assertFails(() => program.run([3, 4], { signal: AbortSignal.abort() }), "Aborted");
  await assertFails(() => program.run(3), "TypeError", "array");
  await plugin.close();
  await assertFails(() => program.run([3, 4]), "Aborted", "closed");
});

test("node ids and hashes are fixed by content, on every host", async () => {
  await using runtime = createRuntime();
  const idsOf = async (source) => {
    const program = await (await runtime.load(source)).call("f", [0]);
    return [program.hash, program.toJSON().root];
  };
  const ids = await idsOf("let f x = if x then x + 1 else self_graph");
  assertEquals(ids, ["b8c7db92953f788207c6aae93916e8f4905b06de9197b9ba034c0547ef9ab00d", "-2016137734732952536"]);
  assertEquals(await idsOf("-- A note.\nlet f y =\n  if y\n  then (y + 1) else self_graph"), ids);
  assertNotEquals((await idsOf("let f x = if x then x + 2 else self_graph"))[0], ids[0]);
});

test("a Ref node finds a definition by the first bytes of its id", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(`let f x = if x then x + 1 else self_graph
    let refer id = let (p, ref) = graph_add_ref_rt graph_new id in graph_eval (graph_set_root p ref) () 41`);
  const { hash } = await plugin.call("f", [0]);
  const id = new DataView(Uint8Array.fromHex(hash).buffer).getBigInt64(0, true);
  assertEquals(await plugin.call("refer", [id]), 42);
});

test("Programs and knowledge graphs pass through threads, slots and workers", async () => {
  const source = `deny [Log] ${BUILD}
    type Shape = Dot | Box(Int, Int)
    let size s = if is_unit s then self_graph else match s with | Box(w, h) when w > 0 -> area w h | _ -> 0
    let kept = let _ = atomic_write "p" (size ()) in
      (graph_eval (atomic_read "p") (Box(2, 3),), graph_nodes (atomic_read "p") == graph_nodes (size ()))
    let threads = map thread_join (map (\\n -> thread_spawn (chain n)) (list_range 0 40)) |> list_len
    let town = let _ = atomic_write "g" (kg_add_edge (kg_add_node kg_empty "a" "A") "a" "b" "knows" 1) in
      kg_set_edge_weight (atomic_read "g") "a" "b" 2.5
    let logging = call_of 10 11 "x"`;
  const allow = ["AtomicRead", "AtomicWrite", "ThreadSpawn", "ThreadJoin", "Log"];
  for (const workers of [0, 1]) {
    await using runtime = createRuntime({ workers, manifest: { allow }, limits: { timeMs: Infinity } });
    const plugin = await runtime.load(source);
    assertEquals([await plugin.call("kept"), await plugin.call("threads")], [[6, 1], 40]);
    assertEquals(await plugin.call("town"), {
      nodes: [{ id: "a", label: "A" }],
      edges: [{ source: "a", target: "b", type: "knows", weight: 2.5 }],
    });
    const program = await plugin.call("area", [null, null]);
    assertEquals([await program.run([2, 4]), await plugin.call("run", [program, [3, 4]])], [8, 12]);
    await assertFails(async () => (await plugin.call("logging")).run(), "PermissionDenied");
  }
});

test("compile_test_file joins the harness and the dependencies, each through the gate", async () => {
  using folder = tempFolder({
    "lib/double.iris": "let double x = 2 * x",
    "private/key.iris": "let key = 1",
    "lib/double.test.iris": `-- depends: lib/double.iris\n\nlet test_good = assert_eq (double 2) 4 "doubles"
      -- depends: ignored.iris\nlet test_bad = assert_gt (double 0) 0 "grows"`,
    "lib/nosy.test.iris": "-- depends: lib/double.iris, private/key.iris\nlet test_key = key",
    "lib/broken.test.iris": "\nlet test_it = missing",
  });
  await using runtime = createRuntime({ manifest: { allow: [`FileRead "${folder.path}/lib/**"`] } });
  const plugin = await runtime.load(`let main root path = let id = compile_test_file root path in
    map (module_eval_test id) (list_range 0 (module_test_count id))`);
  const run = (name) => plugin.call("main", [folder.path, `lib/${name}.test.iris`]);
  assertEquals(await run("double"), [1, -1]);
  await assertFails(() => run("nosy"), "PermissionDenied", "key.iris");
  await assertFails(() => run("broken"), "TypeError", "lib/broken.test.iris:2:15");
  await assertFails(() => run("absent"), "IoError");
});

test("compiled modules count toward what a plugin keeps, once each", async () => {
  await using runtime = createRuntime({ limits: { allocBytes: 2 ** 26 } });
  const plugin = await runtime.load("let main text = (compile_source text).1");
  const text = (number) => `let n = ${number} -- ${"x".repeat(200_000)}`;
  for (const number of [1, 1, 1, 1, 2]) assertEquals(plugin.callSync("main", [text(number)]), [["n", 0]]);
  await assertFails(() => plugin.call("main", [text(3)]), "MemoryLimit", "compiled module");
});

test("printing keeps constructors, fields, contracts, host functions and shadowed names", async () => {
  const functions = { lookup: (sku) => sku === "a" ? { tag: "Priced", value: { net: 2 } } : { tag: "Free" } };
  await using runtime = createRuntime({ functions });
  const original = await runtime.load(`
    type Offer = Free | Priced({ net: Float64 })
    type A = { id: Int, qty: Int }
    type B = { qty: Int, id: Int }
    val lookup : String -> Offer
    let pow x = pow x 2
    let rec even n = n == 0 || odd (n - 1) and odd n = n != 0 && even (n - 1)
    let qty_a r : A -> Int = r.qty
    let qty_b r : B -> Int = r.qty
    let half n requires even n = n / 2
    let main sku n =
      let (Some(a), _) = (Some(n), 0) in
      (match lookup sku with | Free -> -0.0 | Priced(p) -> p.net / 4, pow a, qty_a (1, 2), qty_b (1, 2), half n, Free)`);
  const copy = await runtime.load(printed(original, "main"));
  for (const plugin of [original, copy]) {
    assertEquals(await plugin.call("main", ["a", 6], { show: true }), "(0.5, 36, 2, 1, 3, Free)");
    assertEquals(await plugin.call("main", ["b", 2], { show: true }), "(-0.0, 4, 2, 1, 1, Free)");
    await assertFails(() => plugin.call("main", ["a", 3]), "ContractError");
  }
});

test("an empty Tuple node prints as a list, not as Unit", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load("let main = let (p, id) = graph_add_node_rt graph_new 11 in graph_set_root p id");
  assertEquals(await (await runtime.load((await plugin.call("main")).toSource())).call("program"), []);
});

test("a constructor that has only a number prints as one", async () => {
  await using runtime = createRuntime();
  const text = (await (await runtime.load(BUILD)).call("call_of", [12, 3, "x"])).toSource();
  assertEquals(await (await runtime.load(text)).call("program", [], { show: true }), '#3("x")');
});

test("the self-rewriting example finds its formula both ways", () => {
  const { stdout, stderr } = runScript("examples/self-rewriting/host.ts");
  assertEquals(stderr, "");
  assertEquals(stdout.match(/gives \d+/g), ["gives 21", "gives 104", "gives 104"]);
});
