import { join } from "node:path";
import { test } from "node:test";
import { Enumeration } from "../../lib/iris/reflect/evolve/enumerate.ts";
import { Breeding } from "../../lib/iris/reflect/evolve/genetic.ts";
import { Grammar, variable } from "../../lib/iris/reflect/evolve/grammar.ts";
import { Problem } from "../../lib/iris/reflect/evolve/problem.ts";
import { DEFAULT_LIMITS } from "../../lib/sandbox/limits.ts";
import { Meter } from "../../lib/sandbox/meter.ts";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { createRuntime, float } from "../../mod.ts";
import { assert, assertEquals, assertMatch, assertStringIncludes } from "../support/assert.ts";
import { assertFails, ENGINES, runCli, tempFolder } from "../support/harness.ts";

const SOURCE = "let evolve cases = evolve_subprogram cases 10 0";
const limits = { timeMs: Infinity };
const NOISE = [3, 91, 17, 64, 5, 48, 77, 29, 12, 86].map((result, input) => [input * input, result]);

// The last inputs of each are not shown to the evolver.
const TASKS = {
  arithmetic: [(a, b) => a * b + 17, [[2, 3], [5, 1], [-4, 6], [0, 9], [7, 7], [100, 31]]],
  floats: [(c) => c.value * 1.8 + 32, [0, 100, 37.5, -40, 10].map((c) => [float(c)])],
  conditional: [(n) => n >= 20 ? "adult" : "minor", [3, 19, 20, 45, 11, 70, 8, 33].map((n) => [n])],
  predicate: [(a, b) => a < b, [[1, 2], [2, 1], [5, 5], [-3, 9], [8, -2], [6, 7], [40, 41]]],
  fold: [(xs) => xs.reduce((a, b) => a + b, 0), [[[1, 2, 9]], [[]], [[5]], [[7, -2, 4, 4]], [[10, 20, 30, 40, 50]]]],
  map: [(xs) => xs.map((x) => x * x), [[[1, 2, 3]], [[-4, 7]], [[5]], [[9, 11]]]],
  filter: [(xs) => xs.filter((x) => x > 0), [[[1, -2, 3]], [[0, 7, -1]], [[-5, 2, 8]], [[-9, 11, 0, 1]]]],
  strings: [(a, b) => `${b.toUpperCase()}, ${a}`, [["ada", "king"], ["é😀", "x"], ["tim", "lee"], ["grace", "hop"]]],
  tuples: [(a, s) => [s.length, a + 1], [[1, "a"], [5, "abc"], [-7, ""], [20, "hello"], [9, "seventy"]]],
};

for (const [name, [solution, inputs]] of Object.entries(TASKS)) {
  test(`the evolver generalises: ${name}`, async () => {
    await using runtime = createRuntime({ limits });
    const plugin = await runtime.load(SOURCE);
    const program = await plugin.call("evolve", [inputs.slice(0, -1).map((args) => [args, solution(...args)])]);
    assertEquals(await program.run(inputs.at(-1)), solution(...inputs.at(-1)), program.toSource());
  });
}

test("a search gives the same program for the same steps, on both engines, though nothing fits", async () => {
  const outcomes = [];
  for (const engine of ENGINES) {
    await using runtime = createRuntime({ engine, limits });
    const { value, usage } = await (await runtime.load(SOURCE)).run("evolve", [NOISE]);
    outcomes.push([value.hash.slice(0, 12), usage.steps]);
  }
  assertEquals(outcomes[0], outcomes[1]);
});

