import { test } from "node:test";
import { execute } from "../../lib/reversible/execution.ts";
import { loadProgram } from "../../lib/reversible/assembler.ts";
import { encodeC, encodeI, encodeS, Op } from "../../lib/reversible/words.ts";
import { Call } from "../../lib/sandbox/call.ts";
import { DEFAULT_LIMITS } from "../../lib/sandbox/limits.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { define, GATES, left, load, REVERSE, right } from "./support.ts";

const MAX = 2 ** 31 - 1;

function assertBothWays(plugin, name, input, output) {
  assertEquals(plugin.callSync(name, [input]), output);
  assertEquals(plugin.callSync(name, [output], REVERSE), input);
}

const ROWS = [
  ["not", false, true],
  ["cnot", [false, true], [false, true]],
  ["cnot", [true, true], [true, false]],
  ["toffoli", [true, [false, false]], [true, [false, false]]],
  ["toffoli", [true, [true, false]], [true, [true, true]]],
  ["fredkin", [false, [4, 9]], [false, [4, 9]]],
  ["fredkin", [true, [4, 9]], [true, [9, 4]]],
  ["inc", -1, 0],
  ["inc", MAX - 1, MAX],
  ["inc", -MAX - 1, -MAX],
  ["add", [0, 7], [0, 7]],
  ["add", [3, 4], [3, 7]],
  ["add", [5, -2], [5, 3]],
  ["add", [3, -2], [3, 1]],
  ["succ", 41, 42],
  ["leak", false, false],
];

for (const [name, input, output] of ROWS) {
  test(`${name} takes ${JSON.stringify(input)} to ${JSON.stringify(output)} and back`, async () => {
    assertBothWays(await load(GATES), name, input, output);
  });
}

test("ERRSIZE: a nat overflows, in either direction", async () => {
  const plugin = await load(GATES);
  await assertFails(() => plugin.call("inc", [MAX]), "ERRSIZE", "2147483647");
  await assertFails(() => plugin.call("inc", [-MAX - 1], REVERSE), "ERRSIZE");
});

test("ERRFRAC: a borrowed value comes back changed", async () => {
  const plugin = await load(GATES);
  await assertFails(() => plugin.call("succ", [0], REVERSE), "ERRFRAC", "(1/true, false)");
  await assertFails(() => plugin.call("leak", [true]), "ERRFRAC", "both must be false");
  await assertFails(() => plugin.call("leak", [true], REVERSE), "ERRFRAC");
  assertEquals(await plugin.call("succ", [1], REVERSE), 0);
});

test("ERRFRAC: the fraction is compared as well as the value", async () => {
  const plugin = await define("1/nat * nat <-> 1", "colf:3");
  assertBothWays(plugin, "f", [3, 3], null);
  for (const pair of [[4, 4], [3, 4], [4, 3]]) await assertFails(() => plugin.call("f", [pair]), "ERRFRAC");
});

test("an error's trace has the instruction and every call above it", async () => {
  const plugin = await load("f: 1 + nat <-> nat\nf = id g.\ng: 1 + nat <-> nat\ng =\n  fold.");
  const error = await assertFails(() => plugin.call("f", [right(MAX)]), "ERRSIZE");
  assertEquals(error.trace, [
    { function: "g", file: "test.rev", line: 5, column: 3 },
    { function: "f", file: "test.rev", line: 2, column: 8 },
  ]);
  assertEquals(error.sourceLine, "  fold.");
});

/** Runs words that the checker would never let through, as the body of a function from bool to bool. */
function runWords(words, argument, options = {}) {
  const program = loadProgram("test.rev", `f: bool <-> bool f = ${"id ".repeat(words.length)}.`);
  program.code.set(words, 1);
  return execute(
    new Call(undefined, DEFAULT_LIMITS, undefined, false),
    program,
    program.routines[0],
    argument,
    options,
  );
}

test("ERRZERO: a value reaches a place of type 0", async () => {
  await assertFails(() => runWords([Op.ZEROE], false), "ERRZERO");
  await assertFails(() => runWords([encodeI(Op.EXPN, 1)], true), "ERRZERO");
  await assertFails(() => runWords([encodeI(Op.COLN, 1)], true, REVERSE), "ERRZERO");
});

