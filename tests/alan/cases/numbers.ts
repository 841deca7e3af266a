// The families of opcodes, against a model in bigints and on values written out by hand.
import { float } from "../../../mod.ts";
import { assertAlmostEquals, assertEquals } from "../../support/assert.ts";
import { spread, valueAfter } from "../support.ts";
import { checksOf, Fault } from "./rows.ts";

const WIDTHS = [8, 16, 32, 64];
const [MAX, MIN] = [2n ** 63n - 1n, -(2n ** 63n)];

const int = (big) => Number.isSafeInteger(Number(big)) ? Number(big) : big;
const limitsOf = (bits) => [-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n];
const pairs = (values) => values.flatMap((a) => values.map((b) => [a, b]));
const f32 = (number) => Number.isNaN(number) ? 0x7fc00000 : new Uint32Array(Float32Array.of(number).buffer)[0];
/** How a float of each width goes in, and how it comes out. */
const FLOATS = { f32: [f32, f32, Math.fround], f64: [float, Number, Number] };

function edges(bits) {
  const [least, most] = limitsOf(bits);
  const wide = bits === 64 ? [2n ** 31n, -(2n ** 32n), 2n ** 53n - 1n, 2n ** 53n + 1n, -(2n ** 53n), 94906267n] : [];
  return [least, least + 1n, -7n, -1n, 0n, 1n, 2n, 3n, most - 1n, most, ...wide];
}

function modularPower(base, exponent) {
  if (exponent === 0n) return 1n;
  return BigInt.asIntN(64, modularPower(base, exponent / 2n) ** 2n * (exponent % 2n ? base : 1n));
}

const dividing = (divide) => (a, b, bits) => {
  if (b === 0n) return new Fault("DivisionByZero");
  return a === limitsOf(bits)[0] && b === -1n ? new Fault("TypeError", "overflows") : divide(a, b);
};

const GATES = {
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  nand: (a, b) => ~(a & b),
  nor: (a, b) => ~(a | b),
  xnor: (a, b) => ~(a ^ b),
  not: (a) => ~a,
};
const COMPARISONS = {
  eq: (a, b) => a === b,
  neq: (a, b) => a !== b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
};
const SHARED = { add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b };
const INTEGER_MODELS = {
  ...SHARED,
  ...GATES,
  ...COMPARISONS,
  div: dividing((a, b) => a / b),
  mod: dividing((a, b) => a % b),
  neg: (a) => -a,
  abs: (a) => a < 0n ? -a : a,
  copy: (a) => a,
  pow(a, b, bits) {
    if (bits < 64) return b < 0n ? 0n : modularPower(a, b);
    return a === 0n || a === 1n ? a : b >= 2n ** 32n ? MAX : modularPower(a, BigInt.asUintN(32, b));
  },
};
const FLOAT_MODELS = {
  ...SHARED,
  div: (a, b) => a / b,
  neg: (a) => a === 0 ? 0 : -a,
  abs: (a) => Math.abs(a),
  sqrt: (a) => Math.sqrt(a),
  copy: (a) => a,
};
const FLOAT_EDGES = [0, -0, 1, -2.5, 0.1, 16777216, 3e38, 1e-45, Infinity, -Infinity, NaN];

const inputsFor = (model, values) => model.length === 1 ? values.map((value) => [value]) : pairs(values);

const table = {};
for (const bits of WIDTHS) {
  const [least, most] = limitsOf(bits);
  for (const [stem, model] of Object.entries(INTEGER_MODELS)) {
    table[`${stem}i${bits}`] = inputsFor(model, edges(bits)).map((inputs) => {
      const result = model(...inputs, bits);
      return [...inputs, result instanceof Fault ? result : int(BigInt.asIntN(bits, BigInt(result)))];
    });
  }
  for (const to of WIDTHS.filter((to) => to !== bits)) {
    table[`i${bits}i${to}`] = edges(bits).map((value) => [value, int(BigInt.asIntN(to, value))]);
  }
  table[`i${bits}bool`] = edges(bits).map((value) => [value, value === 0n ? 0 : 1]);
  table[`booli${bits}`] = [[true, 1], [false, 0]];
  table[`i${bits}str`] = edges(bits).map((value) => [value, String(value)]);
  table[`stri${bits}`] = [
    ...edges(bits).map((value) => [String(value), int(value)]),
    ["+5", 5],
    ["-0", 0],
    [`${"0".repeat(40)}7`, 7],
    ...[`${most + 1n}`, `${least - 1n}`, "", "-", " 1", "1\n", "1.0", "1e2", "0x1", "١"].map((text) => [
      text,
      new Fault("TypeError", `is not an i${bits}`),
    ]),
  ];
  for (const [name, [put, get]] of Object.entries(FLOATS)) {
    table[`i${bits}${name}`] = edges(bits).map((value) => [value, get(Number(value))]);
    table[`${name}i${bits}`] = [[2.9, 2], [-2.9, -2], [-0.5, 0], [NaN, 0], [2 ** (bits - 1), most], [-1e30, least]]
      .concat([[Infinity, most], [-Infinity, least], [2 ** (bits - 2), 2n ** BigInt(bits - 2)]])
      .map(([input, result]) => [put(input), int(result)]);
  }
}

