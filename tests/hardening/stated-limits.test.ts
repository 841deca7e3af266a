// Each side of the fixed limits in docs/limits.md.
import { join } from "node:path";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, tempFolder } from "../support/harness.ts";
import { GUESTS } from "./guests.ts";
import { LIFTED, repeated, testOnEngines } from "./support.ts";

const MB = 2 ** 20;
const around = (before, middle, after) => (depth) => before.repeat(depth) + middle + after.repeat(depth);
const inMain = (expression) => (depth) => `type T = Wrap(Any)\nlet same x = x\nlet main x = ${expression(depth)}`;

/** Every way to nest. Some spend two levels of the limit on each of their own. */
const NESTINGS = {
  "parentheses": inMain(around("(", "x", ")")),
  "tuples": inMain(around("(", "x", ",)")),
  "structs": inMain(around("{ a = ", "x", " }")),
  "calls": inMain(around("same (", "x", ")")),
  "constructors": inMain(around("Wrap (", "x", ")")),
  "sums": inMain(around("x + (", "x", ")")),
  "negations": inMain(around("- ", "x", "")),
  "nots": inMain(around("!", "x", "")),
  "projections": inMain((depth) => `if x == 1 then x else x${".0".repeat(depth)}`),
  "conditions": inMain(around("if ", "x", " then x else x")),
  "then-branches": inMain(around("if x then ", "x", " else x")),
  "lets in else-branches": inMain(around("let y = x in if y == 0 then y else ", "x", "")),
  "values of lets": inMain(around("let y = ", "x", " in y")),
  "matches": inMain(around("match x with | 0 -> 0 | _ -> ", "x", "")),
  "lambdas": inMain(around("(\\y -> ", "x", ") x")),
  "callbacks": inMain(around("fold 0 (\\_ _ -> ", "x", ") 1")),
  "tuple patterns": inMain((depth) => `match x with | ${around("(", "y", ",)")(depth)} -> y | _ -> x`),
  "constructor patterns": inMain((depth) => `match x with | ${around("Wrap(", "y", ")")(depth)} -> y | _ -> x`),
  "function types": (depth) => `let main x : ${"Int -> ".repeat(depth)}Int = x`,
  "tuple types": (depth) => `let main x : ${around("(Int, ", "Int", ")")(depth)} -> Int = x`,
  "type arguments": (depth) => `let main x : ${around("List<", "Int", " >")(depth)} -> Int = x`,
  "refinements": (depth) => `let main x : ${around("{ n : ", "Int", " | n > 0 }")(depth)} -> Int = x`,
  "costs": (depth) => `let main x [cost: ${around("Sum(Zero, ", "Zero", ")")(depth)}] = x`,
};

for (const [what, sourceOf] of Object.entries(NESTINGS)) {
  testOnEngines(`${what} nest 120 deep, and are refused past 256`, async (load) => {
    const plugin = await load(sourceOf(120));
    assert((await plugin.run("main", [1])).usage.steps > 0);
    await plugin.check();
    for (const depth of [257, 40_000]) await assertFails(() => load(sourceOf(depth)), "SyntaxError", "256 levels");
  });
}

testOnEngines("deeply nested source in the small languages runs or is refused by name", async (load) => {
  const ivy = await load(`::main { _ _ = ${around("a(_ ", "_", ")")(50_000)} }`, { name: "deep.iv" });
  assertEquals((await ivy.run()).value, null);
  const term = (depth) => `main: ?a <-> ?a\nmain = ${around("(* id, ", "id", ")")(depth)}.`;
  await assertFails(() => load(term(50_000), { name: "deep.rev" }), "SyntaxError", "256");
  const type = `main: ${"list ".repeat(50_000)}1 <-> 1\nmain = id.`;
  await assertFails(() => load(type, { name: "deep.rev" }), "SyntaxError", "limit");
});

test("a source of any language has at most 16 MB, from a string or a file", async () => {
  await using runtime = createRuntime();
  using folder = tempFolder({ "large.iv": new Uint8Array(16 * MB + 1) });
  await runtime.load(GUESTS.iv.source.padEnd(16 * MB), { name: "large.iv" });
  for (const extension of [...Object.keys(GUESTS), "agc"]) {
    const name = `large.${extension}`;
    await assertFails(() => runtime.load(new Uint8Array(16 * MB + 1), { name }), "MemoryLimit", "16 MB");
  }
  await assertFails(() => runtime.loadFile(join(folder.path, "large.iv")), "MemoryLimit", "16 MB");
});

test("a plugin has at most 2 MB of IRIS, its imports included", async () => {
  await using runtime = createRuntime({ modules: { "half.iris": "let half = 1".padEnd(MB) } });
  const source = 'import "half.iris" as H let main = half';
  assertEquals(await (await runtime.load(source.padEnd(MB))).call("main"), 1);
  await assertFails(() => runtime.load(source.padEnd(MB + 1)), "MemoryLimit", "2 MB");
});

