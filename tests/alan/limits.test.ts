import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { assembleAlan } from "../../lib/alan/asm.ts";
import { MOST_PARTS } from "../../lib/alan/formats/image.ts";
import { until } from "../effects/support.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails, ENGINES, tempFolder } from "../support/harness.ts";
import { aga, HEADER, load, run, runOnce } from "./support.ts";

const ENDLESS_CHAIN = aga("on _start: emit(again, {1}); on again 8: emit(again, @0)");
const MILLION = "pusharr(@0, {1}, {8}); @0 = reparr(@0, {1000000})";
const ENDLESS_MAP = aga(
  `on _start: ${MILLION}; each(@0, outer); fn outer: each(@0, inner); fn inner: @1 = addi64(@1, @1)`,
);
const LIFTED = { steps: Infinity, allocBytes: Infinity };

test("an endless event chain hits the step limit, in constant memory", async () => {
  await assertFails(() => runOnce(ENDLESS_CHAIN, { limits: { steps: 2e6, allocBytes: 1e4 } }), "StepLimit");
});

test("events that multiply hit the memory limit", async () => {
  const program = aga("on _start: emit(_start); emit(_start)");
  await assertFails(() => runOnce(program, { limits: { allocBytes: 1e6 } }), "MemoryLimit");
});

test("a budget of N steps passes and N - 1 fails, on both engines", async () => {
  const program = aga(
    `on _start: pusharr(@0, {1}, {8}); @0 = reparr(@0, {5000}); @1 = map(@0, double); @1 = reducep(@1, add)
    exitop(@1); fn double: RESULT = muli32(ARG0, {2}); fn add: RESULT = addi32(ARG0, ARG1)`,
  );
  const { steps, code } = await run(program);
  assertEquals(code, 10_000);
  for (const engine of [...ENGINES, "auto"]) {
    assertEquals((await runOnce(program, { engine, limits: { steps } })).code, code);
    await assertFails(() => runOnce(program, { engine, limits: { steps: steps - 1 } }), "StepLimit");
  }
});

test("long work lets the host run, and ends at an abort or the time limit", async () => {
  for (const [program, engine] of [[ENDLESS_CHAIN, "auto"], ...ENGINES.map((engine) => [ENDLESS_MAP, engine])]) {
    await using guest = await load(program, { engine, limits: LIFTED });
    const controller = new AbortController();
    setTimeout(() => controller.abort(), 10);
    await assertFails(() => guest.plugin.run(undefined, [], { signal: controller.signal }), "Aborted");
    await assertFails(() => guest.plugin.callSync("_start", [], { limits: { timeMs: 20 } }), "TimeLimit");
  }
});

test("a wait ends at the time limit, and callSync refuses it", async () => {
  await using guest = await load(aga("on _start: waitop({9223372036854775807})"));
  const error = await assertFails(() => guest.plugin.run(undefined, [], { limits: { timeMs: 20 } }), "TimeLimit");
  assertEquals(error.sourceLine.trim(), "waitop(@-1) #0");
  await assertFails(() => guest.plugin.callSync("_start"), "HostError", "callSync");
});

test("a program that execop started is killed at the time limit", async () => {
  using folder = tempFolder();
  writeFileSync(`${folder.path}/slow.sh`, `echo $$ > ${folder.path}/pid; exec /bin/sleep 60`);
  const program = aga(`on _start: @0 = execop({"sh ${folder.path}/slow.sh"})`);
  await assertFails(() => runOnce(program, { allow: ['Exec "sh"'], limits: { timeMs: 1000 } }), "TimeLimit");
  const pid = Number(readFileSync(`${folder.path}/pid`, "utf8"));
  await until(() => {
    try {
      return !process.kill(pid, 0);
    } catch (error) {
      return error.code === "ESRCH";
    }
  });
});

const countdown = (tail) =>
  aga(`on _start: @0 = copyi64({50000}); condfn(@0, turn); exitop(@1)
    fn turn: @0 = subi64(@0, {1}); @1 = addi64(@1, {1}); condfn(@0, turn); ${tail}`);

