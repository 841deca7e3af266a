// Long lists of like objects are kept as columns, except by the interpreter. No guest or host may see a difference.
import { test } from "node:test";
import { BLOCK_ROWS } from "../../lib/iris/values/rows.ts";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { createRuntime, float } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { outcomeOf } from "../workers/support.ts";

const SOURCE = `
val pause : Int -> Int
let same xs = xs
let fields xs = map (\\x -> (x.a, x.b, x.missing, type_of x.a)) xs
let total xs = fold 0 (\\sum x -> sum + x.a / 2) xs
let compared xs = map (\\x -> (x.a == x.b, x.a == (), x == (), x.a == "s")) xs
let matched xs = map (\\x -> (x.a == "\ufffd", "s" == x.a, if x.id % 2 == 0 then x.a else x.b)) xs
let kept xs = filter (\\x -> x.id % 3 == 0) xs
let changed xs = map (\\x -> map_insert x "id" (map_size x)) xs
let captured xs = map (\\f -> f 1) (map (\\x -> \\n -> (x.id + n, x)) xs)
let best xs = fold (list_nth xs 0) (\\best x -> if x.id % 97 > best.id % 97 then x else best) xs
let pairs xs = fold (0, ()) (\\(n, last) x -> (n + x.id, x)) xs
let indexed xs = map (\\i -> list_nth xs (i - 1)) (list_range 0 (list_len xs + 2))
let rec walk xs sum = if xs == () then sum else walk (list_drop xs 1) (sum + (list_nth xs 0).id)
let walked xs = walk xs 0
let windows xs = map (\\x -> x.id) (list_take (list_drop xs 1000) 700)
let joined xs = list_append (list_concat xs (list_take xs 2)) 1
let sorted xs = sort_by (\\x y -> x.id > y.id) xs
let described xs = (type_of xs, tuple_len xs, xs.1, xs == same xs, list_take xs 2)
let called xs = map (\\x -> x 1) xs
let waited xs = map (\\x -> if x.id % 600 == 599 then (pause x.id, x) else x.a) xs`;
const NAMES = [...SOURCE.matchAll(/^let (\w+) xs =/gm)].map(([, name]) => name);

const FIELDS = {
  ints: (random) => random.below(100) - 50,
  floats: (random) => random.below(100) + 0.5,
  numbers: (random) => random.pick([0, -0, 1.5, 7, 2 ** 40, 2 ** 53, NaN, -Infinity, float(2), 3n]),
  others: (random) =>
    random.pick(["s", "é😀", "long ".repeat(9), true, null, undefined, [1, 2.5], { a: 1 }, 2n ** 62n]),
  strings: (random) => random.pick(["s", "t", "\ufffd", "long ".repeat(9), random.chance(0.02) ? "é😀" : "s"]),
  damaged: (random) => random.chance(0.01) ? "\ud800" : random.pick(["s", "\ufffd"]),
  anything: (random) => random.pick([FIELDS.numbers, FIELDS.others])(random),
};

/** Objects whose fields change their kinds two thirds of the way along. */
function objects(random, length) {
  const [early, late, other] = [1, 2, 3].map(() => random.pick(Object.values(FIELDS)));
  return Array.from({ length }, (_, id) => ({ id, a: (id < length / 1.5 ? early : late)(random), b: other(random) }));
}

async function assertEnginesAgree(list, label) {
  const functions = { pause: (n) => Promise.resolve(n) };
  // A source of its own, so that it is compiled for this list.
  const [reference, ...others] = await Promise.all(
    ["interpreter", "compiler", "auto"].map((engine) =>
      createRuntime({ engine, functions }).load(`${SOURCE} -- ${label}`)
    ),
  );
  for (const name of NAMES) {
    const expected = await outcomeOf(reference, name, [list]);
    for (const plugin of others) assertEquals(await outcomeOf(plugin, name, [list]), expected, `${name}, ${label}`);
  }
  const usages = await Promise.all(
    [reference, ...others].map(async (plugin) => (await plugin.run("kept", [list])).usage),
  );
  for (const usage of usages) assertEquals(usage, usages[0]);
}

test("fields of every kind read the same from columns", { timeout: 60_000 }, async () => {
  const random = new SeededRandom(7);
  for (const [index, extra] of [0, 1, 500, BLOCK_ROWS, 700, 900, 300, 800].entries()) {
    await assertEnginesAgree(objects(random, BLOCK_ROWS + extra), `list ${index}`);
  }
});

test("a string in a column is made well-formed, however late it is read", { timeout: 60_000 }, async () => {
  const random = new SeededRandom(9);
  const field = (id) => id < 400 ? "s" : random.pick([FIELDS.strings, FIELDS.damaged])(random);
  await assertEnginesAgree(Array.from({ length: BLOCK_ROWS }, (_, id) => ({ id, a: field(id), b: "😀" })), "strings");
});

test("an item unlike the others may come anywhere", { timeout: 60_000 }, async () => {
  const random = new SeededRandom(8);
  const strangers = [
    [0, new Map([["id", 1]])],
    [1, { a: 1, id: 2, b: 3 }],
    [BLOCK_ROWS - 1, { id: 1, a: 2 }],
    [BLOCK_ROWS, { id: 1, a: 2, b: 3, c: 4 }],
    [BLOCK_ROWS + 9, Object.assign(Object.create(null), { id: 1, a: 2, b: 3 })],
  ];
  for (const [place, stranger] of strangers) {
    await assertEnginesAgree(objects(random, BLOCK_ROWS + 10).with(place, stranger), `stranger at ${place}`);
  }
});

test("columns are copies, and each getter is read once", async () => {
  let reads = 0;
  const list = Array.from({ length: BLOCK_ROWS }, (_, id) => ({
    get id() {
      reads++;
      return id;
    },
  }));
  const plugin = await createRuntime().load("let same xs = xs");
  for (const input of [list, [...list, null]]) {
    reads = 0;
    const copy = await plugin.call("same", [input]);
    assertEquals([reads, copy[5]], [BLOCK_ROWS, { id: 5 }]);
    assert(copy[5] !== list[5]);
  }
});
