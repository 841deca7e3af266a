// In these texts, ‸ marks the cursor.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { edited } from "../../lib/iris/tools/editor/document.ts";
import { analyse } from "../../lib/runtime/editing.ts";
import { createRuntime, IrisError } from "../../mod.ts";
import { assert, assertEquals, assertMatch, assertRejects } from "../support/assert.ts";
import { ROOT, tempFolder } from "../support/harness.ts";

async function open(marked, options = {}) {
  const text = marked.replace("‸", "");
  return { text, offset: marked.indexOf("‸"), analysis: await analyse(text, { edition: 2, ...options }) };
}

const lineOf = (text, offset) => text.slice(0, offset).split("\n").length;

async function faults(marked, options?) {
  const { text, analysis } = await open(marked, options);
  return analysis.diagnostics.map(({ code, start }) => `${lineOf(text, start)} ${code}`);
}

async function labels(marked, options?) {
  const { analysis, offset } = await open(marked, options);
  return (await analysis.complete(offset)).items.map(({ label }) => label);
}

async function renamed(marked, name, options?) {
  const { text, analysis, offset } = await open(marked, options);
  return edited(text, await analysis.rename(offset, name));
}

test("each syntax error is told once, and hides nothing in other declarations", async () => {
  for (
    const [text, expected] of [
      ["let a = 1 +\nlet b = (2\nlet c = nope\nlet d = a + b", ["1 SyntaxError", "2 SyntaxError", "3 NameError"]],
      ['let a = "open\nlet b = "shut"\nlet c = 1 ; 2\nlet d = b', ["1 SyntaxError", "3 SyntaxError"]],
      ['let a = "two\nlines"\nlet b = "open', ["3 SyntaxError"]],
      ["let f r = r.\nlet g = f 1", ["1 SyntaxError"]],
      ["let f x =\n  let a = x + in\n  let b = a * 2 in\n  let c = (b in\n  c", ["2 SyntaxError", "4 SyntaxError"]],
      ["let f x =\nlet a = x + in\nlet b = a in\nb\nlet g = f 1", ["2 SyntaxError"]],
      ["let f x =\n  let a = x in\nlet g = 2\nlet h = g", ["2 SyntaxError"]],
      ["} junk\ntype T = |\nlet a = 1)\nlet b = a", ["1 SyntaxError", "2 SyntaxError", "3 SyntaxError"]],
      ["edition 3\nlet a = [1]", ["1 SyntaxError"]],
      ['allow [Prnt, Nope]\nimport "none.iris" as N\nlet a = 1 + ""', [
        "1 TypeError",
        "1 TypeError",
        "2 NameError",
        "3 TypeError",
      ]],
      ["", []],
    ]
  ) assertEquals(await faults(text), expected, text);
});

test("offsets are those of the text as it is held", async () => {
  const { text, analysis, offset } = await open('\uFEFF#!/bin/iris\r\nlet a = "😀"\rlet b = ["😀", ‸a, nope]\r\n');
  assertEquals(analysis.diagnostics.map(({ start, end }) => text.slice(start, end)), ["nope"]);
  assertEquals(await analysis.hover(offset), { start: offset, end: offset + 1, signature: "a : String", doc: "" });
  assertEquals(analysis.definition(offset).start, text.indexOf("a ="));
});

test("every suggestion has a fix that mends the text", async () => {
  for (
    const [text, edition = 2] of [
      ["let total = 1\nlet a = totl"],
      ["let f xs = List.lenght xs"],
      ["let r = { price = 1 }\nlet a = r.prise"],
      ['let r = { price = 1 }\nlet a = r["prise"]'],
      ["let f r = r.prise\nlet a = f { price = 1 }"],
      ["type T = Basic | Golden\nlet f t = match t with | Basic -> 0 | Goldn -> 1"],
      ["let f x : Strng -> String = x"],
      ["let f x : Strng -> String = x", 1],
      ["type P = { price: Int }\nlet p : P = { prise = 1 }", 1],
      ["let f items [cost: Linear(itms)] = 1", 1],
      ["let f items [cost: Liner(items)] = 1", 1],
      ["allow [Prnt]"],
      ["allow [file_read_all]"],
      ['allow [EnvGet " HOME"]'],
      ['import "stdlib/optoin.iris" as O', 1],
      ["allow [Print]\r\nlet a = is_some None", 1],
    ]
  ) {
    const [{ fix, otherFix, message }] = (await analyse(text, { edition })).diagnostics;
    assert(fix, `${text}: ${message}`);
    const after = await analyse(edited(text, [otherFix ?? fix]), { edition });
    assertEquals(after.diagnostics.filter(({ severity }) => severity !== "note"), [], text);
  }
});