test("closures recurse as deep as limits.depth, and a branch that ends in a branch takes no depth", async () => {
  assertEquals((await runOnce(countdown("@2 = zeroed()"), { limits: { depth: 50_000 } })).code, 50_000);
  await assertFails(() => runOnce(countdown("@2 = zeroed()"), { limits: { depth: 49_999 } }), "RecursionLimit");
  assertEquals((await runOnce(countdown(""), { limits: { depth: 1 } })).code, 50_000);
});

test("data nested 50,000 deep is copied, compared, hashed and stored", async () => {
  let deep = [7];
  for (let depth = 0; depth < 50_000; depth++) deep = [deep];
  await using guest = await load(aga(`on go -1: dssetv({""}, {""}, @0); @1 = dsgetv({""}, {""}); @2 = copyarr(@0)
    @3 = indarrv(@1, @2); @3 = getR(@3); @4 = hashv(@2); @5 = hashf({7}); @4 = eqi64(@4, @5); @3 = addi64(@3, @4); exitop(@3)`));
  assertEquals(await guest.plugin.call("go", [deep]), 2);
});

test("a long flat handler and a long closure run", async () => {
  const additions = "@1 = addi64(@1, {1});".repeat(20_000);
  const program = aga(
    `on _start: ${additions} pusharr(@0, {1}, {8}); @0 = map(@0, more); @0 = register(@0, {0}); exitop(@0)
    fn more: ${additions} RESULT = copyi64(@1)`,
  );
  assertEquals((await runOnce(program, { engine: "compiler" })).code, 40_000);
});

test("a program of too many parts is refused, in either format", async () => {
  const text = `${HEADER} handler for _start with size 1 ${"noerr()#0 ".repeat(MOST_PARTS)}`;
  await assertFails(() => load(text), "MemoryLimit", "split it up");

  const small = assembleAlan("small.aga", aga("on _start:"));
  const globals = new Uint8Array(8 * MOST_PARTS);
  const binary = Buffer.concat([small.subarray(0, 16), globals, small.subarray(16)]);
  binary.writeUInt32LE(globals.length, 8);
  await assertFails(() => load(binary), "MemoryLimit", "split it up");
});

test("a value that keeps doubling ends in MemoryLimit", async () => {
  for (const statement of ["@1 = catstr(@1, @1)", "@2 = catarr(@2, @2)", "pusharr(@2, @2, {0})"]) {
    const program = aga(`on _start: @1 = copystr({"a"}); pusharr(@2, @1, {0}); condfn({true}, grow)
      fn grow: ${statement}; condfn({true}, grow)`);
    await assertFails(() => runOnce(program, { limits: { allocBytes: 1e7 } }), "MemoryLimit");
  }
});

test("the datastore lasts between calls, is capped, and is the plugin's own", async () => {
  const source = aga(`on put -1: @1 = repstr({"x"}, {10000000}); dssetv({"n"}, @0, @1)
    on has -1: @1 = dshas({"n"}, @0); exitop(@1)
    on remove -1: @1 = dsdel({"n"}, @0)`);
  await using guest = await load(source, { limits: { allocBytes: 2 ** 26 } });
  const { plugin } = guest;
  for (const key of "abcdefa") await plugin.call("put", [key]);
  await assertFails(() => plugin.call("put", ["g"]), "MemoryLimit", "the datastore");
  await assertFails(() => plugin.call("has", ["k".repeat(8000)]), "MemoryLimit", "a namespace and a key");
  assertEquals([plugin.callSync("has", ["a"]), plugin.callSync("has", ["g"])], [1, 0]);
  await plugin.call("remove", ["a"]);
  await plugin.call("put", ["g"]);
  const neighbour = await guest.runtime.load(source, { name: "test.aga" });
  assertEquals([plugin.callSync("has", ["g"]), neighbour.callSync("has", ["g"])], [1, 0]);
});
