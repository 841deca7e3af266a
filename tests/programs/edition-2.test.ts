import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { printed } from "./support.ts";

const FORMULA = "let formula a b = if is_unit a then self_graph else a / b\n";
const formulaIn = async (runtime, edition) => (await runtime.load(FORMULA, { edition })).call("formula", [null, null]);

/** Each is printed as it is written here. */
const FORMS = [
  '{ id = x1, "content-type" = x2 }',
  "{ x1 with qty = 2, customer.address.zip = x2 }",
  "x1?.lines[0].price ?? x2.price ?? 0",
  "x1?.[x2 + 1].a",
  "(x1?.a).b + x2",
  "x1.coupon != null && x2 // 2 > 1",
  '"Total: ${x1.total} for ${x2}\\${"',
  "[1.5d, ...x1] ++ x2",
  'try fail { message = "no", at = [x1, x2] }',
  "List.sum (List.map (\\x3 -> x3.price * x2) x1)",
  "let { a = v1, b = [v2, ...v3] } = x1 in\n  [v1, v2, v3, x2]",
  'match x1 with\n  | { type = ("a" | "b"), amount = v1 } when v1 > x2 -> v1\n  | [v2] | [0, v2] -> v2\n  | null -> 0',
  "match x1 with\n  | Some([v1, _]) -> v1\n  | None -> x2",
];

test("edition 2 is printed in its own forms", async () => {
  await using runtime = createRuntime();
  for (const form of FORMS) {
    const source = `edition 2\n\nlet f x1 x2 =${form.includes("\n") ? "\n  " : " "}${form}\n`;
    assertEquals(printed(await runtime.load(source), "f"), source);
  }
});

test("a printed read still insists on its field", async () => {
  await using runtime = createRuntime({ edition: 2 });
  for (const use of ["v ?? 1", "v == null", "v?.b"]) {
    const copy = await runtime.load(printed(await runtime.load(`let f r = let v = r.a in ${use}`), "f"));
    await assertFails(() => copy.call("f", [{}]), "TypeError", "no field `a`");
  }
});

test("printed source keeps types, refinements and host functions", async () => {
  await using runtime = createRuntime({ edition: 2, functions: { rate: () => ({ value: "0.1" }) } });
  const original = await runtime.load(`type One = Only(Int)
type Size = Small | Large(Int, Int)
type Positive = { n: Int | n > 0 }
val rate : String? -> { value: Decimal, note: String? }
let first o all : Option<Positive> -> Record<Positive> -> Any = o
let f n m = [Only n, Large(n, 2), (rate null).value * 3, first (Some n) { m }]`);
  const copy = await runtime.load(printed(original, "f"));
  assertEquals(await copy.call("f", [1, 1]), await original.call("f", [1, 1]));
  for (const args of [[0, 1], [1, 0]]) await assertFails(() => copy.call("f", args), "ContractError");
});

test("printed source imports the edition 1 library, and refuses other code of that edition", async () => {
  await using runtime = createRuntime({ edition: 2, modules: { old: "edition 1\nlet half n = n / 2" } });
  const plugin = await runtime.load(`import "stdlib/option.iris" as O\nimport "old" as Old
let f n = O.unwrap_or (Some n) 0\nlet g n = Old.half n`);
  assertEquals(await (await runtime.load(printed(plugin, "f"))).call("f", [4]), 4);
  await assertFails(async () => await printed(plugin, "g"), "TypeError", "`half` is in edition 1");
});

test("the edition, a record's keys and a pattern's constructor count in a Program's identity", async () => {
  await using runtime = createRuntime();
  const [first, second] = [await formulaIn(runtime, 1), await formulaIn(runtime, 2)];
  assert(first.hash !== second.hash);
  assertEquals([first.toJSON().edition, second.toJSON().edition], [undefined, 2]);
  assertEquals([await first.run([1, 2]), await second.run([1, 2])], [0, 0.5]);
  assert((await formulaIn(createRuntime(), 1)).toSource().startsWith("let "));
  const marked = await runtime.load(`edition 1\n${FORMULA}`, { edition: 2 });
  assert((await marked.call("formula", [null, null])).toSource().startsWith("edition 1\n"));
  await assertFails(() => second.run([1]), "TypeError", "takes 2");

  const bodies = ["{ a = x }", "{ b = x }", "x ++ x", "x // x", "let (Some _) = x in 1", "let (Ok _) = x in 1"];
  const programs = [];
  for (const body of bodies) {
    const plugin = await runtime.load(`let f x = if x == null then self_graph else ${body}`, { edition: 2 });
    programs.push(await plugin.call("f", [null]));
  }
  assertEquals(new Set(programs.map(({ hash }) => hash)).size, bodies.length);
  assert(programs[2].toJSON().nodes.some(({ text }) => text === "concat"));
});

test("an edit means what it means in the Program's edition, and nodes do not cross editions", async () => {
  await using runtime = createRuntime();
  const programs = [await formulaIn(runtime, 1), await formulaIn(runtime, 2)];
  const source = `let compare p = graph_eval (graph_set_prim_op p (graph_outgoing p (graph_get_root p)).2 0x22) (1, 2)
let graft p q = graph_replace_subtree p (graph_get_root p) q (graph_get_root q)`;
  for (const edition of [1, 2]) {
    const editor = await runtime.load(source, { edition });
    assertEquals(await Promise.all(programs.map((program) => editor.call("compare", [program]))), [1, true]);
    await assertFails(() => editor.call("graft", programs), "TypeError", "edition 2 into one of edition 1");
  }
});

test("compiled source can name any namespace under callSync, and edition 1 can compile edition 2", async () => {
  await using runtime = createRuntime();
  const source = "let run text = module_eval (compile_source text).0 0 ()";
  const text = "edition 2\nlet x = Json.stringify { a = Decimal.round 1 (1 / 4) }";
  assertEquals((await runtime.load(source, { edition: 2 })).callSync("run", [text]), '{"a":0.3}');
  assertEquals(await (await runtime.load(source)).call("run", [text]), '{"a":0.3}');
});

test("an evolved Program is in the caller's edition, whoever finds it", async () => {
  const source = "let find = evolve_subprogram [(1, 2), (2, 4), (5, 10)] 1 0";
  await using runtime = createRuntime({ edition: 2 });
  assert((await (await runtime.load(source)).call("find")).toSource().startsWith("edition 2\n"));
  await using hosted = createRuntime({ edition: 2, evolver: () => "let f n = n / 2 * 4" });
  assertEquals(await (await (await hosted.load(source)).call("find")).run([3]), 6);
});

test("a Program keeps its edition through a channel and on a worker", async () => {
  await using runtime = createRuntime({ workers: 1, manifest: { allow: ["SendMessage", "RecvMessage"] } });
  const plugin = await runtime.load(`edition 2
let f x = if x == null then self_graph else match x with | Some n -> { n, text = String.upper "\${n / 2}a" }
let sent p = let _ = send_message "c" p in graph_eval (recv_message "c") [Some 1]`);
  const program = await plugin.call("f", [null]);
  assert(program.toSource().includes("{ n = v1, text = String.upper"));
  assertEquals(await plugin.call("sent", [program]), { n: 1, text: "0.5A" });
});
