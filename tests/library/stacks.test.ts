// Lists that are pushed after a pop, at either end, against arrays.
import { test } from "node:test";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";

const SOURCE = String.raw`edition 2
let change xs (name, n) =
  match name with
  | "push" -> [n, ...xs]
  | "pop" -> (match xs with | [_, ...rest] -> rest | [] -> [])
  | "append" -> [...xs, n, "x"]
  | "shorten" -> List.slice 0 (-1) xs
  | "drop" -> List.drop (n % 12) xs
  | _ -> List.slice (n % 3) (-1 - n % 5) xs
let versions changes = List.fold [List.range 0 60] (\all c -> [...all, change all[List.length all - 1 - c[2]] [c[0], c[1]]]) changes
let main changes = versions changes |> List.map (\xs -> [xs, List.reverse xs, List.map (\x -> x) xs])
let front n = List.range 0 n |> List.fold [0] (\s i -> [i, i, ...List.drop 1 s]) |> List.sum
let back n = List.range 0 n |> List.fold [0] (\s i -> [...List.slice 0 (-1) s, i, i]) |> List.sum
let tails n =
  let s = List.range 0 n |> List.fold [0] (\s i -> [...List.slice 0 (-1) s, i, i]) in
  List.range 0 n |> List.sum_by (\i -> (List.drop i s)[0])`;

type Items = (number | string)[];

const CHANGES: Record<string, (items: Items, n: number) => Items> = {
  push: (items, n) => [n, ...items],
  pop: (items) => items.slice(1),
  append: (items, n) => [...items, n, "x"],
  shorten: (items) => items.slice(0, -1),
  drop: (items, n) => items.slice(n % 12),
  middle: (items, n) => items.slice(n % 3, -1 - n % 5),
};

const MIXES = [["push", "push", "pop"], ["append", "shorten"], ["push", "push", "pop", "append", "append", "shorten"]];

test("every version of a stack keeps its items", async () => {
  for (const engine of ["interpreter", "compiler"] as const) {
    await using runtime = createRuntime({ engine });
    const plugin = await runtime.load(SOURCE);
    const random = new SeededRandom(3);
    for (const mix of MIXES) {
      const versions: Items[] = [Array.from({ length: 60 }, (_, index) => index)];
      const changes = Array.from({ length: 250 }, (_, n) => {
        const name = random.pick(random.chance(0.04) ? ["drop", "middle"] : mix);
        const age = random.chance(0.1) ? random.below(Math.min(versions.length, 9)) : 0;
        versions.push(CHANGES[name](versions.at(-1 - age)!, n));
        return [name, n, age];
      });
      assertEquals(plugin.callSync("main", [changes]), versions.map((items) => [items, items.toReversed(), items]));
    }
  }
});

test("a stack takes room in proportion to its pushes", async () => {
  await using runtime = createRuntime({ limits: { allocBytes: 2000 * 4000 } });
  const plugin = await runtime.load(SOURCE);
  for (const entry of ["front", "back", "tails"]) assert(Number(plugin.callSync(entry, [4000])) >= 4000 * 3999 / 2);
});
