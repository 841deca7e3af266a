// Guests that would never end. Each meets the right limit, and the next call works.
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { testOnEngines } from "./support.ts";

const ALL_ENGINES = ["interpreter", "compiler", "auto"];

const SOURCE = `
  val take : Any -> Int
  let shared leaf = fold leaf (\\t _ -> (t, t)) 70
  let long _ = fold "ab" (\\s _ -> str_concat s s) 16
  let naturals = lazy_unfold 0 (\\n -> (n, n + 1))

  let rec spin n = spin (n + 1)
  let rec ping n = pong (n + 1) and pong n = ping (n + 1)
  let omega _ = (\\f -> f f) (\\f -> f f)
  let long_fold _ = fold 0 (+) 9000000000000000000
  let long_stream _ = lazy_take naturals 9000000000000000000
  let compared _ = shared 1 == shared 1
  let ordered _ = shared 1 < shared 1

  let rec dive n = 1 + dive (n + 1)
  let rec dive_in_map n = map dive_in_map (n,)
  let rec dive_in_sort n = sort_by (\\a _ -> dive_in_sort a) (n, n)
  let rec dive_in_try n = try_call dive_in_try n
  let rec dive_curried n = (dive_curried n) n

  let doubled _ = fold "ab" (\\s _ -> str_concat s s) 60
  let doubled_list _ = fold (1,) (\\xs _ -> list_concat xs xs) 60
  let doubled_bytes _ = fold (bytes_from_ints (1,)) (\\b _ -> bytes_concat b b) 60
  let returned _ = shared 1
  let handed_over _ = take (shared 1)
  let shown _ = show (shared 1)
  let many_views _ = let s = long 0 in map (\\_ -> s) (list_range 0 10000)
  let many_keys _ = let m = map_insert state_empty (long 0) 1 in map (\\_ -> m) (list_range 0 10000)

  let rec count n = if n == 0 then 0 else 1 + count (n - 1)
  let appended n = list_len (fold () list_append n)
  let inserted n = map_size (fold state_empty (\\m i -> map_insert m i i) n)
  let joined n = str_len (fold "" (\\s _ -> str_concat s "ab") n)
  let rec dropped xs n = if list_len xs == 0 then n else dropped (list_drop xs 1) (n + 1)
  let walked n = dropped (fold () list_append n) 0
  let indexed n = let s = fold "" (\\s _ -> str_concat s "😀") n in fold 0 (\\sum i -> sum + char_at s i / 128512) n`;

const RUNAWAYS = {
  StepLimit: ["spin", "ping", "omega", "long_fold", "long_stream", "compared", "ordered"],
  RecursionLimit: ["dive", "dive_in_map", "dive_in_sort", "dive_in_try", "dive_curried"],
  MemoryLimit: [
    "doubled",
    "doubled_list",
    "doubled_bytes",
    "returned",
    "handed_over",
    "shown",
    "many_views",
    "many_keys",
  ],
};

for (const [code, names] of Object.entries(RUNAWAYS)) {
  testOnEngines(`runaways end in ${code}, and the next call works`, async (load) => {
    // Smaller budgets only keep the test short.
    const limits = { StepLimit: { steps: 2e5 }, MemoryLimit: { allocBytes: 2 ** 24 } }[code];
    const plugin = await load(SOURCE, { limits, functions: { take: () => 0 } });
    for (const name of names) {
      await assertFails(() => plugin.call(name, [0]).then(() => assert(false, `${name} ended`)), code);
      await assertFails(() => plugin.callSync(name, [0]), code);
      assertEquals(await plugin.call("count", [3]), 3);
    }
  }, ALL_ENGINES);
}

testOnEngines("with no step limit, the clock or the signal ends them", async (load) => {
  const plugin = await load(SOURCE, { limits: { steps: Infinity } });
  for (const name of ["spin", "omega", "long_fold", "compared"]) {
    await assertFails(() => plugin.callSync(name, [0], { limits: { timeMs: 30 } }), "TimeLimit");
  }
  for (const name of ["spin", "omega", "long_fold"]) {
    const controller = new AbortController();
    setTimeout(() => controller.abort(), 5);
    await assertFails(() => plugin.call(name, [0], { signal: controller.signal }), "Aborted");
  }
}, ALL_ENGINES);

testOnEngines("recursion 90,000 deep succeeds", async (load) => {
  const plugin = await load(SOURCE);
  assertEquals(await plugin.call("count", [90_000]), 90_000);
  assertEquals(plugin.callSync("count", [90_000]), 90_000);
}, ALL_ENGINES);

testOnEngines("300,000 appends, inserts, joins, drops and reads cost in proportion", async (load) => {
  const plugin = await load(SOURCE);
  for (const name of ["appended", "inserted", "joined", "walked", "indexed"]) {
    const small = await plugin.run(name, [3000]);
    const large = await plugin.run(name, [300_000]);
    assertEquals(large.value, name === "joined" ? 600_000 : 300_000);
    for (const key of ["steps", "allocBytes"]) assert(large.usage[key] < 110 * small.usage[key], `${name}: ${key}`);
  }
});

testOnEngines("a constant that met a limit is evaluated afresh, and then kept", async (load) => {
  const plugin = await load("let slow = fold 0 (+) 5000 let f _ = slow");
  await assertFails(() => plugin.call("f", [0], { limits: { steps: 100 } }), "StepLimit");
  assertEquals(await plugin.call("f", [0]), 12_497_500);
  assertEquals(await plugin.call("f", [0], { limits: { steps: 100 } }), 12_497_500);
});

testOnEngines("a host function is not called again once the time is up", async (load) => {
  let calls = 0;
  const work = (ms) => {
    const until = performance.now() + ms;
    while (performance.now() < until);
    return ++calls;
  };
  const plugin = await load("val work : Int -> Int\nlet main pauses = map work pauses", { functions: { work } });
  const callsMade = async (pauses, timeMs) => {
    calls = 0;
    await assertFails(() => plugin.callSync("main", [pauses], { limits: { timeMs } }), "TimeLimit");
    return calls;
  };
  const slow = Array(20).fill(25);
  assert(await callsMade(slow, 40) <= 2);
  // Quick calls share a reading of the clock.
  assert(await callsMade([...Array(100).fill(0), ...slow], 20) <= 100 + 8);
}, ALL_ENGINES);
