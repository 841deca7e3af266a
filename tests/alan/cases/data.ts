// Strings, arrays, wrapped values, hashes and the opcodes that call closures.
import { Buffer } from "node:buffer";
import xxhash from "xxhash-wasm";
import { assertEquals } from "../../support/assert.ts";
import { valueAfter } from "../support.ts";
import { checksOf, Fault } from "./rows.ts";

const fault = (includes) => new Fault("TypeError", includes);
const OUTSIDE = fault("is outside an array");
const LONG = `${"ab".repeat(30)}c`;

const { h64Raw } = await xxhash();
const word = (value) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer);
const stored = (text) => [word(Buffer.byteLength(text)), Buffer.from(text), Buffer.alloc(-Buffer.byteLength(text) & 7)];
const hashOf = (...parts) => BigInt.asIntN(64, h64Raw(Buffer.concat(parts.flat()), 0xfa57n));

const PLAIN = {
  catstr: [["a", "é", "aé"], [0, "b", "b"], [1, "b", fault("expected a string")]],
  repstr: [["ab", 2, "abab"], ["ab", 0, ""], ["ab", -1, ""], ["", 2n ** 62n, ""], [
    "a",
    2n ** 62n,
    new Fault("MemoryLimit"),
  ]],
  split: [
    ["a,,b,", ",", ["a", "", "b", ""]],
    ["", ",", [""]],
    ["a😀", "", ["", "a", "😀", ""]],
    ["aaa", "aa", ["", "a"]],
    [`1ab${LONG}2`, LONG, ["1ab", "2"]],
  ],
  join: [[["a", "", "b"], ", ", "a, , b"], [[], "-", ""], [[1], "-", fault("expected a string")]],
  matches: [
    ["foobar", "o+b", 1],
    ["foobar", "^bar", 0],
    ["é😀", "^..$", 1],
    [`${"a".repeat(5000)}!`, "^(a+)+$", 0],
    ["a", "(", fault("is not a regular expression")],
    ["aa", "(a)\\1", fault("is not a regular expression")],
    ["a", "a{1000}".repeat(400), new Fault("MemoryLimit", "too large")],
  ],
  indstr: [["é😀b", "b", [1, 6]], ["a", "", [1, 0]], ["a", "b", [0, "substring not found"]], [`ab${LONG}`, LONG, [
    1,
    2,
  ]]],
  lenstr: [["", 0], ["aé€😀", 10]],
  trim: [[" \t\na b\u0085\u3000", "a b"], ["\uFEFFa", "\uFEFFa"], ["  ", ""]],
  "copystr error errorstr": [["a", "a"], [[], fault("found an array")]],
  "setestr noerr": [[""]],
  zeroed: [[0]],
  copyvoid: [[0, 0]],
  copyarr: [[[1, ["a"]], [1, ["a"]]], ["a", "a"], [5, fault("a string or an array")]],

  newarr: [[5, []]],
  lenarr: [[[1, [2, 3]], 2], [0, 0], ["a", fault("expected an array")]],
  "register copyfrom": [[[5, ["a"]], 0, 5], [[5, ["a"]], 1, ["a"]], [[5], 1, OUTSIDE], [[5], -1, OUTSIDE], [
    [5],
    2n ** 60n,
    OUTSIDE,
  ]],
  resfrom: [[[5], 0, [1, 5]], [[5], 1, [0, "out-of-bounds access"]], [[5], -1, [0, "out-of-bounds access"]]],
  poparr: [[[1, 2], [1, 2]], [[], [0, "cannot pop empty array"]]],
  indarrf: [[["a", 4, 4], 4, [1, 1]], [[1.5, NaN], NaN, [1, 1]], [[1], 2, [0, "element not found"]]],
  indarrv: [[["a", "b"], "b", [1, 1]], [[[1, ["x"]], [1, ["y"]]], [1, ["y"]], [1, 1]], [[[1]], [1, 2], [
    0,
    "element not found",
  ]]],
  catarr: [[[1], ["a", [2]], [1, "a", [2]]]],
  reparr: [[[1, "a"], 2, [1, "a", 1, "a"]], [[1], -1, []], [[], 2n ** 62n, []], [
    [1],
    2n ** 62n,
    new Fault("MemoryLimit"),
  ]],

  "someM okR mainE": [[5, 8, [1, 5]], [["a"], 0, [1, ["a"]]]],
  altE: [[5, 8, [0, 5]]],
  noneM: [[[0]]],
  err: [["no", [0, "no"]]],
  "isSome isOk isMain": [[[1, 0], 1], [[0], 0], [0, 0]],
  "isNone isErr isAlt": [[[1, 0], 0], [[0, "no"], 1]],
  "getOrM getOrR mainOr": [[[1, 5], 6, 5], [[0], 6, 6], [[0, "no"], ["a"], ["a"]], [[1], 6, fault("found no value")]],
  getOrRS: [[[1, "a"], "b", "a"], [[0, "no"], "b", "b"]],
  "getErr altOr": [[[1, 5], "b", "b"], [[0, "no"], "b", "no"], [0, "b", "b"]],
  getR: [[[1, 5], 5], [[0, "no"], fault("the Result is an error: no")], [[], fault("found no value")]],

  hashf: [[1, -1058942856030168491n], [1.5, hashOf(word(0x3ff8000000000000n))], [[1], fault("a fixed value")]],
  hashv: [
    ["false", 6288867289231076425n],
    [[1], -1058942856030168491n],
    [[1, "é", [2, [3], 4], 5], hashOf(word(1), word(5), word(2), word(4), word(3), stored("é"))],
    [["€".repeat(20_001), 7], hashOf(word(7), stored("€".repeat(20_001)))],
    [Array(5000).fill(-1), hashOf(Array(5000).fill(word(-1)))],
  ],
};