test("ERRCXT: a context is left that was not entered", async () => {
  await assertFails(() => runWords([encodeC(Op.SUME, 1, 0, 0)], true), "ERRCXT");
  await assertFails(() => runWords([encodeI(Op.PRODE, 1)], true), "ERRCXT");
  await assertFails(() => runWords([encodeC(Op.SUMS, 1, 0, 0)], true), "ERRCXT");
  await assertFails(() => runWords([encodeI(Op.COLN, 1)], true), "ERRCXT");
});

test("the second codes of id, swaps and swapp run too", () => {
  const words = [Op.ID_INVERSE, Op.UNITI, Op.SWAPP_INVERSE, Op.SWAPP, Op.UNITE, encodeS(Op.SWAPS_INVERSE, 1, 1)];
  assertEquals(runWords(words, true), false);
  assertEquals(runWords(words, false, REVERSE), true);
});

test("swaps and assrs move every variant of a wide sum", async () => {
  const five = "(1 + (nat + 1)) + (1 + nat)";
  const swapped = await define(`${five} <-> (1 + nat) + (1 + (nat + 1))`, "swaps");
  const regrouped = await define(`${five} <-> 1 + (nat + 1) + (1 + nat)`, "assrs");
  for (const inner of [left(), right(left(7)), right(right())]) assertBothWays(swapped, "f", left(inner), right(inner));
  for (const inner of [left(), right(7)]) assertBothWays(swapped, "f", right(inner), left(inner));
  assertBothWays(regrouped, "f", left(right(right())), right(left(right())));
});

test("a trace loops until its step gives a right value", async () => {
  const plugin = await load(`
    step: bool + nat * 1 <-> bool + 1 * nat
    step = (+ swaps, swapp).
    once: ?b <-> ?b
    once = zeroi (+ expn:?a, id) assrs (+ id, swaps) assls (+ coln:?a, id) zeroe.
    never: nat * 1 <-> 1 * nat
    never = zeroi (+ expn:?a, id) assrs (+ id, step) assls (+ coln:?a, id) zeroe.
  `);
  assertBothWays(plugin, "once", "any value", "any value");
  assertBothWays(plugin, "never", [5, null], [null, 5]);
});

test("a fraction with no operand is of unit", async () => {
  const plugin = await define("1 * 1 <-> (1 * 1) * 1", "*{ UNITI; *{ ID * EXPF; COLF }*; * ID }*");
  assertBothWays(plugin, "f", [null, null], [[null, null], null]);
});

test("constants of every shape are built and cancelled", async () => {
  const constants = [
    ["int", "left 2", -3],
    ["nat", "fold right fold right 5", 7],
    ["bool * 1/nat", "(true, 1/ 1)", [true, 1]],
    ["list nat", "fold right (8, fold right (9, fold left ()))", [8, 9]],
    ["(1 + 1 + 1) + 1 + nat", "right right (4)", right(right(4))],
  ];
  for (const [type, text, value] of constants) {
    assertBothWays(await define(`1 <-> 1/(${type}) * (${type})`, `expf:${text}`), "f", null, [value, value]);
  }
  assertBothWays(await define("1 <-> 1", "expf:-right 1 colf:-right 1"), "f", null, null);
});

test("a function may call itself, and be uncalled from inside an uncall", async () => {
  const plugin = await load(`${GATES}
    each: list int <-> list int
    each = ufold:list int (+ id, (* inc, uncall each)) fold:list int.
  `);
  assertBothWays(plugin, "each", [0, 0, 0, 0], [1, -1, 1, -1]);
});

test("a value that turns inside a product goes back through the other half", async () => {
  const plugin = await load(`${GATES}
    f: 0 * int + bool * int <-> 0 * int + bool * int
    f = (+ (* expn, inc) dist, id) assrs (+ id, swaps) assls (+ fact swapp (* inc inc inc, coln) swapp, id).
  `);
  const values = [];
  const trace = ({ instruction, value }) => instruction === "call inc" && values.push(value);
  assertEquals(plugin.callSync("f", [right([true, 5])], { trace }), right([true, 5]));
  assertEquals(values, [5, 6, 7, 8, 7, 6, 5, 4].map((n) => `right ${n}`));
});
