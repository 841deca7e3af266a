// Short cuts that share strings or table cells must not show in any result.
import { test } from "node:test";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";

test("a long text splits as the host splits it", async () => {
  const plugin = await createRuntime().load("let split text separator = str_split text separator");
  const random = new SeededRandom(1);
  for (const alphabet of [["a", "b"], ["\0", "\x01", "ÿ"], ["a", "š", "🙂"], [..."abcdefghijklmnopqrstuvwxyz"]]) {
    const word = () => Array.from({ length: random.below(14) }, () => random.pick(alphabet)).join("");
    const text = Array.from({ length: 20_000 }, word).join(",");
    for (const separator of [",", "aa"]) {
      assertEquals(plugin.callSync("split", [text, separator]), text.split(separator));
    }
  }
});

test("every version of a State keeps its own entries, in any order of use", async () => {
  const plugin = await createRuntime().load(`
    let edit versions (from, key, value) =
      let base = list_nth versions from in
      list_append versions (if value < 0 then map_remove base key else map_insert base key value)
    let main edits = fold (state_empty,) edit edits`);
  const random = new SeededRandom(2);
  const versions = [{}];
  const edits = Array.from({ length: 2000 }, () => {
    const from = random.chance(0.7) ? versions.length - 1 : random.below(versions.length);
    const [key, value] = [random.pick(["", "a", "b", "1234", "01234", "🙂", "ｚ"]), random.below(4) - 1];
    const { [key]: _old, ...rest } = versions[from];
    versions.push(value < 0 ? rest : { ...rest, [key]: value });
    return [from, key, value];
  });
  assertEquals(plugin.callSync("main", [edits]), versions);
});
