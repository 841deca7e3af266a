// Work that idle workers share gives the results, steps, effects and errors that it gives in sequence.
import { test } from "node:test";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { outcomeOf, twins, watchingNotices } from "./support.ts";

const source = `
val note : Int -> Int
type Size = Small | Large(Int, Float64)
let rec churn n x = if n == 0 then x else churn (n - 1) ((x * 31 + n) % 1000003)
let heavy x = churn 200000 x
let items n = list_range 0 n
let weights = map (\\i -> i * i) (items 100)
let late = map (\\i -> i + 1) (items 100)
let rec down n = if n == 0 then 0 else 1 + down (n - 1)
let rec forever n = forever (n + 1)

let mapped n = let label = int_to_string n in par_map (items n) (\\i -> (label, Large(heavy i, 0.5), list_nth weights (i % 100)))
let zipped n = par_zip_with (items n) (list_range 5 (2 * n)) (\\a b -> heavy (a * b))
let closures n = map (\\f -> f 1) (par_map (items n) (\\i -> let h = heavy i in \\x -> x + h))
let nested n = par_map (1, 2) (\\i -> par_map (items (n / 2)) (\\j -> heavy (i * j)))
let noisy n = par_map (items n) (\\i -> if i % 7 == 0 then note i else heavy i)
let late_constant n = par_map (items n) (\\i -> if i < n / 2 then heavy i else heavy (list_nth late 3))
let failing n = par_map (items n) (\\i -> if i == n - 1 then forever 0 else heavy i / (n - 5 - i))
let deep n = 1 + list_len (par_map (items n) (\\i -> if i == n - 1 then down 990 else heavy i))
let rec from_below k n = if k == 0 then deep n else 1 + from_below (k - 1) n
let task u = if is_unit u then heavy 1 else self_graph
let evaluated n = let program = task 1 in par_eval (map (\\i -> if i % 5 == 0 then i else program) (items n))
let constant value = let (p, id) = graph_add_node_rt graph_new 5 value in graph_set_root p id
let long u = if is_unit u then churn 20000000 1 else self_graph
let broken u = if is_unit u then 1 / 0 else self_graph
let spawn_three p q r =
  let a = spawn p in
  let b = spawn q in
  let c = spawn r in
  (await_future a, await_future b, await_future c)
let spawned n = spawn_three (long 1) (constant n) (long 1)
let spawned_broken n = spawn_three (long 1) (broken 1) (long 1)
let evaluating n = let program = task 1 in par_map (items n) (\\i -> graph_eval program ())
let dice n = par_map (items n) (\\i -> (heavy i, random_int 0 1000000))
let small n = fold 0 (\\sum i -> sum + list_len (par_map (1, 2, 3) neg)) n`;

/** Tries ever more work until helpers have delivered some, since a busy machine may be slow to start them. */
async function whenShared(action, sign = "chunk") {
  let isShared = false;
  using _ = watchingNotices(({ kind }) => isShared ||= kind === sign);
  for (let size = 48; size < 4000; size *= 2) {
    const outcome = await action(size);
    if (isShared) return outcome;
  }
  throw new Error("the work was never shared");
}

test("par_map and par_zip_with are shared, with the same results and steps", async () => {
  await using both = await twins(source);
  for (const name of ["mapped", "zipped", "closures", "nested"]) {
    assert("value" in await whenShared((size) => both.same(name, [size])));
  }
});

test("effects happen once each and in order, and a constant is paid for once", async () => {
  const notes = [];
  await using both = await twins(source, { functions: { note: (n) => (notes.push(n), n) } });
  await whenShared(async (size) => {
    await both.same("noisy", [size]);
    const expected = Array.from({ length: Math.ceil(size / 7) }, (_, index) => 7 * index);
    assertEquals(notes.splice(0), [...expected, ...expected]);
  }, "help");
  await whenShared((size) => both.same("late_constant", [size]), "help");
});

