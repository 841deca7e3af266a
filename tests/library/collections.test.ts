// Lists and records at scale, and against JavaScript's own.
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";

const PRELUDE = String.raw`edition 2
let rec copy xs = match xs with | [] -> [] | [x, ...rest] -> [x, ...copy rest]
let filled xs = List.fold {} (\r x -> Record.put x x r) xs`;

/** Each uses `xs`, the Ints below some count. */
const GROWING = [
  "filled xs",
  "copy xs",
  String.raw`List.fold (filled xs) (\r x -> Record.remove x r) xs`,
  String.raw`List.fold {} (\r x -> Record.merge (Record.put x x {}) r) xs`,
  String.raw`List.fold {} (\r x -> Record.put (x // 2) [...Record.get (x // 2) r ?? [], x] r) xs`,
  "Record.omit xs (filled xs)",
  "Record.pick xs (filled xs)",
  String.raw`List.group_by (\x -> x * 65536) xs`,
  String.raw`List.count_by (\x -> "k" ++ String.from x) xs`,
  String.raw`List.unique_by (\x -> { id = x * 4294967296 * 65536, tags = [x / 2] }) xs`,
  String.raw`List.flat_map (\x -> [x]) xs`,
  String.raw`List.sort_by (\x -> [x % 7, String.from x]) xs`,
  String.raw`List.sort_with (\a b -> b - a) xs`,
  String.raw`Task.map 4 (\x -> x) xs`,
];

test("ten times the data costs about ten times the steps and bytes", async () => {
  await using runtime = createRuntime();
  for (const work of GROWING) {
    const plugin = await runtime.load(`${PRELUDE}\nlet main n = let xs = List.range 0 n in let _ = ${work} in null`);
    const [small, large] = [(await plugin.run("main", [500])).usage, (await plugin.run("main", [5000])).usage];
    const most = work.includes("sort") ? 15 : 12;
    for (const measure of ["steps", "allocBytes"]) {
      assert(large[measure] < most * small[measure], `${work}: ${measure} ${small[measure]}, then ${large[measure]}`);
    }
  }
});

test("every version of a record has the order that a Map would", async () => {
  await using runtime = createRuntime({ edition: 2 });
  const plugin = await runtime.load(String.raw`
let change versions [from, key, value] =
  [...versions, if value == null then Record.remove key versions[from] else Record.put key value versions[from]]
let main size changes = List.fold [List.index_by (\n -> n) (List.range 0 size)] change changes |> List.map Record.entries`);
  let seed = 1;
  const below = (bound) => (seed = seed * 48271 % 2147483647) % bound;
  for (const size of [0, 5, 63, 70]) {
    const maps = [new Map(Array.from({ length: size }, (_, n) => [String(n), n]))];
    const changes = Array.from({ length: 300 }, (_, turn) => {
      const from = below(4) === 0 ? below(maps.length) : maps.length - 1;
      const [key, value] = [["", "__proto__", "1000", ..."0123"][below(7)], below(2) === 0 ? null : turn];
      const map = new Map(maps[from]);
      if (value === null) map.delete(key);
      else map.set(key, value);
      maps.push(map);
      return [from, key, value];
    });
    assertEquals(await plugin.call("main", [size, changes]), maps.map((map) => [...map]));
  }
});

test("a long list of the host's objects is a list like any other", async () => {
  await using runtime = createRuntime({ edition: 2 });
  const plugin = await runtime.load(String.raw`let main rows = [
  rows |> List.drop 1500 |> List.sort_by_desc (\r -> r.n) |> List.take 2,
  [List.first rows, List.last rows, List.max_by (\r -> r.n) rows],
  rows |> List.chunks 1000 |> List.flatten |> List.unique |> List.length
]`);
  const rows = Array.from({ length: 3000 }, (_, index) => ({ n: index % 2000 / 2 }));
  const expected = [[{ n: 999.5 }, { n: 999 }], [{ n: 0 }, { n: 499.5 }, { n: 999.5 }], 2000];
  assertEquals(await plugin.call("main", [rows]), expected);
});

test("records that the host sent as columns are grouped, sorted and cut like any others", async () => {
  const rows = Array.from({ length: 2500 }, (_, id) => ({ id, group: `g${id * 7 % 5}`, size: id * 37 % 101 / 2 }));
  const bySize = rows.toSorted((a, b) => b.size - a.size).slice(3);
  const expected = [...Map.groupBy(bySize, (row) => row.group).values()].map((group) => group.slice(1));
  for (const engine of ["interpreter", "compiler"] as const) {
    await using runtime = createRuntime({ engine });
    const plugin = await runtime.load(String.raw`edition 2
      let groups rows =
        rows |> List.sort_by_desc (\r -> r.size) |> List.drop 3 |> List.group_by (\r -> r.group) |> Record.values
        |> List.map (List.drop 1)
      let ids rows = List.map (List.map (\r -> r.id)) (groups rows)`);
    assertEquals(plugin.callSync("groups", [rows]), expected);
    assertEquals(plugin.callSync("ids", [rows]), expected.map((group) => group.map((row) => row.id)));
  }
});

test("sorting by ranks gives the order of comparing", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(String.raw`edition 2
    let order a b = if a < b then -1 else if b < a then 1 else 0
    let agree key xs =
      List.sort_by key xs == List.sort_with (\a b -> order (key a) (key b)) xs &&
      List.sort_by_desc key xs == List.sort_with (\a b -> order (key b) (key a)) xs
    let text x = ["😀", "\u{ffff}", "", "1000", "999"][x * 7 % 5]
    let keys = [
      (\x -> x * 5 % 7 / 2), text, (\x -> [text x, -x % 3]), (\x -> [x % 2, x % 3 * 0.1d]), (\x -> List.repeat (x % 3) 0),
    ]
    let main n = List.map (\key -> agree key (List.range 0 n)) keys`);
  for (const count of [1, 8, 9, 17, 100]) assertEquals(plugin.callSync("main", [count]), Array(5).fill(true));
});