test("imports nest 64 deep, number 4,096 and form no circle", async () => {
  const link = (index) => [`m${index}.iris`, `import "m${index - 1}.iris" as M let v = v + 1`];
  const modules = Object.fromEntries(Array.from({ length: 65 }, (_, index) => link(index + 1)));
  Object.assign(modules, {
    "m1.iris": "let v = 1",
    "a.iris": 'import "b.iris" as B',
    "b.iris": 'import "a.iris" as A',
  });
  await using runtime = createRuntime({ modules });
  const importing = (name, count = 1) => runtime.load(`${`import "${name}.iris" as M\n`.repeat(count)} let main = v`);
  assertEquals(await (await importing("m64")).call("main"), 64);
  await assertFails(() => importing("m65"), "RecursionLimit", "64 deep");
  assertEquals(await (await importing("m1", 4096)).call("main"), 1);
  await assertFails(() => importing("m1", 4097), "MemoryLimit", "4096 imports");
  await assertFails(() => importing("a"), "NameError", "a.iris imports b.iris imports a.iris");
});

test("a module that many paths lead to is linked once, and its aliases stay its own", async () => {
  const both = (level) => `import "a${level}.iris" as A import "b${level}.iris" as B let v = A.v + B.v`;
  const modules = { "a0.iris": "let v = 1", "b0.iris": "let v = 1" };
  for (let level = 1; level < 40; level++) modules[`a${level}.iris`] = modules[`b${level}.iris`] = both(level - 1);
  await using runtime = createRuntime({ modules });
  assertEquals(await (await runtime.load(both(39))).call("v"), 2 ** 40);
});

testOnEngines("a function has 127 parameters, a call 254 arguments and a struct 4,096 fields", async (load) => {
  const parameters = (count) => `let f ${repeated(count, (i) => `p${i}`, " ")} = p${count - 1}`;
  assertEquals(await (await load(parameters(127))).call("f", [...Array(127).keys()]), 126);
  await assertFails(() => load(parameters(128)), "SyntaxError", "127");

  const call = (count) => `let same x = x let f x = ${"same ".repeat(count)} x`;
  assertEquals(await (await load(call(254))).call("f", [5]), 5);
  await assertFails(() => load(call(255)), "SyntaxError", "255");

  const struct = (count) =>
    `type A = { ${repeated(count - 1, (i) => `f${i}: Int`, ", ")} } type B = { g: Int } type C = A / B`;
  await load(struct(4096));
  await assertFails(() => load(struct(4097)), "SyntaxError", "4096");
});

testOnEngines("values have a greatest size even with the limits lifted", async (load) => {
  const plugin = await load(
    `let text n = str_len (fold "a" (\\s _ -> str_concat s s) n)
     let range n = list_len (list_range 0 n)
     let copied n = list_range 0 n
     let unfolded n = unfold 0 (\\x -> x) n
     let same x = x`,
    { limits: LIFTED },
  );
  assertEquals(await plugin.call("text", [28]), 2 ** 28);
  await assertFails(() => plugin.call("text", [29]), "MemoryLimit");
  assertEquals(await plugin.call("range", [1e8]), 1e8);
  await assertFails(() => plugin.call("range", [1e8 + 1]), "TypeError", "100000000");
  await assertFails(() => plugin.call("copied", [2 ** 26 + 1]), "MemoryLimit");
  await assertFails(() => plugin.call("unfolded", [1e7 + 1]), "TypeError", "10000000");
  await assertFails(() => plugin.call("same", [new Array(2 ** 32 - 1)]), "MemoryLimit");
});

testOnEngines("converting a value is paid for by what it expands to, in both directions", async (load) => {
  const plugin = await load("let same x = x let size x = 0", { limits: { allocBytes: 4 * MB } });
  let shared = [1];
  for (let level = 0; level < 60; level++) shared = [shared, shared];
  const text = "a".repeat(MB);
  for (const value of [shared, text.repeat(3), new Uint8Array(5 * MB), Array(100).fill(text), Array(MB).fill(0)]) {
    await assertFails(() => plugin.call("size", [value]), "MemoryLimit", "limits.allocBytes");
  }
  await assertFails(() => plugin.call("size", [Array(100).fill({ [text]: 0 })]), "MemoryLimit", "limits.allocBytes");
  assertEquals(await plugin.call("same", [text]), text);
});

testOnEngines("host functions and callbacks nest 16 deep", async (load) => {
  const plugin = await load(
    "val back : (Int -> Int) -> Int -> Int let rec go n = if n == 0 then 0 else 1 + back go (n - 1)",
    { functions: { back: (callback, n) => callback(n) } },
  );
  assertEquals(await plugin.call("go", [16]), 16);
  await assertFails(() => plugin.call("go", [17]), "RecursionLimit", "16 deep");
});

testOnEngines("constants that outlive their call have a cap", async (load) => {
  const constant = (i) => `let c${i} = fold "a" (\\s _ -> str_concat s s) 23 let size${i} _ = str_len c${i}\n`;
  const plugin = await load(repeated(5, constant), { limits: { allocBytes: 20 * MB } });
  for (const index of [0, 1, 2]) assertEquals(await plugin.call(`size${index}`, [0]), 2 ** 23);
  await assertFails(() => plugin.call("size3", [0]), "MemoryLimit", "between calls");
  assertEquals(await plugin.call("size0", [0]), 2 ** 23);
});
