// The paths of compiled code that small random nets seldom take.
import { test } from "node:test";
import { BUILT_IN, SEQ } from "../../lib/ivy/extrinsics.ts";
import { float } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { countsOf, load } from "./support.ts";

const outcomeOf = (plugin, net, args) =>
  plugin.run(net, args).then(
    ({ value, usage }) => ({ value, counts: countsOf(usage) }),
    ({ code, message, trace }) => ({ code, message, trace }),
  );

/** Makes the calls in order on one plugin of each engine. Gives the outcomes, which must be the same. */
async function agreedOutcomes(source, calls) {
  const [interpreted, compiled] = [[], []];
  for (const [engine, outcomes] of [["interpreter", interpreted], ["compiler", compiled]]) {
    const plugin = await load(source, { engine });
    for (const [net, ...args] of calls) outcomes.push(await outcomeOf(plugin, net, args));
  }
  assertEquals(compiled, interpreted);
  return compiled;
}

const NATURALS = [0, 1, 33, 2 ** 28 - 1, 2 ** 28, 2 ** 32 - 1];
const FLOATS = [0, -2.5, 2 ** 24, NaN].map(float);

test("each extrinsic gives the same on numbers that are unboxed, and on others that follow them", async () => {
  const pairsOf = (numbers) => numbers.flatMap((a) => numbers.map((b) => [a, b]));
  for (const name of BUILT_IN.slice(0, SEQ + 1)) {
    // A branch makes the operands the leaves of a unit, which is compiled for the types of its first call.
    const nets = ["n", "f"].map((net) => `
      ::${net} { fn(a fn(b fn(?(_ ::${net}::arm x(a x(b r))) r))) }
      ::${net}::arm { x(@${name}(b r) x(b r)) }`);
    const mixed = [[1, FLOATS[1]], [FLOATS[1], 2 ** 32 - 1]];
    await agreedOutcomes(nets.join(""), [
      ...[[2 ** 31, 2 ** 31], ...pairsOf(NATURALS), ...mixed].map((pair) => ["::n", ...pair, 1]),
      ...[...pairsOf(FLOATS), ...mixed].map((pair) => ["::f", ...pair, 1]),
    ]);
  }
});

test("a net that is called with more shapes than it is compiled for still runs", async () => {
  const callers = Array.from({ length: 20 }, (_, index) => `
    ::call${index} { fn(?(_ ::shared x(s${index}(1 2) x(${index} r))) r) }`);
  const calls = callers.map((_, index) => [`::call${index}`, 1]);
  const rounds = Array.from({ length: 20 }, () => calls).flat();
  const outcomes = await agreedOutcomes(`::shared { x(_ x(@add(1 r) r)) }${callers.join("")}`, rounds);
  assertEquals(outcomes.slice(-20).map(({ value }) => value), callers.map((_, index) => index + 1));
});

test("calls of several plugins can wait at once, with heaps that move out of the way or are too large to", async () => {
  const source = `
    ::sum { fn(dup(more n) r) more = ?(fn(@wait(0 r0) r0) ::sum::step fn(n r)) }
    ::sum::step { fn(dup(@sub(1 less) n) r) ::sum = fn(less @add(n r)) }`;
  const options = { engine: "compiler", functions: { wait: () => Promise.resolve(7) } };
  // The same nets under other numbers.
  const plugins = [await load(source, options), await load(`::other { 0 }${source}`, options)];
  for (const sizes of [[3, 2000, 5, 8, 900, 0, 13, 3000, 21], [80_000, 80_001, 80_002, 80_003, 80_004, 5]]) {
    const sums = await Promise.all(sizes.map((size, index) => plugins[index % 2].call("::sum", [size])));
    assertEquals(sums, sizes.map((size) => 7 + size * (size + 1) / 2));
  }
});

test("a host function may call the plugin that is running it", async () => {
  const source = `
    ::sum { fn(dup(more n) r) more = ?(fn(_ 0) ::sum::step fn(n r)) }
    ::sum::step { fn(dup(@sub(1 @again(0 @add(n r))) n) r) }`;
  const functions = { again: (n) => plugin.callSync("::sum", [n]) };
  const plugin = await load(source, { engine: "compiler", functions });
  assertEquals([5, 6, 3].map((n) => plugin.callSync("::sum", [n])), [15, 21, 6]);
});
