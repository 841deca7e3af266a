// A struct keeps the names of its fields wherever it goes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { record, replay } from "../recording/support.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails, ENGINES, ROOT } from "../support/harness.ts";

const STRUCTS = `
  type Item = { id: Int, price: Int }
  type Line = { price: Int, qty: Int }
  let price p = p.price
  let line n = { price = n, qty = 3 }
`;
const manifest = { allow: ["ThreadSpawn", "ThreadJoin", "SendMessage", "RecvMessage"] };
const limits = { timeMs: 120_000 };
const fixture = (name) => readFileSync(join(ROOT, "tests/recording/fixtures", name), "utf8");

for (const engine of ENGINES) {
  test(`structs cross the boundary by name on the ${engine}`, async () => {
    await using runtime = createRuntime({ engine });
    const plugin = await runtime.load(`${STRUCTS}
      type Turned = { qty: Bool, price: Int }
      let take l : Line -> Int = price l
      let one_line n = let l : Line = { price = n, qty = 1 } in l
      let turned n : Int -> Turned = one_line n
      let other n : Int -> Item = one_line n
      let plain n : Int -> Item = (7, n)`);
    for (const given of [{ qty: 3, price: 5 }, new Map([["price", 5]]), [5, 3]]) {
      assertEquals(await plugin.call("take", [given]), 5);
    }
    assertEquals(await plugin.call("one_line", [5]), [5, 1]);
    assertEquals(await plugin.call("turned", [5]), { qty: true, price: 5 });
    assertEquals(await plugin.call("other", [5]), { price: 5, qty: 1 });
    assertEquals(await plugin.call("plain", [5]), { id: 7, price: 5 });
  });

  test(`edition 2 reads a struct as a record on the ${engine}`, async () => {
    await using runtime = createRuntime({ engine, modules: { "old.iris": STRUCTS } });
    const plugin = await runtime.load(`edition 2
      import "old.iris" as Old
      let read n = let l = line n in let { qty } = l in [l.price, l["price"], l[1], qty, l?.qty, l.id ?? "none"]
      let whole n = [line n, { line n with qty = 4 }]
      let pair n : Int -> (Int, Int) = line n
      let misspelt n = (line n).prise`);
    assertEquals(await plugin.call("read", [5]), [5, 5, 3, 3, 3, "none"]);
    assertEquals(await plugin.call("whole", [5]), [{ price: 5, qty: 3 }, { price: 5, qty: 4 }]);
    assertEquals(await plugin.call("pair", [5]), [5, 3]);
    await assertFails(() => plugin.call("misspelt", [5]), "TypeError", "did you mean `price`");
  });
}

test("structs keep their names between threads and workers", async () => {
  await using runtime = createRuntime({ workers: 2, manifest, limits });
  const plugin = await runtime.load(`${STRUCTS}
    let base = line 1
    let slow l = line (price l + price base + fold 0 (\\sum i -> (sum + i) % 2) 200000)
    let main _ = map price (par_map slow (map line (list_range 0 8)))`);
  assertEquals(await plugin.call("main", [0]), [1, 2, 3, 4, 5, 6, 7, 8]);
});

test("a log holds the names of structs", async () => {
  const source = fixture("structs.iris");
  const { log, outcome } = await record(source, { manifest });
  assertEquals(outcome.value, [100, 5]);
  assertEquals(log, fixture("structs-2.jsonl"));
  assertEquals((await replay(source, log)).value, [100, 5]);
});

test("a log of version 1 replays as it was recorded, with plain tuples", async () => {
  assertEquals((await replay(fixture("structs.iris"), fixture("structs-1.jsonl"))).value, [3, 5]);
});

test("a Program keeps the names of its structs, as data and as source", async () => {
  await using runtime = createRuntime({ manifest });
  const plugin = await runtime.load(`${STRUCTS}
    type Turned = { qty: Int, price: Int }
    let as_line l : Line -> Int = l.price
    let as_turned t : Turned -> Int = t.price
    let subject n =
      let own_graph = self_graph in
      let t : Turned = { price = n, qty = 9 } in
      let inside = match Some({ id = 1, price = n }) with | Some(i) -> as_line i | None -> 0 in
      if n == 0 then own_graph
      else (price (line n), price t, t, line n, as_line t, as_line (1, 2), as_turned (1, 2), inside)
    let program _ = let _ = send_message "c" (subject 0) in recv_message "c"`);
  const expected = [5, 5, [9, 5], [5, 3], 5, 1, 2, 5];
  const program = await plugin.call("program", [0]);
  assertEquals(await program.run([5]), expected);
  assertEquals(await (await runtime.load(program.toSource())).call("subject", [5]), expected);
});