test("par_eval is shared, and work that uses what its call keeps stays in order", async () => {
  await using both = await twins(source);
  assert("value" in await whenShared((size) => both.same("evaluated", [size])));
  assert("value" in await whenShared((size) => both.same("evaluating", [size]), "help"));
  assert("value" in await whenShared((size) => both.same("dice", [size]), "help"));
});

test("spawns in a row are shared, and an error names its own spawn", async () => {
  await using both = await twins(source);
  const { value: [first, second, third] } = await whenShared((size) => both.same("spawned", [size]));
  assertEquals([third, second % 48], [first, 0]);
  const { code, trace } = await whenShared((size) => both.same("spawned_broken", [size]), "help");
  const { line } = trace.find((frame) => frame.function === "spawn_three");
  assertEquals([code, source.split("\n")[line - 1].trim()], ["DivisionByZero", "let b = spawn q in"]);
});

test("the first error is the one reported, even if a later element never ends", async () => {
  await using both = await twins(source);
  assertEquals((await whenShared((size) => both.same("failing", [size]), "help")).code, "DivisionByZero");
});

test("shared work meets the same limits", async () => {
  await using both = await twins(source);
  await both.same("mapped", [1]);
  await whenShared(async (size) => {
    const { steps } = await outcomeOf(both.local, "mapped", [size]);
    assertEquals((await both.same("mapped", [size], { limits: { steps } })).steps, steps);
    assertEquals((await both.same("mapped", [size], { limits: { steps: steps - 1000 } })).code, "StepLimit");
  });
  const tooDeep = (size) => both.same("from_below", [100, size], { limits: { depth: 1000 } });
  assertEquals((await whenShared(tooDeep, "help")).code, "RecursionLimit");
  await assertFails(() => both.pooled.call("mapped", [1e5], { limits: { timeMs: 200 } }), "TimeLimit");
  await whenShared((size) => both.same("mapped", [size]));
});

test("the owner finishes the work of a helper that is lost", async () => {
  await using both = await twins(source);
  let helper;
  using _ = watchingNotices(({ kind }, worker) => {
    if (kind === "help") helper = worker;
    if (kind === "chunk") helper.thread.terminate();
  });
  assert("value" in await whenShared((size) => both.same("mapped", [size])));
});

test("small work stays in place", async () => {
  await using both = await twins(source);
  const kinds = new Set();
  using _ = watchingNotices(({ kind }) => kinds.add(kind));
  assertEquals((await both.same("small", [200_000])).value, 600_000);
  assertEquals([...kinds], ["load", "start"]);
});

const strictSource = String.raw`edition 2
type Size = Small | Large(Int)
let rec churn n x = if n == 0 then x else churn (n - 1) ((x * 31 + n) % 1000003)
let heavy x = churn 100000 x
let base = { z = 19.99d, a = null } |> Record.put 7 (Ok Small)
let describe seen i = { seen with size = Large (heavy i), share = seen.z / (i + 1), tried = try fail { i }, keys = Record.keys seen }
let mapped n = let seen = Record.put "y" [] base in show (par_map (List.range 0 n) (describe seen))
let zipped n = let f = List.sum_by heavy in par_zip_with (List.range 0 n) (List.repeat n 2.0) (\a b -> f [a * b])
let after_tasks n = par_map (Task.map 2 (\i -> i) (List.range 0 n)) heavy
let with_tasks n = par_map (List.range 0 n) (\i -> Task.map 2 heavy [i, 1])
let failing n = try par_map (List.range 0 n) (\i -> if i == n - 1 then fail { i, z = 0.5d } else heavy i)
let task u = if u == null then { z = heavy 1 / 2, a = 0.1d } else self_graph
let evaluated n = show (par_eval (List.repeat n (task 1)))`;

test("edition 2's work is shared, and its records, Decimals and constructors come back whole", async () => {
  await using both = await twins(strictSource);
  for (const name of ["mapped", "zipped", "after_tasks", "evaluated"]) {
    assert("value" in await whenShared((size) => both.same(name, [size])), name);
  }
  assert("value" in await whenShared((size) => both.same("failing", [size]), "help"));
  assert("value" in await both.same("with_tasks", [4]));
});
