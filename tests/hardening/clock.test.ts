// Long work has to see the clock, and long loads have to share the thread. Nothing here is timed: the clock is a
// counter that moves on by a millisecond at each reading.
import { createHash, createHmac } from "node:crypto";
import { test } from "node:test";
import { Scopes } from "../../lib/iris/engine/code/scopes.ts";
import { decodeSource } from "../../lib/sandbox/decode.ts";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { LIFTED, repeated, testOnEngines } from "./support.ts";

function countingClock() {
  const real = performance.now;
  const start = performance.now();
  const clock = { readings: 0, [Symbol.dispose]: () => void (performance.now = real) };
  performance.now = () => start + ++clock.readings;
  return clock;
}

const group = (size) =>
  `let main x = let rec f0 y = y ${repeated(size, (i) => `and f${i + 1} y = f${i} y + x `)} in f9 1`;

testOnEngines("a first call that runs out of time leaves the function whole for the next", async (load) => {
  for (const header of ["", "edition 2\n"]) {
    const plugin = await load(header + group(5000));
    {
      using _clock = countingClock();
      await assertFails(() => plugin.call("main", [1], { limits: { timeMs: 6 } }), "TimeLimit");
    }
    const { value, usage } = await plugin.run("main", [1]);
    assertEquals(value, 10);
    assertEquals(usage.steps, (await plugin.run("main", [1])).usage.steps);
  }
}, ["auto"]);

test("the code of a recursive group is made in linear work", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(group(500));
  const { variable } = Scopes.prototype;
  let made = 0;
  Scopes.prototype.variable = function (place) {
    made++;
    return variable.call(this, place);
  };
  try {
    assertEquals(await plugin.call("main", [2]), 19);
  } finally {
    Scopes.prototype.variable = variable;
  }
  assert(made > 500 && made < 20 * 500, `${made} variables`);
});

test("values that are captured through many levels end in a limit", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(`let main x = ${repeated(10_000, (i) => `let v${i} = x + 1 in `)}
    let f = ${"\\y -> let z = 1 in ".repeat(60)} (${repeated(10_000, (i) => `v${i}`, ", ")}) in 1`);
  await assertFails(() => plugin.call("main", [1]), "MemoryLimit", "capture too many values");
});

const SIZE = 70_000;
const ints = Array.from({ length: SIZE }, (_, index) => index * 48271 % 1000003 - 500000);
const words = ints.map((int) => `k${int}`);
const byUnits = (a, b) => a < b ? -1 : a > b ? 1 : 0;
const upwards = ints.toSorted((a, b) => a - b);
const long = "aß😀\n".repeat(250_000);
const sharesStart = Array.from({ length: 300 }, (_, index) => "😀".repeat(5000) + words[index]);

/** Each is paid for in a few sums. `x` is the input. */
const LONG_WORK = [
  [1, "list_sort x", ints, upwards],
  [1, "map_keys x", Object.fromEntries(words.map((word) => [word, 0])), words.toSorted(byUnits)],
  [1, "list_len (zip x x)", ints, SIZE],
  [1, "time_format 0 x", "%Y-%%".repeat(SIZE), "1970-%".repeat(SIZE)],
  [1, "time_parse x x", "a".repeat(SIZE), 0],
  [1, "str_upper x", long, long.toUpperCase()],
  [1, 'str_contains x (str_concat (str_slice x 0 99) "b")', "a".repeat(SIZE), false],
  [1, "show x", long, JSON.stringify(long)],
  [1, "json_encode x 0", long, JSON.stringify(long)],
  [1, "let _ = compile_source x in 0", repeated(2000, (i) => `let f${i} x = x + ${i}\n`), 0],
  [1, "x < x", new Uint8Array(SIZE), 0],
  [2, "List.sort x", ints, upwards],
  [2, "List.sort x", words, words.toSorted(byUnits)],
  [2, "List.sort x", sharesStart, sharesStart.toSorted(byUnits)],
  [2, "List.sort x", ints.map((int) => int + 0.5), upwards.map((int) => int + 0.5)],
  [2, "List.sum (List.range 0 x)", SIZE, SIZE * (SIZE - 1) / 2],
  [2, "List.max x", ints, upwards.at(-1)],
  [2, "List.length (List.reverse (List.range 0 x))", SIZE, SIZE],
  [2, 'String.length (String.join "" x)', words, words.join("").length],
  [2, "List.length (String.chars x)", long, 1_000_000],
  [2, "Hex.encode (Crypto.sha256 x)", long, createHash("sha256").update(long).digest("hex")],
  [2, "Hex.encode (Crypto.hmac_sha256 x x)", long, createHmac("sha256", long).update(long).digest("hex")],
  [2, "Url.encode x", long, encodeURIComponent(long)],
  [
    2,
    "Json.stringify (List.repeat 40 x)",
    long.slice(0, 250_000),
    JSON.stringify(Array(40).fill(long.slice(0, 250_000))),
  ],
  [2, "List.length (Decimal.allocate 2 (List.repeat x 1) 100d)", 20_000, 20_000],
];

