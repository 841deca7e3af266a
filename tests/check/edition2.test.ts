// What the marked cases cannot show of edition 2: its table, its contracts, imports and large programs.
import { join } from "node:path";
import { test } from "node:test";
import { loadPrimitives } from "../../lib/iris/guest/primitives.ts";
import { Analysis } from "../../lib/iris/tools/check/analysis.ts";
import { createRuntime, IrisError } from "../../mod.ts";
import { assert, assertEquals, assertStringIncludes } from "../support/assert.ts";
import { assertFails, tempFolder } from "../support/harness.ts";
import { covers } from "./covers.ts";
import { check, linked, valueOf } from "./support.ts";

const findingsOf = async (source) => (await check(`edition 2\n${source}`)).findings;
const refusals = (findings) => findings.filter(({ severity }) => severity !== "note").map(({ message }) => message);

test("the example of each function of the library passes, and has a type that covers its value", async () => {
  const table = await loadPrimitives(2);
  const members = table.namespaceNames().flatMap((name) => table.namespace(name));
  const module = await linked(`edition 2\n${members.map(({ example }) => `let it = ${example[0]}`).join("\n")}`);
  const analysis = new Analysis();
  analysis.module(module);
  assertEquals(refusals(analysis.findings.report().findings), []);
  const uncovered = module.bindings.flatMap((binding, index) => {
    const value = members[index].capability ? undefined : valueOf(binding);
    const type = analysis.actual.globals.types.get(binding.declaration);
    return value === undefined || value instanceof IrisError || covers(type, value, 2) ? [] : members[index].name;
  });
  assertEquals(uncovered, []);
});

test("trials make records, Decimals, nulls and constructors", async () => {
  const [held, broken, unsigned, shape] = await findingsOf(`
type Line = { price: Decimal, qty: Int?, tags: List<String> }
type Shape = Dot | Circle(Decimal)
let total l : Line -> Decimal requires l.price >= 0 && l.price < 1000 ensures result >= 0 = l.price * List.length l.tags
let count l : { qty: Int? } -> Int ensures result != -77 = l.qty ?? -77
let cents x : Decimal -> Decimal ensures result == x = Decimal.round 0 x
let area s : Shape -> Decimal ensures result >= 0 = match s with | Dot -> 0 | Circle r -> r * r`);
  assertStringIncludes(held.message, "held for 200 generated inputs, which is not a proof");
  assertStringIncludes(broken.message, "`count { qty = null }` breaks a contract");
  assert(/^`cents \d\.\d+d` breaks/.test(unsigned.message), unsigned.message);
  assertEquals(shape.message, "the contract of `area` held for 200 generated inputs, which is not a proof");
});

test("an operation is checked by the edition of the file that it is in", async () => {
  using folder = tempFolder({
    "old.iris": `type Point = { x: Int, y: Int }
      let less a b = a < b
      let count b = b + true
      let origin : Point = { x = 0, y = 0 }
      let norm p : Point -> Int = p.x + p.y
      let name r = r.name`,
    "new.iris":
      "edition 2\ntype Size = { w: Int }\nlet wide s : Size -> Bool = s.w > 1\nlet size w = { w }\nlet sum a b = a + b",
    "good2.iris": `edition 2\nimport "old.iris" as Old
      let shift p : Point -> Point = { p with x = p.x + 1 }
      let main = [count 1, origin.x, norm (shift origin), norm { x = 1, y = 2 }, name { name = "a" }, less 1 2 != 0]`,
    "good1.iris": 'import "new.iris" as New\nlet main = (wide { w = 2 }) + (size 1).w',
    "bad2.iris": 'edition 2\nimport "old.iris" as Old\nlet main = if less 1 2 then 1 else 0',
    "bad1.iris": 'import "new.iris" as New\nlet main = sum 1 true',
  });
  await using runtime = createRuntime();
  const load = (name, strict) => runtime.loadFile(join(folder.path, name), { strict });
  assertEquals(await (await load("good2.iris", true)).call("main"), [2, 0, 1, 3, "a", true]);
  assertEquals(await (await load("good1.iris", true)).call("main"), 2);
  for (const [name, words] of [["bad2.iris", "edition 1 gives 1 or 0"], ["bad1.iris", "needs a number"]]) {
    await assertFails(async () => (await load(name, false)).call("main"), "TypeError");
    assertStringIncludes(refusals((await (await load(name, false)).check()).findings).join(), words);
  }
});

test("strict refuses a possibly null operand, and loads a program with notes", async () => {
  await using runtime = createRuntime({ edition: 2 });
  await assertFails(() => runtime.load("let f x : Int? -> Int = x + 1", { strict: true }), "TypeError");
  const middle = await runtime.load("let f xs = xs[List.length xs / 2]", { strict: true });
  assertEquals(await middle.call("f", [[1, 2]]), 2);
  const old = await runtime.load("edition 1\nlet f o = o.n / 2 < o.most", { strict: true });
  assertEquals((await old.check()).findings.map(({ code }) => code), ["Edition", "Edition"]);
});

const lines = (count, make, separator = "\n") => Array.from({ length: count }, (_, i) => make(i)).join(separator);

for (
  const [what, source] of Object.entries({
    "1,000 tests for null": `let f o = ${lines(1000, (i) => `o.a${i} != null`, " && ")}`,
    "500 else-ifs on nulls": `let f o = ${lines(500, (i) => `if o.a${i} == null then { a${i} = o } else`)} {}`,
    "a record of 4,000 fields": `let r = { ${lines(4000, (i) => `a${i} = ${i}`, ",")} }\nlet x = r.a7 + 1`,
    "a list of 5,000 records": `let rs = [${lines(5000, (i) => `{ a${i % 500} = ${i} }`, ",")}]`,
    "2,000 updates": `let f r = ${lines(2000, (i) => `let r = { r with a${i} = r } in`)} r`,
    "or-patterns that multiply": `let f x = match x with | [${lines(40, () => "(1 | 2)", ",")}] -> 1 | _ -> 0`,
    "1,000 record arms": `let f x = match x with ${lines(1000, (i) => `| { a = ${i}, b = null } -> 1`)} | _ -> 0`,
    "predicates that double": `let p0 x = x != null\n${lines(100, (i) => `let p${i + 1} x = p${i} x && p${i} x`)}
      let f x : Int? -> Int = if p100 x then 1 else 0`,
    "a predicate that calls itself": "let rec p x = p x\nlet f x = if p x then 1 else 0",
    "folds 30 deep": `let f xs = ${lines(30, (i) => `List.fold {} (\\a${i} x -> { a${i} with n =`)} 1 ${
      "}) [1, 2] ".repeat(30)
    }`,
    "5,000 callbacks of callbacks": `let f p = ${lines(5000, () => "let p = List.map p in")} p [[[]]]`,
    "folds whose steps are folds": `let f p = ${lines(200, () => "let p = fold_until p 0 p in")} p [[1, 2], [3, 4]]`,
    "a type that is its own optional": "type T = T?\nlet f x : T -> T requires true = x ?? x",
  })
) {
  test(`checking edition 2 copes with ${what}`, async () => assertEquals(refusals(await findingsOf(source)), []));
}
