// The paths that only long lists, long texts and wide numbers take.
import { test } from "node:test";
import { digitCount } from "../../lib/iris/values/decimal.ts";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";

const SOURCE = `edition 2
let places sort keys = List.range 0 (List.length keys) |> sort (\\place -> keys[place])
let upwards keys = places List.sort_by keys
let downwards keys = places List.sort_by_desc keys
let there_and_back rows = Csv.parse_rows (Csv.stringify rows)`;

const random = new SeededRandom(3);
const ODD_FLOATS = [0, -0, 0.5, -0.5, Infinity, -Infinity, 5e-324, -5e-324, 1e300, -1e300, 2 ** 53 - 1];

const KEYS: Readonly<Record<string, () => number>> = {
  "equal keys": () => 7,
  "small Ints": () => random.below(41) - 20,
  "Ints that just fit 32 bits": () => random.pick([-1, 2 ** 31, 2 ** 32 - 2]),
  "Ints that just do not": () => random.pick([-1, 2 ** 31, 2 ** 32 - 1]),
  "fractions": () => (random.below(2e6) - 1e6) / 7,
  "odd floats": () => random.pick(ODD_FLOATS),
};

for (const [name, key] of Object.entries(KEYS)) {
  test(`a long sort of ${name} is in order, and stable`, async () => {
    await using runtime = createRuntime();
    const plugin = await runtime.load(SOURCE);
    const keys = Array.from({ length: 450 }, key);
    const order = (a: number, b: number): number => Number(keys[a] > keys[b]) - Number(keys[a] < keys[b]);
    assertEquals(plugin.callSync("upwards", [keys]), [...keys.keys()].sort(order));
    assertEquals(plugin.callSync("downwards", [keys]), [...keys.keys()].sort((a, b) => order(b, a)));
  });
}

test("a long table of mixed cells reads back the same", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(SOURCE);
  const cell = (): string => random.pick(["", " ", "a,b", 'say "no"', "long ".repeat(14), "plain text", "007"]);
  const rows = Array.from({ length: 1500 }, (_, row) => [row % 700 === 9 ? "né 😀" : "x".repeat(row % 65), "abc"]);
  rows.push(...Array.from({ length: 200 }, () => [cell(), cell()]));
  assertEquals(plugin.callSync("there_and_back", [rows]), rows);
});

test("digits are counted on both sides of each power of ten", () => {
  for (let zeros = 1; zeros < 330; zeros++) {
    const power = 10n ** BigInt(zeros);
    const counts = [power - 1n, power, 1n - power, -power, 3n * power, 4n * power].map(digitCount);
    assertEquals(counts, [zeros, zeros + 1, zeros, zeros + 1, zeros + 1, zeros + 1]);
  }
  assertEquals([0, 9, -10, 1e15 - 1, 1e15].map(digitCount), [1, 1, 2, 15, 16]);
});