test("work that is paid for in one sum still reads the clock as it goes", async () => {
  using clock = countingClock();
  const marks = [];
  await using runtime = createRuntime({ limits: LIFTED, functions: { mark: () => marks.push(clock.readings) } });
  for (const [edition, expression, input, expected] of LONG_WORK) {
    const plugin = await runtime.load(
      `val mark : Int -> Int
       let main x = let _ = mark 0 in let result = ${expression} in let _ = mark 0 in result`,
      { edition },
    );
    assertEquals(plugin.callSync("main", [input]), expected, expression);
    const [before, after] = marks.splice(0);
    assert(after - before >= 16, `${expression} read the clock ${after - before} times`);
  }
});

test("a search finds what lies across two of its pieces", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load('let find text = str_index_of text "bcd"');
  for (const at of [2 ** 22 - 1, 2 ** 22, 2 ** 22 + 1]) {
    assertEquals(await plugin.call("find", [`${"a".repeat(at)}bcd${"a".repeat(9)}`]), at);
  }
});

test("a line end that lies across two pieces of a source stays one", () => {
  for (const start of ["", " "]) {
    assertEquals(decodeSource("a", start + "\r\n".repeat(70_000)).text, start + "\n".repeat(70_000));
  }
});

/** How often the event loop came round while `work` ran. */
async function turnsDuring(work) {
  // The turn in progress was timed by another clock.
  await new Promise((resolve) => setImmediate(resolve));
  using _clock = countingClock();
  let turns = 0;
  let immediate = setImmediate(function count() {
    turns++;
    immediate = setImmediate(count);
  });
  try {
    await work();
    return turns;
  } finally {
    clearImmediate(immediate);
  }
}

const AGA = "Alan Graphcode Assembler v0.0.1\nhandler for _start with size 8\n";
const SOURCES = {
  "items.iris": (size) => repeated(size, (i) => `let f${i} x = x + ${i} * (x - 1) * (x - 2) * (x - 3)\n`),
  "nets.iv": (size) => `::main { _ } ${repeated(size, (i) => `::n${i} { l${i % 200}(_ _) }\n`)}`,
  "statements.aga": (size) => AGA + repeated(size, (i) => `@0 = addi64(@1, @2) #${i}\n`),
  "functions.rev": (size) => repeated(size, (i) => `f${i}: bool <-> bool f${i} = id.\n`),
};

test("a large load gives the event loop turns, and a small one waits for none", async () => {
  await using runtime = createRuntime();
  for (const [name, source] of Object.entries(SOURCES)) {
    await runtime.load(source(1), { name });
    const turns = await turnsDuring(() => runtime.load(source(4000), { name }));
    assert(turns >= 4, `${name} took ${turns} turns`);
  }
  assertEquals(await turnsDuring(() => runtime.load("let small x = x")), 0);
});

test("hashing and checking a large plugin give the event loop turns", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(SOURCES["items.iris"](1000));
  const hash = await plugin.hash();
  assert(await turnsDuring(async () => assertEquals(await plugin.hash(), hash)) >= 4);
  await plugin.check();
  assert(await turnsDuring(async () => assertEquals((await plugin.check()).ok, true)) >= 4);
});

test("a match of many arms is still checked, within the effort that it is given", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(`type T = ${repeated(5000, (i) => `C${i}`, " | ")}
    let f x = match x with ${repeated(4999, (i) => `| C${i} -> 1 `)} | C7 -> 2`);
  const { findings } = await plugin.check();
  assertEquals(findings.map(({ code }) => code), ["MatchError", "Unreachable"]);
  assert(findings[0].message.includes("`C4999`"), findings[0].message);
});
