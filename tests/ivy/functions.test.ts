import { test } from "node:test";
import { createRuntime, float } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, ENGINES } from "../support/harness.ts";
import { onEachEngine } from "./support.ts";

const NETS = `
  ::same { fn(x x) }
  ::minus { fn(@sub(b r) fn(b r)) }
  ::alias { ::minus }
  ::curried { fn(a r) ::minus = fn(a r) }
  ::shapes::half { fn(@div(+2 r) r) }
  ::match { fn(_ ::seven) }
  ::seven { 7 }
  ::nothing { fn(_ _) }
  ::pair { fn(x tup(x 1)) }
  ::stuck { fn(_ r) x = @add(x r) }
  ::spin { fn(x r) ::spin = fn(x r) }
  ::ask { fn(@ask(0 r) r) }
`;
const functions = { ask: (n) => Promise.resolve(n + 1) };
const onNets = (check) => onEachEngine(NETS, check, { functions });

test("numbers go in and come back", () =>
  onNets((plugin) => {
    const rows = [[2 ** 32 - 1], [-1], [0.1, Math.fround(0.1)], [true, 1], [5n, 5], [float(2 ** 53 + 2), 2 ** 53]];
    for (const [given, returned = given] of rows) assertEquals(plugin.callSync("::same", [given]), returned);
    for (const net of ["::minus", "::alias", "::curried"]) assertEquals(plugin.callSync(net, [5, 3]), 2);
    assertEquals(plugin.callSync("::minus", [float(3), 5]), -2);
    assertEquals(plugin.callSync("::match", [0]), 7);
    assertEquals(plugin.callSync("::nothing", [0]), null);
  }));

test("a call that does not fit says why", () =>
  onNets(async (plugin) => {
    const rows = [
      ["::minus", [1], "takes 2 arguments, but got 1"],
      ["::minus", [1, 2, 3], "takes 2 arguments, but got 3"],
      ["::minus", [1, "2"], "argument 2 of `::minus` is a string"],
      ["::same", [2 ** 32 + 1], "wrap it in float()"],
      ["::pair", [1], "gave a tree"],
      ["::stuck", [1], "without a result"],
    ];
    for (const [net, args, message] of rows) await assertFails(() => plugin.call(net, args), "TypeError", message);
    await assertFails(() => plugin.call("minus", [1, 2]), "NameError", "did you mean `::minus`");
    await assertFails(() => plugin.run(), "NameError", "`::main`");
  }));

const importer = (body, options) =>
  createRuntime({ functions, modules: { "nets.iv": NETS }, ...options }).load(`import "nets.iv" as N\n${body}`);

test("IRIS calls imported nets by their names", async () => {
  for (const engine of ENGINES) {
    const body = "let main = (map (N.minus 9) (1, 2), N.shapes_half 4 / 8, N.net_match 0, N.ask 1)";
    const plugin = await importer(body, { engine });
    assertEquals((await plugin.run()).value, [[8, 7], 0.25, 7, 2]);
    assert(plugin.requires.includes("ask"));
  }
});

test("imported nets spend the importer's steps, and many calls share one heap's cost", async () => {
  const plugin = await importer("let spin x = N.spin x\nlet many n = fold 0 (\\sum i -> N.minus i 0) (list_range 0 n)");
  await assertFails(() => plugin.call("spin", [1], { limits: { steps: 10_000 } }), "StepLimit");
  assertEquals(await plugin.call("many", [5000], { limits: { allocBytes: 1_000_000 } }), 4999);
});
