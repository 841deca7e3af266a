// Compiled code builds records and structs flat. Nothing else may be able to tell.
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";

const RECORDS = String.raw`edition 2
  let points n = List.range 0 n |> List.map (\i -> { at = i, mass = i / 2, name = "p${"$"}{i}" })
  let kept = points 2000
  let total ps = ps |> List.fold { count = 0, mass = 0.0 } (\t p -> { count = t.count + 1, mass = t.mass + p.mass })
  let moved ps = ps |> List.map (\p -> { p with at = p.at + 1 })
  let whole n = let p = (points n)[n - 1] in [p, Json.stringify p, p == { name = p.name, mass = p.mass, at = p.at }]
  let mixed n = moved (points n ++ [{ at = 0, mass = 7, name = "int" }] ++ points n) |> total
  let odd n = (moved (points n ++ [{ at = 0, mass = "none", name = "text" }]))[n]
  let hold n = let ps = points n in List.length (points 1000) + List.length ps
  let last u = kept[1999]`;

const STRUCTS = String.raw`
  type Spot = { place: Int, weight: Float64 }
  let spots n = map (\i -> { place = i, weight = 0.5 * i }) (list_range 0 n)
  let whole n = let s = list_nth (spots n) (n - 1) in (s, s.1, list_len s, list_drop s 1, s == (s.place, s.weight))
  let mixed n = fold 0 (\sum s -> sum + s.weight) (list_concat (spots n) ({ place = 0, weight = 7 },))`;

async function outcomes(source, names, engine) {
  const plugin = await createRuntime({ engine }).load(source);
  const results = [];
  for (const name of [...names, ...names]) results.push(await plugin.run(name, [700]));
  return results;
}

test("flat records give the values and charges of others", async () => {
  const names = ["whole", "mixed", "odd", "last"];
  const expected = await outcomes(RECORDS, names, "interpreter");
  assertEquals(expected.slice(0, 4).map(({ value }) => value), [
    [{ at: 699, mass: 349.5, name: "p699" }, '{"at":699,"mass":349.5,"name":"p699"}', true],
    { count: 1401, mass: 244657 },
    { at: 1, mass: "none", name: "text" },
    { at: 1999, mass: 999.5, name: "p1999" },
  ]);
  assertEquals(await outcomes(RECORDS, names, "compiler"), expected);
});

test("flat structs give the values and charges of others", async () => {
  const expected = await outcomes(STRUCTS, ["whole", "mixed"], "interpreter");
  assertEquals(expected[1].value, 122332);
  assertEquals(await outcomes(STRUCTS, ["whole", "mixed"], "compiler"), expected);
});

test("what flat records hold is counted", async () => {
  const held = [];
  for (const engine of ["interpreter", "compiler"]) {
    const plugin = await createRuntime({ engine }).load(RECORDS);
    await plugin.call("last", [0]);
    held.push(plugin.stats().heldBytes);
    await assertFails(() => plugin.call("hold", [20_000], { limits: { heldBytes: 2 ** 21 } }), "MemoryLimit");
  }
  assert(held[0] > 2000 * 200);
  assertEquals(held[1], held[0]);
});
