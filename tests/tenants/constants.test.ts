// One call's trouble with a constant is not another's.
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, ENGINES } from "../support/harness.ts";

for (const engine of ENGINES) {
  test(`a call that grows a constant and fails leaves it as it was, on the ${engine}`, async () => {
    const plugin = await createRuntime({ engine, limits: { allocBytes: 2 ** 23 } }).load(String.raw`
      let tables = (map_insert (map_insert state_empty "at" 20) "de" 19, list_append (list_append () 1) 2)
      let grow n = fold tables (\(m, xs) i -> (map_insert m i i, list_append xs i)) n
      let read u = (map_get tables.0 "at", map_size tables.0, tables.1)
      let vary n = fold 0 (\sum i -> sum + map_size (map_insert tables.0 i i)) n`);
    await assertFails(() => plugin.call("grow", [1e7]), "MemoryLimit");
    assertEquals(await plugin.call("read", [], { limits: { allocBytes: 2000 } }), [20, 2, [1, 2]]);
    assert(plugin.stats().heldBytes < 2000);
    assertEquals(await plugin.call("vary", [100]), 300);
  });
}

test("a call copies a constant's table once, however often it starts from it", async () => {
  const plugin = await createRuntime({ limits: { allocBytes: 2 ** 24 } }).load(String.raw`
    let table = fold state_empty (\m i -> map_insert m i i) 10000
    let vary n = fold 0 (\sum i -> sum + map_size (map_insert table "x" i)) n`);
  for (let count = 0; count < 2; count++) assertEquals(await plugin.call("vary", [2000]), 2000 * 10_001);
});

const CONFIGURED = "val config : Unit -> Int let settings = config () let main n = settings + n";

test("overlapping first calls run a constant's effects once", async () => {
  let runs = 0;
  const plugin = await createRuntime({ functions: { config: () => Promise.resolve(++runs) } }).load(CONFIGURED);
  assertEquals(await Promise.all([0, 1, 2].map((n) => plugin.call("main", [n]))), [1, 2, 3]);
  assertEquals(runs, 1);
});

test("when the first call fails, the next one takes over", async () => {
  let runs = 0;
  const config = () => ++runs === 1 ? new Promise(() => {}) : Promise.resolve(runs);
  const plugin = await createRuntime({ functions: { config } }).load(CONFIGURED);
  const controller = new AbortController();
  const first = plugin.call("main", [0], { signal: controller.signal });
  const others = [10, 20].map((n) => plugin.call("main", [n]));
  controller.abort();
  await assertFails(() => first, "Aborted");
  assertEquals(await Promise.all(others), [12, 22]);
});

test("a call that the constant's own host function makes does not wait for it", async () => {
  let runs = 0;
  const config = () => ++runs === 1 ? plugin.call("main", [100]) : 5;
  const plugin = await createRuntime({ functions: { config } }).load(CONFIGURED);
  assertEquals(await plugin.call("main", [1]), 6);
});
