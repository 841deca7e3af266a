// Aliases against copies, and what a closure may leave behind.
import { test } from "node:test";
import { assertEquals } from "../support/assert.ts";
import { outputOf, valueAfter } from "./support.ts";

const GROW = "pusharr(@2, {9}, {8})";
/** With @0 as `[1, [5]]`, which is also a wrapped `[5]`. */
const afterGrowing = (statements) => valueAfter(`${statements}; ${GROW}`, "@0", CLOSURES, [1, [5]]);
const CLOSURES =
  "fn same: RESULT = getOrM(@15, ARG0); fn yes: RESULT = copybool({true}); fn last: RESULT = getOrM(@15, ARG1)";

const ALIASES = {
  register: "@2 = register(@0, {1})",
  resfrom: "@1 = resfrom(@0, {1}); @2 = getR(@1)",
  getOrM: "@2 = getOrM(@0, @3)",
  getOrR: "@2 = getOrR(@0, @3)",
  getOrRS: "@2 = getOrRS(@0, @3)",
  mainOr: "@2 = mainOr(@0, @3)",
  "altOr's default": "@1 = register(@0, {1}); @2 = altOr(@0, @1)",
  "getErr's default": "@1 = register(@0, {1}); @2 = getErr(@0, @1)",
};
for (const [name, statements] of Object.entries(ALIASES)) {
  test(`${name} gives an alias`, async () => assertEquals(await afterGrowing(statements), [1, [5, 9]]));
}

const INNER = "@3 = register(@0, {1})";
const COPIES = {
  copyfrom: "@2 = copyfrom(@0, {1})",
  copyarr: "@1 = copyarr(@0); @2 = register(@1, {1})",
  copytov: `${INNER}; @1 = copyarr(@0); copytov(@1, {0}, @3); @2 = register(@1, {0})`,
  pusharr: `${INNER}; pusharr(@1, @3, {0}); @2 = register(@1, {0})`,
  catarr: "@1 = catarr(@0, @0); @2 = register(@1, {3})",
  reparr: "@1 = reparr(@0, {2}); @2 = register(@1, {1})",
  map: "@1 = map(@0, same); @2 = register(@1, {1})",
  filter: "@1 = filter(@0, yes); @2 = register(@1, {1})",
  reducel: "@2 = reducel(@0, last)",
  ...Object.fromEntries(
    ["someM", "okR", "mainE", "altE"].map((name) => [name, `${INNER}; @1 = ${name}(@3, {0}); @2 = register(@1, {1})`]),
  ),
};
for (const [name, statements] of Object.entries(COPIES)) {
  test(`${name} makes a deep copy`, async () => assertEquals(await afterGrowing(statements), [1, [5]]));
}

test("find makes a deep copy", async () => {
  assertEquals(await valueAfter(`@1 = find(@0, yes); @2 = getR(@1); ${GROW}`, "@0", CLOSURES, [[5]]), [[5]]);
});

test("an array that is put into itself goes in as a copy", async () => {
  assertEquals(await valueAfter("pusharr(@0, @0, {0}); copytov(@0, {0}, @0)", "@0", "", [1]), [[1, [1]], [1]]);
});

test("each handler gets its own copy of a payload, and a fresh frame", async () => {
  const handler =
    "on list -1: pusharr(@0, {1}, {8}); @1 = lenarr(@0); @2 = addi64(@2, @1); @3 = i64str(@2); stdoutp(@3)";
  const program =
    `on _start: @0 = newarr(); emit(list, @0); pusharr(@0, {1}, {8}); emit(list, @0); ${handler}; ${handler}`;
  assertEquals(await outputOf(program), "1122");
});

const MEDDLE = `fn meddle: @1 = addi64(@1, {1}); pusharr(ARG0, @1, {8}); @3 = poparr(@2); copytof(@2, {0}, {0})
  pusharr(@4, {1}, {8}); RESULT = catarr(ARG0, @2)`;
const EVERYTHING = "pusharr(@9, @0, {0}); pusharr(@9, @1, {8}); pusharr(@9, @2, {0}); pusharr(@9, @5, {0})";

test("each call of a private closure starts from the handler's memory, and leaves it as it was", async () => {
  const statements = `@2 = copyfrom(@0, {0}); @5 = map(@0, meddle); ${EVERYTHING}`;
  assertEquals(await valueAfter(statements, "@9", MEDDLE, [[1, 2], [3]]), [
    [[1, 2], [3]],
    0,
    [1, 2],
    [[1, 2, 1, 0], [3, 1, 0]],
  ]);
});

test("filter and find give the elements as they were, whatever the closure did to their array", async () => {
  const closure = "fn spoil: copytof(@0, {0}, {0}); @3 = poparr(@0); RESULT = copybool({true})";
  const statements = "@1 = filter(@0, spoil); @2 = find(@0, spoil); pusharr(@1, @2, {0})";
  assertEquals(await valueAfter(statements, "@1", closure, [5, 6]), [5, 6, [1, 5]]);
});

test("eachl works on the live frame, over the elements that the array had", async () => {
  const closure = "fn grow: pusharr(@0, ARG0, {0}); pusharr(ARG0, ARG1, {8})";
  assertEquals(await valueAfter("eachl(@0, grow)", "@0", closure, [[], [7]]), [[0], [7, 1], [], [7]]);
});

test("a branch inside a closure sees its arguments, sets its result, and is undone with it", async () => {
  const closures = `fn outer: @2 = gti64(ARG0, {1}); condfn(@2, large)
    fn large: @1 = addi64(@1, ARG0); RESULT = copyi64(@1)`;
  assertEquals(await valueAfter("@0 = map(@0, outer); pusharr(@0, @1, {8})", "@0", closures, [2, 1, 3]), [2, 0, 3, 0]);
});

test("a closure has its own arguments and result back after an inner loop", async () => {
  const closures =
    `fn outer: RESULT = copyi64({100}); eachl(@0, inner); @2 = addi64(RESULT, ARG0); RESULT = addi64(@2, @1)
    fn inner: @1 = addi64(@1, ARG0); RESULT = copyi64({-1}); ARG0 = copyi64({-1})`;
  assertEquals(await valueAfter("@3 = map(@0, outer)", "@3", closures, [1, 2]), [104, 105]);
});

test("a closure may wait, and other handlers run meanwhile", async () => {
  const program =
    `on _start: emit(other); @0 = split({"a,b"}, {","}); @1 = map(@0, slow); @2 = join(@1, {""}); stdoutp(@2)
    fn slow: waitop({1}); RESULT = catstr(ARG0, ARG0)
    on other: stdoutp({"-"})`;
  assertEquals(await outputOf(program), "-aabb");
});
