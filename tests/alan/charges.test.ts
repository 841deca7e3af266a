// Walks the opcode table: every opcode that can be handed something large either does constant work or pays by size.
import { test } from "node:test";
import { RE2JS } from "re2js";
import { ANY, ARRAY, STR, VARIABLE } from "../../lib/alan/opcodes/kinds.ts";
import { OPCODES } from "../../lib/alan/opcodes/table.ts";
import { patternSize } from "../../lib/sandbox/pattern-size.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { aga, load, spread } from "./support.ts";

/** These look at a tag, a length or one slot, or pass on a string or an alias. */
const CONSTANT =
  `copystr error errorstr err lenarr register resfrom poparr copytof isSome isNone isOk isErr isMain isAlt
  getOrM getOrR getOrRS getR getErr mainOr altOr`.split(/\s+/);

const text = (size) => "1".repeat(size);
const zeros = (size) => "0".repeat(size);
const list = (size) => Array(size).fill(1);
const nested = (size) => [[list(size)]];

/** For each opcode, every way in which its inputs can be large. */
const GROWING = {
  "stri8 stri16 stri32 stri64 strf32 strf64 strbool lenstr stdoutp": [(n) => [zeros(n)]],
  "eqstr neqstr ltstr ltestr gtstr gtestr": [(n) => [text(n), text(n)]],
  "catstr indstr split matches": [(n) => [text(n), "2"], (n) => ["2", text(n)]],
  trim: [(n) => [" ".repeat(n)]],
  repstr: [(n) => ["a", n], (n) => [text(n), 2]],
  join: [(n) => [Array(n).fill(""), ""], (n) => [[text(n)], ""], (n) => [["", ""], text(n)]],
  "copyvoid copyarr someM okR mainE altE": [(n) => [nested(n), 0]],
  hashv: [(n) => [nested(n)], (n) => [text(n)], (n) => [Array(n).fill([])]],
  copyfrom: [(n) => [nested(n), 0]],
  copytov: [(n) => [[0], 0, nested(n)]],
  pusharr: [(n) => [[], nested(n), 0]],
  indarrf: [(n) => [list(n), 2]],
  indarrv: [(n) => [list(n), "a"], (n) => [[nested(n)], nested(n)], (n) => [[text(n)], text(n)]],
  catarr: [(n) => [list(n), []], (n) => [[], nested(n)]],
  reparr: [(n) => [[1], n], (n) => [nested(n), 1]],
  "each eachl map mapl filter filterl every everyl reducel reducep": [(n) => [list(n)]],
  "find findl some somel": [(n) => [Array(n).fill(0)]],
  "foldl foldp": [(n) => [[list(n), 0]], (n) => [[[], nested(n)]]],
  dssetf: [(n) => ["n", text(n), 1]],
  dssetv: [(n) => ["n", "k", nested(n)], (n) => ["n", "k", text(n)]],
  "dshas dsdel": [(n) => ["n", text(n)]],
  "dsgetf dsgetv": [(n) => ["n", text(n)], (n) => ["n", "stored", nested(n)]],
  emit: [(n) => [nested(n)]],
  // These fail before they reach anything: the URL is no URL, and there is no such program or connection.
  httpget: [(n) => [text(n)]],
  httppost: [(n) => [text(n), ""], (n) => ["", text(n)]],
  httpsend: [(n) => [[200, Array(n).fill(["a", "b"]), "", 1]]],
  execop: [(n) => [`absent-program ${text(n)}`]],
};
const INPUTS = new Map(
  Object.entries(GROWING).flatMap(([names, ways]) => names.split(" ").map((name) => [name, ways])),
);

const [SMALL, LARGE] = [1000, 7000];
/** The cheapest rate: a step for 32 characters. */
const LEAST_GROWTH = Math.floor((LARGE - SMALL) / 32);

/** The steps of the opcode alone, less what it takes to bring its inputs in. */
async function stepsOf(name, inputs) {
  const { inputs: kinds, flow } = OPCODES.get(name);
  const args = name === "emit" ? ["sink", "@1"] : kinds.map((_, index) => `@${index + 1}`);
  const setUp = `${spread("@0", inputs.length)}; dssetv({"n"}, {"stored"}, @${inputs[1] === "stored" ? 3 : 9})`;
  const source = aga(`on with -1: ${setUp}; ${name}(${[...args, ...flow === "closure" ? ["body"] : []].join(", ")})
    on without -1: ${setUp}; on sink -1: fn body: RESULT = copyi64(ARG0)`);
  await using guest = await load(source, { allow: ['Exec "absent-program"'] });
  const steps = async (event) => (await guest.plugin.run(event, [inputs])).usage.steps;
  return await steps("with") - await steps("without");
}

test("every opcode that takes a string or an array is known to be constant or is measured", () => {
  const canBeLarge = [...OPCODES.values()].filter(({ inputs }) =>
    inputs.some((kind) => [STR, ARRAY, VARIABLE, ANY].includes(kind))
  );
  assertEquals(canBeLarge.map(({ name }) => name).sort(), [...CONSTANT, ...INPUTS.keys()].sort());
});

for (const [name, ways] of INPUTS) {
  test(`${name} pays for the size of its input`, async () => {
    for (const inputsOf of ways) {
      const growth = await stepsOf(name, inputsOf(LARGE)) - await stepsOf(name, inputsOf(SMALL));
      assert(growth >= LEAST_GROWTH, `${name} on ${inputsOf} costs only ${growth} more steps`);
    }
  });
}

test("what is too large is refused before it is made, even with the limits lifted", async () => {
  for (const statement of ['repstr({"ab"}, {4000000000})', "reparr(@0, {4000000000})"]) {
    for (const limits of [{}, { steps: Infinity, allocBytes: Infinity }]) {
      await using guest = await load(aga(`on _start: pusharr(@0, {1}, {8}); @1 = ${statement}`), { limits });
      await assertFails(() => guest.plugin.run(), "MemoryLimit");
    }
  }
});

test("a pattern is sized before it is compiled, however its repeats are written", () => {
  const address = Array(8).fill("(?:[0-9a-f]{1,4}:){1,7}[0-9a-f]{1,4}").join("|");
  const group = "(?:abcdefghijklmnopqrstuvwxyz)";
  const disguised = ["", "(?i)", "\\Q\\E", "*(?s)"].map((between) => `${group}${between}{900}`);
  const withBrackets = ["[)]", "[]()]", "[[:alpha:])(]", "\\)\\(", "\\Q)(\\E"].map((atom) => `(${group}${atom}){900}`);
  for (const pattern of [address, "(a{1,30}b?){0,30}", ...disguised, ...withBrackets]) {
    const actual = RE2JS.compile(pattern).programSize();
    assert(patternSize(pattern) >= actual / 2 && patternSize(pattern) <= actual * 20, pattern);
  }
});

test("a large frame and a closure's large result are paid for each time", async () => {
  const stepsFor = async (source, payload) => {
    await using guest = await load(source);
    return (await guest.plugin.run("go", [payload])).usage.steps;
  };
  assert(await stepsFor(aga("on go -1:", 100_000), "") >= 100_000 / 4);
  const returningAll = aga("on go -1: @1 = map(@0, all); fn all: RESULT = getOrM(@15, @0)");
  assert(await stepsFor(returningAll, list(1000)) >= 1000 * 1000 / 4);
});
