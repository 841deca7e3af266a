// Generated programs are long but not deep. No stage may use the host's stack for them, or take quadratic time.
import { assertEquals } from "../support/assert.ts";
import { repeated, testOnEngines } from "./support.ts";

const triangle = (count) => count * (count - 1) / 2;

/** Each defines `f`, and gives the result of `f 1`. The parameter keeps the work from being done at load. */
const PROGRAMS = {
  "5,000 chained lets": [
    `let f x0 = ${repeated(5000, (i) => `let x${i + 1} = x${i} + 1 in\n`)} x5000`,
    5001,
  ],
  "5,000 lets, all used at the end": [
    `let f x = ${repeated(5000, (i) => `let y${i} = x * ${i} in\n`)} ${repeated(5000, (i) => `y${i}`, " + ")}`,
    triangle(5000),
  ],
  "5,000 lets that a lambda captures": [
    `let f x = ${repeated(5000, (i) => `let y${i} = x * ${i} in\n`)}
     fold 0 (\\sum _ -> sum + ${repeated(5000, (i) => `y${i}`, " + ")}) 2`,
    2 * triangle(5000),
  ],
  "5,000 lets that are never used": [`let f x = ${repeated(5000, (i) => `let _ = x + ${i} in\n`)} x`, 1],
  "5,000 lets that take a pair apart": [
    `let f a = let b = 0 in ${repeated(5000, () => "let (a, b) = (a + 1, b + a) in\n")} b`,
    triangle(5001),
  ],
  "2,000 local functions": [
    `let f x = let g0 y = y + x in ${repeated(2000, (i) => `let g${i + 1} y = 1 + g${i} y in\n`)} g2000 0`,
    2001,
  ],
  "2,000 local recursive functions": [
    `let f x = ${repeated(2000, () => "let rec go n = if n == 0 then x else go (n - 1) in let x = go 1 + 1 in\n")} x`,
    2001,
  ],
  "a sum of 20,000 terms": [`let f x = ${repeated(20_000, () => "x", " + ")}`, 20_000],
  "a sum of 20,000 products": [`let f x = ${repeated(20_000, (i) => `x * ${i}`, " + ")}`, triangle(20_000)],
  "10,000 conditions joined by &&": [`let f x = ${repeated(10_000, (i) => `x != ${i + 2}`, " && ")}`, 1],
  "10,000 conditions joined by ||": [`let f x = ${repeated(10_000, (i) => `x == ${10_000 - i}`, " || ")}`, 1],
  "a pipeline of 10,000 stages": [`let next n = n + 1 let f x = x ${repeated(10_000, () => " |> next\n")}`, 10_001],
  "an else-if chain of 2,000 arms": [
    `let f x = ${repeated(2000, (i) => `if x == ${2000 - i} then ${i} else\n`)} -1`,
    1999,
  ],
  "a match of 5,000 arms": [`let f x = match x with ${repeated(5000, (i) => `| ${5000 - i} -> ${i}\n`)}`, 4999],
  "a sum type of 2,000 constructors": [
    `type T = ${repeated(2000, (i) => `C${i}(Int)`, " | ")}
     let f x = match C1999 x with ${repeated(2000, (i) => `| C${i} n -> n + ${i}\n`)}`,
    2000,
  ],
  "a struct of 2,000 fields": [
    `type T = { ${repeated(2000, (i) => `f${i}: Int`, ", ")} }
     let f x = let t = { ${repeated(2000, (i) => `f${i} = x + ${i}`, ", ")} } in t.f1999`,
    2000,
  ],
  "a tuple of 100,000 literals": [`let f x = fold x (+) (${repeated(100_000, (i) => i, ", ")})`, triangle(100_000) + 1],
  "a tuple of 100,000 variables": [`let f x = fold 0 (+) (${repeated(100_000, () => "x", ", ")})`, 100_000],
  "a table of 20,000 rows": [
    `let rows = (${repeated(20_000, (i) => `("k${i}", ${i}, ${i}.5)`, ",\n")}) let f x = (list_nth rows (20000 - x)).1`,
    19_999,
  ],
  "a tuple pattern of 2,000 names": [
    `let f x = let (${repeated(2000, (i) => `y${i}`, ", ")}) = list_range x 2001 in y1999`,
    2000,
  ],
  "1,000 functions that each call the last": [
    `let g0 x = x ${repeated(1000, (i) => `let g${i + 1} x = 1 + g${i} x\n`)} let f x = g1000 x`,
    1001,
  ],
  "3,000 constants that each use the last": [
    `let c0 = 0 ${repeated(3000, (i) => `let c${i + 1} = c${i} + 1\n`)} let f x = c3000 + x`,
    3001,
  ],
  "2,000 functions in one recursive group": [
    `let rec ${repeated(2000, (i) => `g${i} n = if n == 0 then ${i} else g${(i + 1) % 2000} (n - 1)\n`, " and ")}
     let f x = g0 (3000 + x)`,
    1001,
  ],
  "a string of a million characters": [`let f x = x + str_len "${"ab\\n".repeat(333_333)}"`, 1_000_000],
  "100,000 lines of comment": [`${"-- note\n".repeat(100_000)} let f x = x`, 1],
};

for (const [title, [source, result]] of Object.entries(PROGRAMS)) {
  testOnEngines(title, async (load) => {
    const plugin = await load(source);
    assertEquals(plugin.requires, []);
    assertEquals(await plugin.call("f", [1]), result);
    assertEquals(plugin.callSync("f", [1]), result);
  });
}

testOnEngines("the checker takes every long program", async (load) => {
  for (const [title, [source]] of Object.entries(PROGRAMS)) {
    const { findings } = await (await load(source)).check();
    assertEquals(findings.filter(({ severity }) => severity === "error"), [], title);
  }
}, ["interpreter"]);
