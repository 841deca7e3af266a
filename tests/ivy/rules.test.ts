import { test } from "node:test";
import { float } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { ARITHMETIC, compute, Fault } from "./model.ts";
import { onEachEngine, runMain } from "./support.ts";

const GLOBALS = "::one { 1 } ::pair { tup(1 2) } ::far { ::pair } ::forever { x ::forever = 0  x = _ }";

/** Pairs, and what they cost beyond the start: expanding `::main` and erasing the IO value. */
const COSTS = [
  ["1 = 2", { erase: 1 }],
  ["::forever = ::forever", { erase: 1 }],
  ["::forever = _", { erase: 1 }],
  ["::one = 1", { expand: 1, erase: 1 }],
  ["::pair = tup(_ _)", { expand: 1, annihilate: 1, erase: 2 }],
  ["::far = tup(_ _)", { expand: 2, annihilate: 1, erase: 2 }],
  ["::pair = dup(_ _)", { copy: 1, erase: 2 }],
  ["+1.5 = dup(x x)", { copy: 1, erase: 1 }],
  ["_ = ?(1 2 3)", { copy: 2, erase: 3 }],
  ["a(x x) = a(y y)", { annihilate: 1 }],
  ["@add(x x) = @add(y y)", { annihilate: 1 }],
  ["@add(x x) = @add$(y y)", { commute: 1, annihilate: 2 }],
  ["a(x x) = b(y y)", { commute: 1, annihilate: 2 }],
  ["1 = @add(2 _)", { call: 1, erase: 1 }],
  ["1 = @add(::one _)", { expand: 1, call: 1, erase: 1 }],
  ["1 = @div(_ 0)", { copy: 1, erase: 2 }],
  ["0 = ?(1 ::forever _)", { branch: 1, annihilate: 1, erase: 2 }],
  ["4294967295 = ?(::forever 1 _)", { branch: 1, annihilate: 1, erase: 2 }],
  ["x = y  y = x", {}],
  ["x = a(x _)", {}],
];

for (const [pairs, cost] of COSTS) {
  test(`${pairs} costs ${JSON.stringify(cost)}`, async () => {
    const { counts, steps } = await runMain(`::main { _ ${pairs} } ${GLOBALS}`);
    assertEquals(counts, { ...cost, expand: 1 + (cost.expand ?? 0), erase: 1 + (cost.erase ?? 0) });
    assertEquals(steps, Object.values(cost).reduce((a, b) => a + b, 2));
  });
}

const BINARY = ARITHMETIC.map((name) =>
  `::${name} { fn(@${name}(b r) fn(b r)) } ::${name}::swapped { fn(a fn(@${name}$(a r) r)) }`
).join("\n");

test("arithmetic at the edges", () =>
  onEachEngine(BINARY, (plugin) => {
    const rows = [
      ["sub", 0, 1, 2 ** 32 - 1],
      ["div", 2 ** 32 - 1, 2, 2 ** 31 - 1],
      ["div", float(1), 0, Infinity],
      ["rem", -7, 2, 1],
      ["rem", -7, -2, 1],
      ["eq", 16777217, float(16777216), 1],
      ["eq", float(-0), float(0), 1],
      ["le", NaN, NaN, 0],
      ["ne", NaN, NaN, 1],
      ["n32_shl", 1, 33, 2],
      ["n32_rotr", 1, 1, 2 ** 31],
      ["n32_mul_high", 2 ** 32 - 1, 2 ** 32 - 1, 2 ** 32 - 2],
    ];
    for (const [name, a, b, result] of rows) assertEquals(plugin.callSync(`::${name}`, [a, b]), result, name);
  }));

test("every operation on every pair of edge values matches the model", () =>
  onEachEngine(BINARY, async (plugin) => {
    const values = [
      ...[0, 1, 3, 32, 2 ** 14, 2 ** 27, 2 ** 28 - 1, 2 ** 28, 2 ** 31, 2 ** 32 - 1]
        .map((value) => ({ kind: "natural", value })),
      ...[-0, 0.1, -7, 3e38, NaN].map((value) => ({ kind: "float", value })),
    ];
    const pairs = values.flatMap((a) => values.map((b) => [a, b]));
    for (const name of ARITHMETIC) {
      for (const pair of pairs) {
        const args = pair.map(({ kind, value }) => kind === "float" ? float(value) : value);
        for (const net of [`::${name}`, `::${name}::swapped`]) {
          try {
            const { value } = compute(name, ...pair);
            assertEquals(plugin.callSync(net, args), value, `${net} of ${JSON.stringify(pair)}`);
          } catch (thrown) {
            if (!(thrown instanceof Fault)) throw thrown;
            await assertFails(() => plugin.callSync(net, args), thrown.message);
          }
        }
      }
    }
  }));

const FAULTS = [
  ["_ 1 = §@div(0 _)", "DivisionByZero", "@div divided an N32 by zero"],
  ["_ 0 = §@rem$(1 _)", "DivisionByZero", "@rem"],
  ["_ +1 = §?(_ _ _)", "TypeError", "got an F32"],
  ["§?(_ _ _)", "TypeError", "got IO"],
  ["§@add(1 _)", "TypeError", "takes two numbers, but got IO and N32"],
  ["_ 1 = §@n32_and(+1 _)", "TypeError", "takes two N32s, but got N32 and F32"],
  ["_ 1 = §@io_print_byte(1 _)", "TypeError", "takes IO and an N32"],
  ["§@io_print_char(0xd800 _)", "TypeError", "not a Unicode scalar"],
  ["§@io_print_char(0x110000 _)", "TypeError", "not a Unicode scalar"],
];

for (const [marked, code, message] of FAULTS) {
  test(`${code} at the mark in ${marked}`, () =>
    onEachEngine(`::main {\n${marked.replace("§", "")} }`, async (plugin) => {
      const { trace } = await assertFails(() => plugin.run(), code, message);
      assertEquals(trace, [{ function: "::main", file: "test.iv", line: 2, column: marked.indexOf("§") + 1 }]);
    }));
}
