// Compiled code leaves out the checks that the bounds of its Ints rule out. Loops that cross every edge must not show it.
import { test } from "node:test";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { outcomeOf } from "../workers/support.ts";

const EDGES = [0, -3, 2 ** 14, 46_338, 2 ** 28 - 3, 2 ** 30 - 3, 2 ** 31 - 3, -(2 ** 31) - 2, -(2 ** 28)];
const WIDE_LITERALS = [
  "4294967295",
  "4294967296",
  "2147483648",
  "1103515245",
  "3037000499",
  "9007199254740993",
  "(-5000000000)",
  "4611686018427387904",
  "9223372036854775807",
];
const LITERALS = ["0", "1", "2", "3", "8", "(-1)", "(-4)", "65535", "268435455", "2147483647", "(-2147483648)"];
const PROGRAMS = 25;

function expression(random, edition, depth) {
  const literal = () => random.pick(random.chance(0.3) ? WIDE_LITERALS : LITERALS);
  if (depth === 0) return random.pick(["i", "i", "k", literal()]);
  const part = () => expression(random, edition, depth - 1 - random.below(depth));
  if (random.chance(0.15)) return `(${random.pick(["bitand", "bitand", "bitxor"])} ${part()} ${literal()})`;
  if (random.chance(0.05)) return `(${random.pick(["shl", "shr"])} ${part()} ${random.below(40)})`;
  if (random.chance(0.1)) return `(${part()} % ${literal()})`;
  if (random.chance(0.25)) {
    return `(if ${random.pick(["i", "k"])} ${
      random.pick(["<", "<=", ">", ">="])
    } ${part()} then ${part()} else ${part()})`;
  }
  return `(${part()} ${random.pick(["+", "+", "-", "*", "%", edition === 2 ? "//" : "/"])} ${part()})`;
}

for (const edition of [1, 2]) {
  test(`arithmetic in loops is exact at the edges of 32 and 64 bits, in edition ${edition}`, async () => {
    const random = new SeededRandom(edition);
    for (let count = 0; count < PROGRAMS; count++) {
      const body = expression(random, edition, 4);
      const loop = count % 2 === 0 ? `map (\\i -> ${body})` : `fold k (\\k i -> ${body})`;
      const [header, range] = edition === 2 ? ["edition 2", "List.range"] : ["", "list_range"];
      const source = `${header}\nlet main from k = ${loop} (${range} from (from + 6))`;
      const load = (engine) => createRuntime({ engine }).load(source);
      const [reference, compiled] = await Promise.all([load("interpreter"), load("compiler")]);
      for (let call = 0; call < 16; call++) {
        const args = [0, 1].map(() => call < 6 || random.chance(0.5) ? 1 + call : random.pick(EDGES) + random.below(4));
        const expected = await outcomeOf(reference, "main", args);
        assertEquals(await outcomeOf(compiled, "main", args), expected, `${source}\nwith ${args}`);
      }
    }
  });
}

test("`map` costs the same on both engines, on either side of the room that it makes at once", async () => {
  const source = "let main n = list_nth (map (\\i -> if i % 5 == 0 then 0.5 else i) (list_range 0 n)) (n - 1)";
  const plugins = await Promise.all(
    ["interpreter", "compiler"].map((engine) => createRuntime({ engine }).load(source)),
  );
  const bytes = [];
  for (const count of [2, 3, 4, 255, 257, 15_999, 16_000, 16_002, 16_004]) {
    const [expected, actual] = await Promise.all(plugins.map((plugin) => plugin.run("main", [count])));
    assertEquals([actual.value, actual.usage], [count - 1, expected.usage]);
    bytes.push(actual.usage.allocBytes);
  }
  assertEquals(bytes.at(-1) - bytes.at(-2), 32);
});

test("functions of floats and Ints give the same kinds, signs and errors on both engines", async () => {
  const random = new SeededRandom(3);
  const numbers =
    "[0.5, 2.5, -1.5, 2.0, 0.0, -0.0, 1e308 * 10, 1e308 * 10 * 0, 2, 0, -3, 5000000000, 1.5d, 9007199254740993]";
  const binary = ["Math.min a b", "Math.max a 1", "a % b", "a % 2.5", "Math.pow a b", "Math.pow a 2", "Math.atan2 a b"];
  const others = ["Math.clamp a b c", "Math.clamp 0 2 a", "Math.asin a", "Math.log2 a", "Math.tan a"];
  for (const use of [...binary, ...others]) {
    const source = `edition 2
let numbers = ${numbers}
let main i j k = let a = numbers[i] in let b = numbers[j] in let c = numbers[k] in
  let x = ${use} in show [x, type_of x, Math.atan2 x (-1)]`;
    const plugins = await Promise.all(
      ["interpreter", "compiler"].map((engine) => createRuntime({ engine }).load(source)),
    );
    for (let call = 0; call < 140; call++) {
      const args = [0, 1, 2].map(() => random.below(Math.min(3 + Math.floor(call / 10), 14)));
      const [expected, actual] = await Promise.all(plugins.map((plugin) => outcomeOf(plugin, "main", args)));
      assertEquals(actual, expected, `${use} with ${args}`);
    }
  }
});