test("hover gives types and documentation, also beside a syntax error", async () => {
  for (
    const [text, signature, doc = /^$/] of [
      ["-- Twice.\n-- Really.\nlet ‸f x : Int -> Int = x *", "f : Int -> Int", /^Twice.\nReally.$/],
      ["-- Twice.\nlet f ‸x : Int -> Int = (x", "x : Int"],
      ["let a = [{ n = 1 }] |> List.map (\\‸row -> row.n)", "row : { n: Int }"],
      ['let r = { a = { b = "" } }\nlet c = r.‸a.b', "a : { b: String }"],
      ["let a = String.‸trim", "String.trim : String -> String", /gives/],
      ["type T<a> = A | B(a, Int)\nlet a = ‸B", "B : (a, Int) -> T<a>"],
      ["-- A point.\ntype P = { x: Int }\nval f : ‸P -> Int", "type P = { x: Int }", /A point/],
      ["val rate : Int -> Int\nlet a = ‸rate 1", "rate : Int -> Int"],
      ["allow [‸FileRead]", "FileRead", /pattern/],
    ]
  ) {
    const { analysis, offset } = await open(text);
    const hover = await analysis.hover(offset);
    assertEquals(hover?.signature, signature, text);
    assertMatch(hover.doc, doc);
  }
});

test("completion offers what can stand at the cursor", async () => {
  for (
    const [text, first, edition = 2] of [
      ["let top = 1\nlet f a =\n  let b = (let gone = 1 in gone) in\n  ‸\nlet later = 2", ["b", "a", "f", "top"]],
      ["let f input = if in‸", ["input"]],
      ["let f x = match x with | Some inner -> g (‸", ["inner", "x"]],
      ['let f who = "hi ${‸}"', ["who"]],
      ["type O = { id: Int, buyer: { name: String } }\nlet f o : O -> Int = o.‸\nlet g = 1", ["id", "buyer"]],
      ["type O = { buyer: { name: String }? }\nlet f o : O -> Int = o.buyer?.‸", ["name"]],
      ["let a = [{ qty = 1 }] |> List.map (\\row -> row.‸", ["qty"]],
      ["let rows = [{ qty = 1 }]\nlet a = rows[0].q‸", ["qty"]],
      ["let r = { qty = 1 }\nlet a = { r with ‸ }", ["qty"]],
      ["let f input = input.price * input.‸", ["price"]],
      ["type P = { x: Int, y: Int }\nlet f p = p.‸", ["x", "y"], 1],
      ['import "stdlib/option.iris" as O\nlet a = O.‸', ["Some", "None", "is_some"], 1],
      ["type T = A | B\nlet f t = match t with\n  | ‸", ["A", "B", "Some"]],
      ["type Mine = Int\nlet f x : ‸", ["Mine"]],
      ["allow [Log, ‸\nlet a = 1", ["Print", "Log"]],
      ["‸", ["let", "type"]],
    ]
  ) assertEquals((await labels(text, { edition })).slice(0, first.length), first, text);
  assert((await labels("let a = Regex.‸")).includes("split"));
  assert((await labels('import "std‸')).includes("stdlib/option.iris"));
  for (const text of ["let a = 1 -- ‸", 'let a = "x‸"', 'let a = "x ‸', "let a = 1‸", "let ‸"]) {
    assertEquals(await labels(text), [], text);
  }
});

test("signature help follows the argument that is being written", async () => {
  const add = "let add a b : Int -> (Int -> Int) -> Int = b a\nlet x = ";
  for (
    const [call, active] of [["add ‸", "Int"], ["add 1‸", "Int"], ["add (1 + ‸", "Int"], ["add (1) ‸", "(Int -> Int)"]]
  ) {
    const { analysis, offset } = await open(add + call);
    const help = await analysis.signature(offset);
    const { start, end } = help.parameters[help.active];
    assertEquals(help.signature.slice(start, end), active, call);
  }
});

test("a rename changes the uses of one thing, and nothing else", async () => {
  for (
    const [text, name, expected] of [
      ["let f ‸x = (\\x -> x) x", "y", "let f y = (\\x -> x) y"],
      ['let f { ‸a } = { a, s = "${a}" }', "b", 'let f { a = b } = { a = b, s = "${b}" }'],
      ["let f v = match v with | [a] | [_, ‸a] -> a", "b", "let f v = match v with | [b] | [_, b] -> b"],
      ["let f ‸n [cost: Linear(n)] = n", "m", "let f m [cost: Linear(m)] = m"],
      ["let ‸f n ensures result > 0 = n", "g", "let g n ensures result > 0 = n"],
      ["type T = ‸A | B\nlet f t = match t with | A -> A", "C", "type T = C | B\nlet f t = match t with | C -> C"],
      ["type T = Int\nval f : List<‸T> -> T", "U", "type U = Int\nval f : List<U> -> U"],
      [
        'import "stdlib/option.iris" as O\nlet a : O.Option<Int> = ‸O.None',
        "P",
        'import "stdlib/option.iris" as P\nlet a : P.Option<Int> = P.None',
      ],
      ["let ‸a = 1\nlet b = (a +", "c", "let c = 1\nlet b = (c +"],
    ]
  ) assertEquals(await renamed(text, name), expected);
});