const IN_PLACE = {
  pusharr: [[[1], 2, 8, [1, 2]], [[], ["a"], 0, [["a"]]], [0, 1, 8, [1]], [3, 1, 8, fault("expected an array")]],
  copytof: [[[1, 2], 1, 9, [1, 9]], [[1], 1, 9, OUTSIDE], [[1], 0, "a", fault("a fixed value")]],
  copytov: [[[1, 2], 0, ["a"], [["a"], 2]], [[], 0, "a", OUTSIDE], [[1], 0, 9, fault("a string or an array")]],
};

const TESTING = {
  "find findl": [[[1, 4, 5], [1, 4]], [[1], [0, "no element matches"]]],
  "some somel": [[[1, 4], 1], [[1], 0], [[], 0], [[4, "not reached"], 1]],
  "every everyl": [[[4, 5], 1], [[4, 1], 0], [[], 1], [[1, "not reached"], 0]],
  "filter filterl": [[[5, 1, 4], [5, 4]], [[], []]],
  "map mapl": [[[5, 1], [1, 0]], [[], []], [["a"], fault("found a string")]],
};

const FOLDING = {
  "reducel reducep": [[["a", "b", "c"], "abc"], [["a"], "a"], [[], fault("an empty array cannot be reduced")]],
  foldl: [[[["a", "b"], ">"], ">ab"], [[[], ">"], ">"], [[["a"]], fault("an array of two items")]],
  foldp: [[[["a", "b"], ">"], [">ab"]], [[[], ">"], [">"]]],
};

const SUM_OF_PRODUCTS = "@5 = muli64(ARG0, ARG1); @6 = addi64(@6, @5)";

const DATASTORE = `dssetf({"a"}, {"bc"}, {7}); @1 = dsgetf({"a"}, {"bc"}); @2 = dshas({"a"}, {"bc"})
  @3 = dshas({"ab"}, {"c"}); dssetv({"a"}, {"bc"}, @0); pusharr(@0, {1}, {8}); @4 = dsgetv({"a"}, {"bc"})
  @5 = dsdel({"a"}, {"bc"}); @6 = dsdel({"a"}, {"bc"}); @7 = dsgetv({"a"}, {"bc"})
  ${[1, 2, 3, 4, 5, 6, 7].map((cell) => `pusharr(@8, @${cell}, @0)`).join("; ")}`;

async function checkDatastore() {
  const value = [-1.5, 2n ** 62n, "\uFEFFé", [[], ""]];
  const missing = [0, "namespace-key pair not found"];
  assertEquals(await valueAfter(DATASTORE, "@8", "", value), [[1, 7], 1, 0, [1, value], 1, 0, missing]);
}

export const DATA_CHECKS = [
  ...checksOf(PLAIN),
  ...checksOf(IN_PLACE, { seen: "@1" }),
  ...checksOf(TESTING, { closure: "RESULT = gti64(ARG0, {3})" }),
  ...checksOf(FOLDING, { closure: "RESULT = catstr(ARG0, ARG1)" }),
  ...checksOf({ eachl: [[[5, 6, 7], 20]], each: [[[5, 6, 7], 0], [["a"], fault("found a string")]] }, {
    closure: SUM_OF_PRODUCTS,
    seen: "@6",
  }),
  ...checksOf({ condfn: [[1, 9], [0, 0]] }, { closure: "@4 = copyi64({9})" }),
  ...["dssetf", "dssetv", "dsgetf", "dsgetv", "dshas", "dsdel"].map((name) => [name, checkDatastore]),
];
