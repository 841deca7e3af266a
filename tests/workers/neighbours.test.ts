// What one call does to a worker is no concern of the calls beside it.
import { test } from "node:test";
import { ConstantTurns } from "../../lib/runtime/workers/constant-turns.ts";
import { createRuntime } from "../../mod.ts";
import { until } from "../effects/support.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, tempFolder } from "../support/harness.ts";
import { UNLIMITED, watchingNotices } from "./support.ts";
import { spawnSync } from "node:child_process";
import { closeSync, openSync } from "node:fs";

const SOURCE = `
val hold : Int -> Int
let same x = x
let held n = hold n + 1
let rec forever n = forever (n + 1)
let block path = ffi_call "libc" "open" (path, 0)`;

/** `block` keeps a worker inside C, opening a pipe, until `unblock`. `hold` waits for `release`. */
async function pool(workers) {
  const folder = tempFolder({});
  const pipe = `${folder.path}/pipe`;
  spawnSync("mkfifo", [pipe]);
  const { promise, resolve: release } = Promise.withResolvers();
  const holds = [];
  const functions = { hold: (n) => (holds.push(n), promise) };
  const { promise: isInC, resolve: enterC } = Promise.withResolvers();
  const onEffect = ({ capability }) => void (capability === "FfiCall" && enterC());
  const runtime = createRuntime({ workers, limits: UNLIMITED, functions, onEffect, manifest: { allow: ["FfiCall"] } });
  const [hostile, calm] = [await runtime.load(SOURCE), await runtime.load(SOURCE)];
  let writer;
  const unblock = () => writer ??= openSync(pipe, "r+");
  return {
    runtime,
    hostile,
    calm,
    holds,
    release,
    unblock,
    async block(options) {
      const ended = hostile.call("block", [pipe], options);
      ended.catch(() => {});
      await Promise.race([isInC, ended]);
      return { ended };
    },
    async [Symbol.asyncDispose]() {
      unblock();
      await runtime.close();
      closeSync(writer);
      folder[Symbol.dispose]();
    },
  };
}

test("a stuck worker keeps the calls that it has begun, and another takes the rest", async () => {
  await using workers = await pool(1);
  const begun = workers.calm.call("held", [1]);
  await until(() => workers.holds.length === 1);
  const controller = new AbortController();
  const { ended } = await workers.block({ signal: controller.signal });
  const queued = workers.calm.call("same", [2]);
  controller.abort();
  await assertFails(() => ended, "Aborted");
  assertEquals([await queued, await workers.calm.call("same", [3])], [2, 3]);
  workers.unblock();
  workers.release(4);
  assertEquals(await begun, 5);
});

test("calls that were sent to a stalled worker move to one that is free, and run once", async () => {
  await using workers = await pool(2);
  const { ended } = await workers.block({});
  const ids = [2, 3, 4, 5, 6, 7];
  workers.release(0);
  for (const plugin of [workers.hostile, workers.calm]) {
    assertEquals(await Promise.all(ids.map((id) => plugin.call("held", [id]))), ids.map(() => 1));
  }
  workers.unblock();
  await ended;
  await Promise.all(ids.map((id) => workers.hostile.call("same", [id])));
  assertEquals(workers.holds.sort(), [...ids, ...ids].sort());
});

test("a backlog of calls that time out fails no other call", async () => {
  await using workers = await pool(1);
  const calm = workers.calm.call("held", [1]);
  const spin = () => workers.hostile.call("forever", [0], { limits: { timeMs: 20 } });
  await Promise.all(Array.from({ length: 300 }, () => assertFails(spin, "TimeLimit")));
  workers.release(1);
  assertEquals(await calm, 2);
});

test("a call that a dead worker had not begun goes to the next", async () => {
  await using workers = await pool(1);
  await workers.calm.call("same", [0]);
  const { ended } = await workers.block({});
  let hasDied = false;
  using _ = watchingNotices(({ kind }, worker) => {
    if (kind === "start" && !hasDied) hasDied = worker.thread.emit("error", new Error("lost"));
  });
  assertEquals(await workers.calm.call("same", [1]), 1);
  await assertFails(() => ended, "HostError", "lost");
});

const CONSTANTS = `
val config : Int -> Int
let fetch n = config n
let settings = fetch 0 + 1
let table = list_len (list_range 0 10)
let main n = settings + n
let pure n = table + n`;

test("overlapping first calls run a constant's effects once, or again after a failure", async () => {
  let runs = 0;
  const config = async () => {
    const run = ++runs;
    await Promise.all([1, 2, 3, 4].map((n) => plugin.call("pure", [n])));
    if (run === 1) throw new Error("not yet");
    return 10;
  };
  await using runtime = createRuntime({ workers: 2, limits: UNLIMITED, functions: { config } });
  const plugin = await runtime.load(CONSTANTS);
  const ends = await Promise.all([0, 0, 0, 0, 0, 0].map((n) => plugin.call("main", [n]).catch(({ code }) => code)));
  assertEquals([ends.sort(), runs], [[11, 11, 11, 11, 11, "HostError"], 2]);
});

test("a constant's own host function can call for it, and a pure constant takes no turn", async () => {
  let runs = 0;
  const config = () => ++runs === 1 ? plugin.call("main", [0]) : 10;
  await using runtime = createRuntime({ workers: 1, limits: UNLIMITED, functions: { config } });
  const plugin = await runtime.load(CONSTANTS);
  const { ask } = ConstantTurns.prototype;
  let asks = 0;
  ConstantTurns.prototype.ask = function (...args) {
    asks++;
    return ask.apply(this, args);
  };
  using _ = { [Symbol.dispose]: () => ConstantTurns.prototype.ask = ask };
  assertEquals([await plugin.call("pure", [1]), asks], [11, 0]);
  assertEquals(await plugin.call("main", [0]), 11);
  assert(asks > 0);
});

test("a constant counts as effectful through edition 2's namespaces and tasks too", async () => {
  let runs = 0;
  const config = async () => (await Promise.all([1, 2, 3, 4].map((n) => plugin.call("same", [n]))), ++runs);
  await using runtime = createRuntime({ workers: 2, edition: 2, limits: UNLIMITED, functions: { config } });
  const plugin = await runtime.load(`val config : Int -> Int
    let settings = Task.map 1 (\\n -> config n) [0]
    let main n = settings
    let same n = n`);
  assertEquals(await Promise.all([1, 2, 3, 4].map((n) => plugin.call("main", [n]))), [[1], [1], [1], [1]]);
});