test("a rename that is no name, or that would change a meaning, is refused", async () => {
  for (
    const [text, name, why, edition = 2] of [
      ["let f ‸x y = \\z -> x", "z", "would change"],
      ["let a = 1\nlet f ‸x = x + a", "a", "would change"],
      ["let f ‸x = show x", "show", "would change"],
      ["let f ‸x y = 1", "y", "would change"],
      ["let f ‸x ensures x > 0 = x", "result", "would change"],
      ['import "stdlib/option.iris" as ‸O\nlet a = List.length []', "List", "would change"],
      ["type ‸A = { x: Int, y: Int }\ntype B = { y: Int, z: Int }\nlet f p = p.y", "C", "would change", 1],
      ["let ‸a = 1\nlet b = 2", "b", "already defined"],
      ["let ‸a = 1", "a b", "not a name"],
      ["let ‸a = 1", "match", "keyword"],
      ["let f ‸x = x", "X", "small letter"],
      ["let a = List.‸map", "b", "not defined in a file of yours"],
      ["val ‸rate : Int", "b", "host's name"],
      ["let f r = r.‸a", "b", "only a variable"],
      ["let ‸a = 1\n) a", "b", "does not parse"],
    ]
  ) await assertRejects(() => renamed(text, name, { edition }), IrisError, why);
});

test("imports are followed through faults, unsaved files and other languages, but not out of the folder", async () => {
  using folder = tempFolder({
    "secret.iris": "let secret = 1",
    "p/broken.iris": "let good = 1\nlet bad = (",
    "p/circle.iris": 'import "main.iris" as M',
    "p/user.iris": 'import "main.iris" as M\nlet f taken = taken + shared',
    "p/net.iv": "::same { fn(x x) }",
  });
  const path = (name) => join(folder.path, "p", name);
  const options = { path: path("main.iris"), open: new Map([[path("new.iris"), "let fresh = 1"]]) };
  assertEquals(await faults('import "new.iris" as N\nimport "net.iv" as I\nlet a = N.fresh', options), []);
  assertEquals(await faults('import "broken.iris" as B\nlet a = B.good', options), ["1 SyntaxError"]);
  assertEquals(await labels('import "broken.iris" as B\nlet a = B.‸', options), ["good", "bad"]);
  assertEquals(await faults('import "../secret.iris" as S', options), ["1 PermissionDenied"]);
  assert(!(await labels('import "../‸', options)).includes("../secret.iris"));
  options.open.set(options.path, "");
  assertEquals(await faults('import "circle.iris" as C', options), ["1 NameError"]);
  const { analysis } = await open("let shared = 1", options);
  assertEquals((await analysis.rename(4, "free", [path("user.iris")])).length, 2);
  await assertRejects(() => analysis.rename(4, "taken", [path("user.iris")]), IrisError, "user.iris");
});

test("damaged programs get answers, and an error whenever a load refuses them", { timeout: 60_000 }, async () => {
  const folder = join(ROOT, "bench/workloads");
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".iris")).sort();
  const scraps = [
    "",
    "",
    "(",
    ")",
    '"',
    "${",
    ".",
    "let ",
    " in ",
    "|",
    "\\",
    "{",
    "]",
    ":",
    "😀",
    "\r\n",
    "match ",
    "type ",
  ];
  let seed = 1;
  const below = (limit) => (seed = seed * 48271 % 2147483647) % limit;
  await using runtime = createRuntime({ engine: "interpreter" });
  for (let round = 0; round < 120; round++) {
    const whole = readFileSync(join(folder, names[round % names.length]), "utf8");
    const start = below(whole.length);
    const text = edited(whole, [{ start, end: start + below(12), text: scraps[below(scraps.length)] }]);
    const analysis = await analyse(text);
    const isRefused = await runtime.load(text).then(() => false, () => true);
    const errors = analysis.diagnostics.filter(({ severity }) => severity === "error");
    assert(isRefused ? errors.length > 0 : errors.every(({ code }) => code !== "SyntaxError"), text);
    assert(analysis.diagnostics.every(({ start, end }) => start <= end && end <= text.length), text);
    await Promise.all([analysis.hover(start), analysis.complete(start), analysis.signature(start), analysis.outline()]);
  }
});