test("a search stops at each limit, lets the event loop run, and refuses what it cannot use", async () => {
  await using runtime = createRuntime({ limits });
  const plugin = await runtime.load(SOURCE);
  const evolve = (cases, options) => plugin.call("evolve", [cases], options);
  await assertFails(() => evolve(NOISE, { limits: { steps: 50_000 } }), "StepLimit");
  await assertFails(() => evolve(NOISE, { limits: { allocBytes: 50_000 } }), "MemoryLimit");
  await assertFails(() => evolve(NOISE, { limits: { timeMs: 1 } }), "TimeLimit");
  await assertFails(() => evolve(NOISE, { signal: AbortSignal.timeout(1) }), "Aborted");
  await assertFails(() => evolve([1, [2], "x"]), "TypeError", "at least one case");
  await assertFails(() => evolve([[1, { a: 1 }]]), "TypeError", "expected results must be");
  assertEquals(await plugin.callSync("evolve", [["skipped", [1, 2], [2, 3], [7, 8]]]).run([9]), 10);
});

test("breeding reaches a term that enumeration had no budget for", () => {
  const meter = new Meter({ ...DEFAULT_LIMITS, ...limits }, undefined, false);
  const random = new SeededRandom(1);
  const cases = Array.from({ length: 20 }, () => {
    const environment = [0, 0, 0].map(() => random.below(400) - 200);
    return { environment, expected: Math.max(...environment.map(Math.abs)) };
  });
  const variables = [..."abc"].map((name, slot) => variable("int", name, slot));
  const problem = new Problem(new Grammar(meter, 64), variables, "int", cases);
  const enumeration = new Enumeration(problem, 60_000);
  assert(enumeration.run().next().value === undefined, "enumeration found it");
  assert(problem.fits(new Breeding(enumeration, random).run(100).next().value));
});

test("the host can answer in place of the built-in search, with no more power than the guest", async () => {
  const requests = [];
  const replies = ["let helper x = x * 3 let f a b = helper a + b", "let f = print 1", 7, "let f = (", "-- nothing"];
  const evolver = (request) => (requests.push(request), Promise.resolve(replies.shift()));
  await using runtime = createRuntime({ evolver, manifest: { allow: ["Print"] } });
  const plugin = await runtime.load("deny [Print] let main = graph_eval (evolve_subprogram (((1, 2), 5),) 0 9) (2, 1)");
  const again = async () =>
    (await runtime.load("deny [Print] let f = graph_eval (evolve_subprogram ((1, 1),) 1 0) ()")).call("f");
  assertEquals(await plugin.call("main"), 7);
  assertEquals(requests, [{ cases: [{ inputs: [1, 2], expected: 5 }], generations: 100, seed: 9 }]);
  await assertFails(again, "PermissionDenied");
  await assertFails(again, "HostError", "must give IRIS source");
  await assertFails(again, "TypeError", "cannot compile");
  await assertFails(again, "HostError", "defines nothing");
});

test("iris solve prints source, and says when it misses a case", () => {
  using folder = tempFolder({
    "sum.iris": "-- test: (1, 2, 4) -> 7\n-- test: () -> 0\n--test: (5, -9) -> -4\n-- test: (8,) -> 8",
    "arrow.iris": '-- test: ("a->", 1) -> "a->1"\n-- test: ("b", 22) -> "b22"',
    "torn.iris": "-- test: 1 -> 1\n-- test: 2 -> 2\n-- test: 3 -> 3\n-- test: 1 -> 5",
    "bad.iris": "-- test: 1 -> 1\n-- test: f 1 -> 2",
  });
  const solve = (name, ...flags) => runCli(["solve", join(folder.path, name), ...flags]);
  assertEquals(solve("sum.iris", "--name", "total").stdout, "let total xs = fold 0 (+) xs\n");
  assertEquals(solve("arrow.iris").stdout, "let solution s a = str_concat s (int_to_string a)\n");
  const torn = solve("torn.iris", "--generations", "1");
  assertEquals(torn.status, 1);
  assertStringIncludes(torn.stdout, "-- This fits only 3 of 4 cases.");
  assertMatch(torn.stderr, /torn\.iris:[14]: 1 gives/);
  assertMatch(solve("bad.iris").stderr, /only literals[^]*bad\.iris:2/);
});
