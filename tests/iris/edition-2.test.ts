// Choosing edition 2, and what it refuses to load.
import { test } from "node:test";
import { PRIMITIVES } from "../../lib/iris/guest/primitives.ts";
import { createRuntime } from "../../mod.ts";
import { assertEquals, assertNotEquals, assertThrows } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";

const HALF = "let main = 7 / 2";

async function resultOf(runtime, source, options?) {
  return (await (await runtime.load(source, options)).run()).value;
}

for (const workers of [0, 1]) {
  test(`the option sets the edition of unmarked sources, with ${workers} workers`, async () => {
    await using runtime = createRuntime({ edition: 2, workers, modules: { "half.iris": HALF } });
    assertEquals(await resultOf(runtime, HALF), 3.5);
    assertEquals(await resultOf(runtime, HALF, { edition: 1 }), 3);
    assertEquals(await resultOf(runtime, `edition 1 ${HALF}`), 3);
    assertEquals(await resultOf(runtime, `-- Rules\nedition 2 allow [Print] ${HALF}`, { edition: 1 }), 3.5);
    assertEquals(await resultOf(runtime, 'edition 1 import "half.iris" as H let main = H.main'), 3.5);
    assertEquals(await resultOf(runtime, 'import "stdlib/list_ops.iris" as L let main = L.list_sum [1, 2]'), 3);
  });
}

test("there are two editions", async () => {
  assertThrows(() => createRuntime({ edition: 3 }), Error, "1 or 2");
  await assertFails(() => createRuntime().load(HALF, { edition: "2" }), "TypeError", "1 or 2");
  await assertFails(() => createRuntime().load(`edition 3 ${HALF}`), "SyntaxError", "no edition 3");
});

test("the edition is part of a hash, however it was chosen, and a stored fragment keeps its own", async () => {
  const store = new Map();
  await using first = createRuntime({ store });
  await using second = createRuntime({ store, edition: 2 });
  const old = await (await first.load(HALF)).publish();
  const unmarked = await (await second.load(HALF)).publish();
  assertNotEquals(old, unmarked);
  assertEquals(await (await first.load(`edition 2 ${HALF}`)).hash(), unmarked);
  assertEquals(await (await second.load(`edition 1 ${HALF}`)).hash(), old);
  assertEquals(await resultOf(first, `import #${unmarked} as H let main = H.main`), 3.5);
  assertEquals(await resultOf(second, `import #${old} as H let main = H.main`), 3);
});

const REFUSALS = [
  ["let f a b = a let main = f(1, 2)", "SyntaxError", "write `f a b`"],
  ["let main = max(1, 2)", "SyntaxError", "write `max a b`"],
  ["let main x = return x", "NameError", "there is no `return`"],
  ["let main xs = len xs", "NameError", "List.length xs"],
  ["let main = True", "NameError", "write `true`"],
  ["let main = Int.wraping_add 1 2", "NameError", "did you mean `wrapping_add`"],
  ["let main x : Strng -> Int = 1", "NameError", "did you mean `String`"],
  ["let main f = Some f 1", "TypeError", "holds one value"],
  ["type P = P(Int, Int) let main = P 1 2 3", "TypeError", "holds 2 values, not 3"],
  ["type P = P(Int, Int) let main p = match p with | P(a, b, c) -> a", "TypeError", "holds 2 values, not 3"],
  ["let main p = match p with | None x -> x", "TypeError", "holds nothing"],
  ['let _ = print "a"', "SyntaxError", "let _"],
];

for (const [source, code, advice] of REFUSALS) {
  test(`${source} is a ${code}`, () => assertFails(() => createRuntime({ edition: 2 }).load(source), code, advice));
}

test("each data primitive of edition 1 is a NameError that gives its replacement", async () => {
  await using runtime = createRuntime({ edition: 2 });
  const names = [...PRIMITIVES.names()].filter((name) =>
    /^(list|str|map|state|tuple|bytes|buf|time|json|sort)_/.test(name)
  );
  assertEquals(names.length > 40, true);
  for (const name of names) await assertFails(() => runtime.load(`let main = ${name}`), "NameError", "; write `");
});

test("a module's own alias hides a namespace, but one that it inherits does not", async () => {
  const modules = { "own.iris": "let wrapping_add a b = 0", "user.iris": 'import "own.iris" as Int' };
  await using runtime = createRuntime({ edition: 2, modules });
  assertEquals(await resultOf(runtime, 'import "own.iris" as Int let main = Int.wrapping_add 1 2'), 0);
  assertEquals(await resultOf(runtime, 'import "user.iris" as U let main = Int.wrapping_add 1 2'), 3);
  assertEquals(await resultOf(runtime, "type T = Int(Int) let main = show (Int (Int.wrapping_add 1 2))"), "Int(3)");
});