for (const [name, [put, get, round]] of Object.entries(FLOATS)) {
  const values = FLOAT_EDGES.map((value) => round(value));
  const rowsOf = (model, finish) => inputsFor(model, values).map((row) => [...row.map(put), finish(model(...row))]);
  for (const [stem, model] of Object.entries(FLOAT_MODELS)) table[stem + name] = rowsOf(model, get);
  for (const [stem, model] of Object.entries(COMPARISONS)) table[stem + name] = rowsOf(model, Number);
  table[`pow${name}`] = [[2, 10, 1024], [4, -0.5, 0.5], [-8, 0.5, NaN], [1, NaN, 1], [-1, Infinity, 1], [NaN, 0, 1]]
    .map(([a, b, result]) => [put(a), put(b), get(result)]);
  table[`${name}bool`] = [[put(0), 0], [put(-0), 0], [put(0.5), 1], [put(NaN), 1]];
  table[`bool${name}`] = [[true, get(1)], [false, get(0)]];
  table[`${name}str`] = [[3, "3"], [-0, "0"], [0.1, "0.1"], [1e-7, "0.0000001"], [-1.5e21, "-1500000000000000000000"]]
    .concat([[NaN, "NaN"], [Infinity, "inf"], [-Infinity, "-inf"]]).map(([value, text]) => [put(value), text]);
  table[`str${name}`] = [["3", 3], ["-.5", -0.5], ["+2.", 2], ["1E-2", 0.01], ["1e999", Infinity], ["-inf", -Infinity]]
    .concat([["NaN", NaN], ["-0", -0]]).map(([text, value]) => [text, get(value)])
    .concat(
      ["", ".", "1e", " 1", "Infinity", "0x10", "1,5"].map((text) => [text, new Fault("TypeError", "is not an")]),
    );
}

for (const [stem, model] of Object.entries({ ...GATES, eq: COMPARISONS.eq, neq: COMPARISONS.neq, copy: (a) => a })) {
  const name = stem.length === 4 && stem !== "copy" ? `${stem}boo` : `${stem}bool`;
  table[name] = inputsFor(model, [0, 1]).map((inputs) => [...inputs, model(...inputs) & 1]);
}

// In UTF-8, U+FF5E comes before an emoji; in UTF-16 it comes after.
const ORDERED = ["", "a", "ab", "b", "é", "\uFF5E", "😀", "😁"];
for (const [stem, model] of Object.entries(COMPARISONS)) {
  table[`${stem}str`] = pairs([...ORDERED.keys()]).map(([a, b]) => [ORDERED[a], ORDERED[b], Number(model(a, b))]);
}

table.f32f64 = [[f32(0.1), 0.10000000149011612], [f32(NaN), NaN]];
table.f64f32 = [[0.1, f32(0.1)], [float(1e39), f32(Infinity)]];
table.strbool = [["true", 1], ["false", 0], ["True", 0], ["1", 0]];
table.boolstr = [[true, "true"], [false, "false"]];

// A word has no type: each opcode reads the bits that it needs.
table.addi8.push([300, 1, 45], [2n ** 60n + 5n, 1, 6], ["1", 1, new Fault("TypeError", "found a string")]);
table.addi64.push([float(1), 1, 0x3ff0000000000001n], [NaN, 0, 0x7ff8000000000000n], [MIN, MIN, 0]);
table.addf64.push([0x3ff0000000000000n, 0, 1]);
// Rounding to an f64 on the way would give the neighbouring f32 for each of these.
table.i64f32.push([2n ** 60n + 2n ** 36n + 1n, f32(2 ** 60 + 2 ** 37)], [
  -(2n ** 60n + 2n ** 36n + 1n),
  f32(-(2 ** 60 + 2 ** 37)),
]);
table.strf32.push(["16777217.0000000001", f32(16777218)], ["16777218.9999999999", f32(16777218)]);
table.strf32.push(["16777217", f32(16777216)], [`-16777217.${"0".repeat(200)}1`, f32(-16777218)]);
table.f32str.push([f32(16777216), "16777216"], [1, `0.${"0".repeat(44)}1`], [
  f32(2 ** 90),
  "1237940100000000000000000000",
]);
table.f64str.push([0.1 + 0.2, "0.30000000000000004"], [5e-324, `0.${"0".repeat(323)}5`]);

/** Hosts may differ in the last digit. */
const TRIGONOMETRY = {
  ln: [2, 0.693147180559945],
  log: [1000, 3],
  sin: [1, 0.841470984807897],
  cos: [1, 0.54030230586814],
  tan: [1, 1.557407724654902],
  asin: [0.5, 0.523598775598299],
  acos: [0.5, 1.047197551196598],
  atan: [1, 0.785398163397448],
  sinh: [1, 1.175201193643801],
  cosh: [1, 1.543080634815244],
  tanh: [1, 0.761594155955765],
};

const LITERALS = {
  seti8: [["-128i8", -128], ["300i64", 44]],
  seti16: [["-300i16", -300]],
  seti32: [["2147483647i32", 2147483647], ["0", 0]],
  seti64: [["-9223372036854775808i64", MIN]],
  setf32: [["0.1f32", f32(0.1)], ["0.1f64", f32(0.1)]],
  setf64: [["-2.5f64", -2.5], ["3f64", 3]],
  setbool: [["true", 1], ["false", 0], ["1i8", 1]],
};

export const NUMBER_CHECKS = [
  ...checksOf(table),
  ...Object.entries(TRIGONOMETRY).map(([stem, [input, result]]) => [`${stem}f64`, async () => {
    assertAlmostEquals(
      await valueAfter(`${spread("@0", 1)}; @1 = ${stem}f64(@1)`, "@1", "", [float(input)]),
      result,
      1e-14,
    );
  }]),
  ...Object.entries(LITERALS).map(([name, rows]) => [name, async () => {
    for (const [literal, value] of rows) assertEquals(await valueAfter(`@1 = ${name}(${literal}, @0)`, "@1"), value);
  }]),
];
