import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals, assertMatch, assertStringIncludes } from "../support/assert.ts";
import { assertFails, capturedIo } from "../support/harness.ts";
import { check } from "./support.ts";

async function onlyMessage(source) {
  const { findings } = await check(source);
  assertEquals(findings.length, 1, JSON.stringify(findings));
  return findings[0].message;
}

const TREE = "type Tree = Leaf | Node(Tree, Int, Tree)\n" +
  "let rec depth t = match t with | Leaf -> 0 | Node(l, _, r) -> 1 + max (depth l) (depth r)\n";

for (
  const [what, source, shrunk] of [
    ["an Int, to the boundary", "let f n : Int -> Int ensures result < 1000 = n", "`f 1000`"],
    ["a negative Int", "let f n : Int -> Int ensures result >= 0 = n", "`f (-1)`"],
    ["the one Int that overflows", "let f n : Int -> Int ensures result >= 0 = abs n", "`f (-9223372036854775808)`"],
    ["within the requirement", "let f n : Int -> Int requires n > 50 ensures result < 0 = n", "`f 51`"],
    ["within a refinement", "let f n : { v: Int | v % 2 == 1 } -> { r: Int | r < 0 } = n", "`f 1`"],
    [
      "within a requirement that calls a helper",
      "let big n = n > 20\nlet f n : Int -> Int requires big n ensures result < 0 = n\nlet big n = true",
      "`f 21`",
    ],
    ["a list", "let f xs : List<Int> -> Int ensures result < 3 = list_len xs", "`f (0, 0, 0)`"],
    [
      "within a list's refinement",
      "let f xs : List<{ n: Int | n > 4 }> -> Int ensures result < 1 = list_len xs",
      "`f (5,)`",
    ],
    ["a String", "let f s : String -> Int ensures result < 2 = str_len s", '`f "aa"`'],
    ["a float", "let f x : Float64 -> Float64 ensures result > x = x * 2.0", "`f 0.0`"],
    [
      "a struct",
      "let f p : { x: Int, ok: Bool } -> Int ensures result != 5 = if p.ok then p.x else 0",
      "`f (5, true)`",
    ],
    ["a State", 'let f s : State<Int> -> Bool ensures !result = map_contains_key s "k"', '`f { "k" = 0 }`'],
    ["a recursive type", `${TREE}let f t : Tree -> Int ensures result < 1 = depth t`, "Node(Leaf, 0, Leaf)"],
    ["a callee's requirement", "let g n requires n != 7 = n\nlet f n : Int -> Int requires n < 8 = g n", "`f 7`"],
    [
      "its own requirement, in a tail call",
      "let rec f n : Int -> Int requires n >= 0 = if n == 0 then 0 else f (n - 2)",
      "`f 1`",
    ],
  ]
) {
  test(`a counterexample is shrunk: ${what}`, async () => {
    const { ok, findings } = await check(source);
    assertEquals(ok, false);
    assertStringIncludes(findings.find(({ severity }) => severity === "error").message, shrunk);
  });
}

test("a contract that holds is not called proved", async () => {
  const message = await onlyMessage("let f n : Int -> Int requires n > 0 ensures result > 0 = n");
  assertMatch(message, /held for \d+ generated inputs, which is not a proof/);
});

test("it says why a contract was not tried", async () => {
  assertStringIncludes(await onlyMessage("let f n requires n != n = n"), "no generated input met");
  assertStringIncludes(await onlyMessage("let f g : (Int -> Int) -> Int ensures result > 0 = g 1"), "`Int -> Int`");
  assertStringIncludes(await onlyMessage("let rec f n : Int -> Int ensures result > 0 = f n"), "ran out of budget");
});

test("trying contracts performs no effect, calls no host function and leaves the plugin as it was", async () => {
  const { io, stdout } = capturedIo();
  const seen = [];
  await using runtime = createRuntime({
    io,
    manifest: { allow: ["Print"] },
    functions: { tell: (value) => seen.push(value) },
    onEffect: (event) => seen.push(event),
  });
  const plugin = await runtime.load(`
    val tell : Int -> Int
    let loud n : Int -> Int ensures result == n = let _ = print n in n
    let told n : Int -> Int ensures result > 0 = tell n
    let handle n : Int -> Int ensures result >= 0 = buf_new
  `);
  const { findings } = await plugin.check();
  assertEquals([stdout(), seen], ["", []]);
  assertEquals(findings.filter(({ message }) => message.includes("needed an effect or a host function")).length, 2);
  assertEquals(await plugin.call("handle", [0]), await (await runtime.load("let h = buf_new")).call("h"));
});

test("a check gives the same report every time", async () => {
  const source = "let f a b : Int -> List<Int> -> Int ensures result != 9 = a + fold 0 (+) b";
  assertEquals(await check(source), await check(source));
});

test("strict loading refuses a warning, at its place, and plain loading does not", async () => {
  await using runtime = createRuntime();
  const source = 'let ok = 1\nlet f x : Int -> Int = "a"';
  assertEquals(await (await runtime.load(source)).call("f", [1]), "a");
  const error = await assertFails(() => runtime.load(source, { strict: true }), "TypeError", "declared to give `Int`");
  assertEquals([error.trace[0].line, error.trace[0].column, error.sourceLine], [2, 24, source.split("\n")[1]]);
  await assertFails(
    () => runtime.load("let f n : Int -> Int ensures result > 0 = n", { strict: true }),
    "ContractError",
  );
  assert(await runtime.load("let f n : Int -> Int ensures result == n = n", { strict: true }));
});

test("imported modules are checked too, and reported under their own names", async () => {
  const modules = { "util.iris": 'let bad x = x + "a"\nlet shout s = str_upper s' };
  const { findings } = await check('import "util.iris" as U\nlet main = U.shout 1', { modules });
  assertEquals(findings.map(({ file, line, column }) => [file, line, column]), [["util.iris", 1, 17], [
    "plugin.iris",
    2,
    20,
  ]]);
});

for (const engine of ["interpreter", "compiler"]) {
  test(`refinements hold at the boundary with the host, on the ${engine}`, async () => {
    const asked = [];
    const stock = (count) => (asked.push(count), Promise.resolve([count - 1]));
    await using runtime = createRuntime({ engine, functions: { stock } });
    const plugin = await runtime.load(`
      import "stdlib/option.iris" as Opt
      type Pos = { n: Int | n > 0 }
      val stock : Pos -> List<Pos>
      let units items : List<{ qty: Option<Pos> }> -> Int = fold 0 (\\sum item -> sum + unwrap_or item.qty 1) items
    `);
    assertEquals(await plugin.call("stock", [2]), [1]);
    await assertFails(() => plugin.call("stock", [1]), "ContractError", "n = 0");
    await assertFails(() => plugin.call("stock", [-1]), "ContractError", "n = -1");
    assertEquals([asked, plugin.requires], [[2, 1], ["stock"]]);
    const some = (value) => ({ qty: { tag: "Some", value } });
    assertEquals(await plugin.call("units", [[some(2), { qty: { tag: "None" } }]]), 3);
    await assertFails(() => plugin.call("units", [[some(2), some(0)]]), "ContractError", "n = 0");
  });
}
