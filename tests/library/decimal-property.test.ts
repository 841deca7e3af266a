// Decimals against decimal.js, on seeded operands that favour ties, carries and the edge of a safe integer.
import { test } from "node:test";
import { Decimal } from "decimal.js";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { ENGINES } from "../support/harness.ts";

const CASES = 400;
const Rounded = Decimal.clone({ precision: 34, rounding: Decimal.ROUND_HALF_EVEN });
const Exact = Decimal.clone({ precision: 1000, modulo: Decimal.ROUND_FLOOR });
const fitted = (exact) => new Rounded(exact).toSignificantDigits();

const MODES = {
  half_up: Decimal.ROUND_HALF_UP,
  half_even: Decimal.ROUND_HALF_EVEN,
  half_down: Decimal.ROUND_HALF_DOWN,
  up: Decimal.ROUND_UP,
  down: Decimal.ROUND_DOWN,
  floor: Decimal.ROUND_FLOOR,
  ceil: Decimal.ROUND_CEIL,
};

function quotient(a, b) {
  const whole = a.div(b).floor();
  const isInt = a.isInteger() && b.isInteger();
  return isInt && (whole.gte(2n ** 63n) || whole.lt(-(2n ** 63n))) ? "Overflow" : fitted(whole);
}

const dividing = (expected) => (a, b) => b.isZero() ? "DivisionByZero" : expected(a, b);
const toPlaces = (a, places, mode) => a.toNearest(`1e${-places}`, mode);

/** Of the Decimals `a` and `b`, and the small Int `n`. */
const OPERATIONS = {
  "a": (a) => a,
  "a + b": (a, b) => fitted(a.plus(b)),
  "a - b": (a, b) => fitted(a.minus(b)),
  "a * b": (a, b) => fitted(a.times(b)),
  "a / b": dividing((a, b) => new Rounded(a).div(b)),
  "a // b": dividing(quotient),
  "a % b": dividing((a, b) => fitted(a.mod(b))),
  "(a < b, a == b, a > b) |> String.join ' '": (a, b) => `${a.lt(b)} ${a.eq(b)} ${a.gt(b)}`,
  "a + b == b + a && Decimal.from '${a * b}' == a * b": () => "true",
  "Math.pow a n": (a, _b, n) => a.isZero() && n < 0 ? "DivisionByZero" : fitted(a.pow(n)),
  "a * Decimal.to_float b": (a, b) => fitted(a.times(b.toNumber())),
  "Decimal.format (abs n) a": (a, _b, n) => toPlaces(a, Math.abs(n), MODES.half_up).toFixed(Math.abs(n)),
  ...Object.fromEntries(
    Object.entries(MODES).map((
      [name, mode],
    ) => [`Decimal.round_with '${name}' n a`, (a, _b, n) => toPlaces(a, n, mode)]),
  ),
};

const SOURCE = `edition 2
let text result = match result with | Ok value -> String.from value | Err error -> error.code
let outcomes x y n =
  let a = Decimal.from x in
  let b = Decimal.from y in
  [${Object.keys(OPERATIONS).map((code) => `text (try (${code.replaceAll("'", '"')}))`)}]
let fixed places x = [Float.format places x, String.from (Math.round_to places x)]
let shares places weights amount = Decimal.allocate places weights (Decimal.from amount)`;

function operand(random) {
  const alphabet = random.pick(["0123456789", "0123456789", "09", "05", "9", "0001"]);
  const length = random.pick([1, 2, 4, 8, 15, 16, 17, 33, 34, 1 + random.below(34)]);
  const digits = random.chance(0.1)
    ? 2n ** random.pick([31n, 52n, 53n, 63n]) + BigInt(random.below(21) - 10)
    : Array.from({ length }, () => random.pick([...alphabet])).join("");
  const spread = random.pick([0, 3, 3, 20, 40, 90]);
  return `${random.pick(["", "-"])}${digits}e${random.below(2 * spread + 1) - spread}`;
}

for (const engine of ENGINES) {
  test(`Decimal agrees with decimal.js on the ${engine}`, async () => {
    await using runtime = createRuntime({ engine });
    const plugin = await runtime.load(SOURCE);
    const random = new SeededRandom(engine.length);
    for (let count = 0; count < CASES; count++) {
      const x = operand(random);
      const y = random.chance(0.1) ? x.replace(/\de/, `${random.below(10)}e`) : operand(random);
      const n = random.below(25) - 8;
      const outcomes = plugin.callSync("outcomes", [x, y, n]);
      for (const [index, [code, expectedOf]] of Object.entries(OPERATIONS).entries()) {
        const expected = expectedOf(new Exact(x), new Exact(y), n);
        const got = outcomes[index];
        const agrees = typeof expected === "string" ? got === expected : /^-?\d/.test(got) && expected.eq(got);
        assert(agrees && got !== "-0", `${code} with a = ${x}, b = ${y}, n = ${n} gives ${got}, not ${expected}`);
      }
    }
  });
}

test("floats round by their shortest digits, on and beside a half", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(SOURCE);
  const random = new SeededRandom(2);
  for (let count = 0; count < 5 * CASES; count++) {
    const places = random.below(9);
    const half = Number(`${random.pick(["", "-"])}${random.below(10 ** random.below(10))}5e-${places + 1}`);
    const x = half * random.pick([1, 1, 1 + 2 ** -52, 1 - 2 ** -52, 1 + 2 ** -47, 1e6, random.fraction()]);
    const expected = toPlaces(new Exact(x), places, MODES.half_up);
    const [text, rounded] = plugin.callSync("fixed", [places, x]);
    assertEquals([x, text, Number(rounded)], [x, expected.toFixed(places), expected.toNumber() + 0]);
  }
});

test("allocated parts add up, and each is within a unit of its exact share", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(SOURCE);
  const random = new SeededRandom(1);
  for (let count = 0; count < CASES; count++) {
    const places = random.below(5);
    const weights = [1 + random.below(9), ...Array.from({ length: random.below(6) }, () => random.below(400) / 100)];
    const amount = new Exact(`${operand(random).split("e")[0]}e-${places}`);
    const parts = plugin.callSync("shares", [places, weights, amount.toFixed()]);
    assertEquals(Exact.sum(...parts).toFixed(), amount.toFixed());
    for (const [index, part] of parts.entries()) {
      const share = amount.times(weights[index]).div(Exact.sum(...weights));
      assert(share.minus(part).abs().lt(`1e-${places}`), `${part} is far from ${share}`);
    }
  }
});
