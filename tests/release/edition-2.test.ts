// The formats that came with edition 2: its hashes, fragment records of format 2 and logs of version 2.
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { ENGINES } from "../support/harness.ts";
import { fixture, readJson, readText } from "./support.ts";

const { hash, constant, reserve } = readJson("edition-2", "results.json");

test("a module of edition 2 keeps its hash, and its stored record runs", async () => {
  await using runtime = createRuntime({ store: fixture("edition-2", "store"), functions: { stock: () => 0 } });
  assertEquals(await (await runtime.loadFile(fixture("edition-2", "forms.iris"))).hash(), hash);
  const importer = await runtime.load(`edition 2 import #${hash} as Stored let main = Stored.constant`);
  assertEquals(await importer.call("main", [], { show: true }), constant);
});

for (const engine of ENGINES) {
  test(`a log of version 2 replays on the ${engine}`, async () => {
    await using runtime = createRuntime({ engine });
    const plugin = await runtime.loadFile(fixture("edition-2", "forms.iris"));
    const replay = readText("edition-2", "reserve.jsonl");
    assertEquals(await plugin.call("reserve", ["tea"], { show: true, replay }), reserve);
  });
}
