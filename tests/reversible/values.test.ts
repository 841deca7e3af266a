import { test } from "node:test";
import { assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { define, GATES, left, load, REVERSE, right } from "./support.ts";

const through = async (type, value) => (await define(`${type} <-> ${type}`)).callSync("f", [value]);

test("values of every type come back as they went in", async () => {
  const values = [
    ["1", null],
    ["nat", 2 ** 31 - 1],
    ["nat + nat", -(2 ** 31)],
    ["bool * int", [true, -1]],
    ["nat + bool", right(false)],
    ["1 + 1 + 1", right(true)],
    ["nat + list nat", right([1, 2])],
    ["list list (bool * nat)", [[], [[true, 1], [false, 2]], []]],
    ["t.(1 + (nat * t))", [1, 2, 3]],
    ["t.(nat + t * t)", right([left(1), right([left(2), left(3)])])],
    ["t.(nat * list t)", [1, [[2, []], [3, [[4, []]]]]]],
    ["1/int", -4],
    ["list ?a", ["text", 1.5, { key: 1 }, undefined]],
  ];
  for (const [type, value] of values) assertEquals(await through(type, value), value);
});

test("other spellings are accepted on the way in", async () => {
  assertEquals(await through("1", undefined), null);
  assertEquals(await through("int", left(0)), -1);
  assertEquals(await through("bool", { tag: "right" }), true);
  assertEquals(await through("int * nat", [-5n, -0]), [-5, 0]);
  assertEquals(await through("list nat", Uint8Array.of(1, 255)), [1, 255]);
});

test("a value of the wrong shape is named with its path", async () => {
  const cases = [
    ["nat", -1, "must be a whole number from 0"],
    ["int", 1.5, "but it is 1.5"],
    ["int", NaN, "but it is NaN"],
    ["bool", 1, "must be true or false"],
    ["1", 0, "must be null"],
    ["nat * nat * nat", [1, 2, 3], "an array of two"],
    [
      "list (1 + nat)",
      [left(), right("7")],
      'at [1].value must be a whole number from 0 to 2147483647, for the type `nat`, but it is "7"',
    ],
    ["1 + nat", { tag: "Right", value: 1 }, '{ tag: "left" or "right", value }'],
    ["list nat", "abc", "must be an array"],
    ["0 + 1", left(), "which has no values"],
    ["x.(x)", 1, "no finite value"],
  ];
  for (const [type, value, message] of cases) await assertFails(() => through(type, value), "TypeError", message);
  await assertFails(() => through("nat", 2 ** 31), "ERRSIZE");
  await assertFails(() => through("int", -(2n ** 80n)), "ERRSIZE");
});

test("a cycle in the argument is refused", async () => {
  const tree = [1, [[2, []]]];
  tree[1][0][1].push([3, [tree]]);
  await assertFails(() => through("t.(nat * list t)", tree), "TypeError", "contains itself");
});

test("data 100,000 deep goes in and out", async () => {
  let value = left(7);
  for (let depth = 0; depth < 100_000; depth++) value = right(value);
  let result = await through("t.(nat + t)", value);
  let depth = 0;
  for (; result.tag === "right"; depth++) result = result.value;
  assertEquals([depth, result], [100_000, left(7)]);
});

test("the entry point is main, or the only function", async () => {
  assertEquals((await (await define("1 <-> 1 * 1", "uniti")).run()).value, [null, null]);
  const gates = await load(`${GATES} main: int <-> int main = inc inc.`);
  assertEquals((await gates.run(undefined, [1], REVERSE)).value, -1);
  await assertFails(async () => (await load(GATES)).run(), "NameError", "name one of not, cnot");
});

test("a call that cannot start says why", async () => {
  const plugin = await load(`${GATES} open: 0 <-> -1 + 1 open = expn.`);
  await assertFails(() => plugin.call("tofoli", [1]), "NameError", "did you mean `toffoli`?");
  await assertFails(() => plugin.call("un_add", [1]), "NameError", "with the option `reverse`");
  await assertFails(() => plugin.call("add", [1, 2]), "TypeError", "takes one argument, not 2");
  await assertFails(() => plugin.call("open", [1]), "TypeError", "negative type");
  await assertFails(() => plugin.call("not", [true], { reverse: "yes" }), "TypeError", "`reverse`");
  await assertFails(() => plugin.call("not", [true], { trace: true }), "TypeError", "`trace`");
  await assertFails(() => plugin.call("not", [true], { channels: 3 }), "TypeError", "`channels`");
});

test("read pops and write pushes, and backwards they put everything back", async () => {
  const plugin = await define("nat <-> bool * nat", "read:0 (* inc, id) write:7 read:0", GATES);
  const channels = { 0: ["kept", true, 41], 7: [1] };
  assertEquals(plugin.callSync("f", [5], { channels }), [true, 5]);
  assertEquals(channels, { 0: ["kept"], 7: [1, 42] });
  assertEquals(plugin.callSync("f", [[true, 5]], { channels, reverse: true }), 5);
  assertEquals(channels, { 0: ["kept", true, 41], 7: [1] });
});

test("a channel gives back what the same call wrote, under any of its numbers", async () => {
  const plugin = await define("list nat * 1 <-> list int * 1", "write:0 read:1");
  const shared = [];
  assertEquals(plugin.callSync("f", [[[1, 2], null]], { channels: { 0: shared, 1: shared } }), [[1, 2], null]);
  assertEquals(shared, []);
});

test("a value whose type nothing decides passes between channels as it is", async () => {
  const channels = { 0: [{ any: "thing" }], 1: [] };
  (await define("1 <-> 1", "read:0 write:1")).callSync("f", [], { channels });
  assertEquals(channels, { 0: [], 1: [{ any: "thing" }] });
});

test("ERRIO: a channel is missing, empty or ill-typed, and the others are left as they were", async () => {
  const plugin = await define("1 <-> nat * 1", "read:0 write:1 read:2");
  const cases = [
    [undefined, "there is no channel 2"],
    [[], "channel 2 is empty"],
    [["x"], "the value from channel 2 must be a whole number"],
    [[2 ** 31], "the value from channel 2 must be a whole number"],
    [Object.freeze([1]), "can be changed"],
  ];
  for (const [last, message] of cases) {
    const channels = { 0: [1], 1: [], 2: last };
    await assertFails(() => plugin.call("f", [], { channels }), "ERRIO", message);
    assertEquals([channels[0], channels[1]], [[1], []]);
  }
  await assertFails(() => plugin.call("f"), "ERRIO", "there is no channel 0");
});

function traceOf(plugin, argument, options = {}) {
  const steps = [];
  const trace = ({ direction, instruction, value }) => steps.push(`${direction} ${instruction} ${value}`);
  plugin.callSync("f", [argument], { ...options, trace });
  return steps;
}

test("a trace gives each step's direction, instruction and value", async () => {
  const plugin = await define("bool * list nat <-> list nat * bool", "(* not, ) swapp", GATES);
  assertEquals(traceOf(plugin, [[1, 2], true], REVERSE), [
    "backward end ([1, 2], true)",
    "backward swapp (true, [1, 2])",
    "backward }* [1, 2]",
    "backward call not true",
    "backward end true",
    "backward swaps false",
    "backward start false",
    "backward *{ (false, [1, 2])",
    "backward start (false, [1, 2])",
  ]);
});

test("a trace shows the turns", async () => {
  const plugin = await define("nat <-> nat", "zeroi (+ expn, ) assrs (+ , swaps) assls (+ coln, ) zeroe");
  const steps = traceOf(plugin, 3);
  assertEquals(steps.filter((step) => /expn|coln/.test(step)), ["forward coln left -3", "backward expn right 3"]);
  assertEquals(steps.at(-1), "forward end 3");
});

test("a trace cuts long values short, and its callback may fail", async () => {
  const plugin = await define("list nat <-> list nat");
  assertEquals(traceOf(plugin, Array(5000).fill(1))[0].length, "forward start ".length + 201);
  const cause = new Error("full");
  const trace = () => {
    throw cause;
  };
  assertEquals((await assertFails(() => plugin.call("f", [[]], { trace }), "HostError")).cause, cause);
});
