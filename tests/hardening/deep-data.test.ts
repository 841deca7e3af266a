// Data far deeper than the host's stack. Results are walked with loops here, since deepEqual itself would overflow.
import { assertEquals } from "../support/assert.ts";
import { assertFails, capturedIo } from "../support/harness.ts";
import { testOnEngines } from "./support.ts";

const DEPTH = 50_000;

/** How each container wraps `v` in the guest, prints around it, and wraps and unwraps it on the host. */
const CONTAINERS = {
  "tuples": { guest: "(v,)", text: ["(", ",)"], wrap: (v) => [v], unwrap: (v) => v[0] },
  "appended lists": { guest: "list_append (0,) v", text: ["(0, ", ")"], wrap: (v) => [0, v], unwrap: (v) => v[1] },
  "States": {
    guest: 'map_insert state_empty "k" v',
    text: ['{ "k" = ', " }"],
    wrap: (v) => ({ k: v }),
    unwrap: (v) => v.k,
  },
  "constructors": {
    guest: "Link v",
    type: "Chain",
    text: ["Link(", ")"],
    wrap: (v) => ({ tag: "Link", value: v }),
    unwrap: (v) => v.value,
  },
  "constructors of pairs": {
    guest: "Cons 0 v",
    type: "Chain",
    text: ["Cons(0, ", ")"],
    wrap: (v) => ({ tag: "Cons", value: [0, v] }),
    unwrap: (v) => v.value[1],
  },
};

for (const [title, { guest, type = "Any", text, wrap, unwrap }] of Object.entries(CONTAINERS)) {
  const source = `
    type Chain = Link(Chain) | Cons(Int, Chain)
    val echo : ${type} -> ${type}
    let deep leaf = fold leaf (\\v _ -> ${guest}) ${DEPTH}
    let seven = deep 7
    let compare _ = let eight = deep 8 in (seven == eight, seven < eight, (list_sort (eight, seven)).0 == seven)
    let printed _ = print seven
    let matches v : ${type} -> Int = v == seven
    let echoed _ = echo seven == seven
    let stored _ = let _ = atomic_write "k" seven in atomic_read "k" == seven
    let misused _ = 1 + seven`;

  testOnEngines(`${title} nested 50,000 deep compare, print and convert`, async (load) => {
    const { io, stdout } = capturedIo();
    const manifest = { allow: ["Print", "AtomicRead", "AtomicWrite"] };
    const plugin = await load(source, { io, manifest, functions: { echo: (value) => value } });
    assertEquals(await plugin.call("compare", [0]), [0, 1, 1]);
    await plugin.call("printed", [0]);
    assertEquals(stdout(), `${text[0].repeat(DEPTH)}7${text[1].repeat(DEPTH)}`);

    let given = await plugin.call("seven");
    let made = 7;
    for (let level = 0; level < DEPTH; level++) [given, made] = [unwrap(given), wrap(made)];
    assertEquals(given, 7);
    assertEquals(await plugin.call("matches", [made]), 1);
    assertEquals(await plugin.call("echoed", [0]), 1);
    assertEquals(await plugin.call("stored", [0]), 1);
    await assertFails(() => plugin.call("misused", [0]), "TypeError", "needs a number");
  });
}

testOnEngines("chains of closures, partial calls, streams and joins 50,000 long are used up", async (load) => {
  const plugin = await load(`
    let compose f g x = f (g x)
    let closures _ = (fold (\\x -> x) (\\f _ -> let g = \\x -> 1 + f x in g) 50000) 0
    let partials _ = (fold (\\x -> x) (\\f _ -> compose (\\x -> x + 1) f) 50000) 0
    let streams _ = lazy_take (fold (lazy_unfold 0 (\\n -> (n, n + 1))) (\\s _ -> lazy_map s (\\x -> x + 1)) 50000) 2
    let joins _ = char_at (fold "" (\\s _ -> str_concat "a" (str_concat s "b")) 50000) 99999
    let bytes _ = bytes_len (bytes_from_ints (fold () (\\rest n -> (n, rest)) 50000))
    let versions _ =
      let first = map_insert state_empty "k" -1 in
      let last = fold first (\\m n -> map_insert m "k" n) 50000 in
      (map_get first "k", map_get last "k")`);
  const results = {
    closures: 50_000,
    partials: 50_000,
    streams: [50_000, 50_001],
    joins: 98,
    bytes: 50_000,
    versions: [-1, 49_999],
  };
  for (const [name, result] of Object.entries(results)) assertEquals(await plugin.call(name, [0]), result, name);
});

testOnEngines("a cycle in a host value is refused with its path, however long it is", async (load) => {
  const plugin = await load("let size v = map_size v");
  const order = { lines: [{ sku: "a" }] };
  order.lines[0].order = order;
  await assertFails(() => plugin.call("size", [order]), "TypeError", "argument 1.lines[0].order refers back");
  const map = new Map();
  await assertFails(() => plugin.call("size", [map.set("self", map)]), "TypeError", "argument 1.self refers back");

  const head = [];
  let tail = head;
  for (let level = 0; level < DEPTH; level++) tail.push(tail = []);
  tail.push(head);
  await assertFails(() => plugin.call("size", [head]), "TypeError", "refers back");
});
