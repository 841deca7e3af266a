// Random well-formed programs, mostly well typed, that print a hash of their whole frame.
import { ARRAY, SIZE, STR, VARIABLE } from "../../lib/alan/opcodes/kinds.ts";
import { OPCODES } from "../../lib/alan/opcodes/table.ts";
import { aga } from "./support.ts";

const INTEGERS = [0, 1, 1, 2, 3, -1, 127, -128, 2 ** 31 - 1, -(2 ** 31), 2 ** 32, 2 ** 53 - 1, 2n ** 53n + 1n]
  .concat([2n ** 63n - 1n, -(2n ** 63n)]).map((value) => `{${value}}`);
const SOURCES = {
  word: ["@0", "@1", "@2", "@3", "ARG1", ...INTEGERS, "{0.5f64}", "{-1.5f32}"],
  text: ["@4", "@5", '{""}', '{"12"}', '{"-7"}', '{"é😀 a"}', '{"1"}'],
  array: ["@6", "@7", "@8", "@9", "@10"],
};
const TARGETS = { word: ["@0", "@1", "@2", "@3", "RESULT"], text: ["@4", "@5"], array: ["@6", "@7", "@8"] };
const CLOSURES = 4;

const EFFECTS = /^(emit|exitop|stdoutp|waitop|execop|http|ds|set)/;
const ALL = [...OPCODES.values()].filter(({ name }) => !EFFECTS.test(name));
const GROUPS = [
  ALL.filter(({ flow }) => flow === "plain"),
  ALL.filter(({ flow }) => flow === "closure"),
  ALL.filter(({ flow, inputs, result }) => flow === "plain" && [...inputs, result].includes(ARRAY)),
  ALL.filter(({ inPlace }) => inPlace),
];

const typeOf = (kind) => kind === STR ? "text" : kind === ARRAY || kind === VARIABLE ? "array" : "word";

/** @6 to @8 hold arrays of words, @9 an array of those, and @10 what a fold takes. */
const SET_UP = `@0 = copyi64({5}); @1 = copyi64({-3}); @2 = copyi64({1}); @4 = copystr({"3"})
  pusharr(@6, {1}, {8}); pusharr(@6, {0}, {8}); pusharr(@6, {7}, {8}); @7 = reparr(@6, {2})
  pusharr(@9, @6, {0}); pusharr(@9, @7, {0}); @8 = register(@9, {0}); pusharr(@10, @6, {0}); pusharr(@10, {2}, {8})`;
const REPORT = `${Array.from({ length: 11 }, (_, cell) => `pusharr(@11, @${cell}, @0)`).join("; ")}
  @12 = hashv(@11); @12 = i64str(@12); stdoutp(@12)`;

function statement(random, firstClosure) {
  const { name, inputs, result, flow, inPlace } = random.pick(random.pick(GROUPS));
  if (flow === "closure" && firstClosure >= CLOSURES) return `@2 = addi64(@2, ${random.pick(["ARG0", "ARG1"])})`;
  const args = inputs.map((kind, position) => {
    if (kind === SIZE) return "@0";
    if (/^fold/.test(name)) return "@10";
    if (position === 1 && /^(rep|register|copyfrom|copyto|resfrom)/.test(name)) return random.pick(["{0}", "{1}"]);
    if (random.chance(0.01) && !inPlace) return random.pick(["ARG0", "@0", "@4", "@9"]);
    if (kind === ARRAY && random.chance(0.9)) return random.pick(TARGETS.array);
    return random.pick(SOURCES[typeOf(kind)]);
  });
  if (flow === "closure") args.push(`c${firstClosure + random.below(CLOSURES - firstClosure)}`);
  const isArray = /^(map|filter|find|foldp)/.test(name);
  const target = result === undefined ? "" : `${random.pick(TARGETS[isArray ? "array" : typeOf(result)])} = `;
  return `${target}${name}(${args.join(", ")})`;
}

export function generateProgram(random) {
  const body = (most, firstClosure) =>
    Array.from({ length: 1 + random.below(most) }, () => statement(random, firstClosure)).join("; ");
  const closures = Array.from({ length: CLOSURES }, (_, index) => {
    return `fn c${index}: RESULT = copyvoid(ARG0); ${body(4, index + 1)}`;
  });
  return aga(`on _start: ${SET_UP}; ${body(8, 0)}; ${REPORT}; ${closures.join("; ")}`);
}
