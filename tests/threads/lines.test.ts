// Calls that wait for a lock or a message are served in order, and a long line costs no more for each than a short one.
import { test } from "node:test";
import { Channels } from "../../lib/effects/channels.ts";
import { Locks } from "../../lib/effects/locks.ts";
import { Signal } from "../../lib/effects/signal.ts";
import { sandboxWith } from "../effects/direct.ts";
import { assertIoError, guestWith, until } from "../effects/support.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";

const ALLOW = "SendMessage RecvMessage ThreadSpawn ThreadJoin RwLockRead RwLockWrite RwLockRelease".split(" ");

const source = `
val visit : Any -> Int
let write id = let _ = rwlock_write "k" id in let _ = visit id in rwlock_release "k"
let read id = let _ = rwlock_read "k" in let _ = visit id in rwlock_release "k"
let twice id = let _ = write id in write id
let upgrade id = let _ = rwlock_read "k" in let _ = visit id in write id
let read_in_thread id = let _ = rwlock_read "k" in let _ = visit id in thread_join (thread_spawn (\\u -> read "inner"))
let both first second id = let _ = rwlock_write first 0 in let _ = visit id in rwlock_write second 0
let read_then key id = let _ = rwlock_read "k" in let _ = visit id in rwlock_write key 0
let then_read key id = let _ = rwlock_write key 0 in let _ = visit id in rwlock_read "k"
let read_then_receive id = let _ = rwlock_read "k" in let _ = visit id in recv_message "x"
let read_then_send u = let _ = rwlock_read "k" in send_message "x" 7
let peek u = rwlock_read "k"
let receive u = recv_message "x"
let give_up id = let _ = try_call recv_message "x" in visit id`;

const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** A guest whose `visit id` is noted, and waits for `open(id)` if `id` is among `closed`. */
async function visitor(workers, ...closed) {
  const visits = [];
  const doors = new Map(closed.map((id) => [id, Promise.withResolvers()]));
  const visit = async (id) => (visits.push(id), await doors.get(id)?.promise, 0);
  const guest = await guestWith(ALLOW, { source, workers, functions: { visit } });
  return Object.assign(guest, {
    visits,
    open: (id) => doors.get(id).resolve(),
    /** Gives the call once it waits: a worker runs calls in order, so a later one's end shows that. */
    async begin(name, args, options?) {
      const ended = guest.plugin.call(name, args, options);
      ended.catch(() => {});
      await guest("visit_nothing").catch(() => {});
      return { ended };
    },
  });
}

const ends = (calls) => Promise.all(calls.map(({ ended }) => ended));

/** Counts the uses of some methods. For use with `using`. */
function counting(prototype, ...names) {
  const originals = Object.fromEntries(names.map((name) => [name, prototype[name]]));
  const counter = { count: 0, [Symbol.dispose]: () => Object.assign(prototype, originals) };
  for (const name of names) {
    prototype[name] = function (...args) {
      counter.count++;
      return originals[name].apply(this, args);
    };
  }
  return counter;
}

for (const workers of [0, 1]) {
  const where = workers > 0 ? ", on a worker" : "";

  test(`a lock goes to calls in order, past those that have left, and nobody overtakes${where}`, async () => {
    await using guest = await visitor(workers, "holder");
    const controller = new AbortController();
    const calls = [await guest.begin("twice", ["holder"])];
    const leaver = await guest.begin("write", ["leaver"], { signal: controller.signal });
    for (const id of upTo(4)) calls.push(await guest.begin(id % 2 ? "read" : "write", [id]));
    controller.abort();
    await assertFails(() => leaver.ended, "Aborted");
    guest.open("holder");
    await ends(calls);
    assertEquals(guest.visits, ["holder", 0, 1, 2, 3, "holder"]);
  });

  test(`readers wait behind a writer, and go in together when it leaves the line${where}`, async () => {
    await using guest = await visitor(workers, "first", "a", "b");
    const controller = new AbortController();
    const calls = [await guest.begin("read", ["first"])];
    await guest.begin("write", ["writer"], { signal: controller.signal });
    calls.push(await guest.begin("read", ["a"]), await guest.begin("read", ["b"]));
    assertEquals([guest.visits, guest.plugin.callSync("peek")], [["first"], null]);
    controller.abort();
    await until(() => guest.visits.length === 3);
    guest.visits.forEach(guest.open);
    await ends(calls);
  });

  test(`a holder goes before the line, which never causes a deadlock${where}`, async () => {
    for (const name of ["upgrade", "read_in_thread"]) {
      await using guest = await visitor(workers, "holder");
      const calls = [await guest.begin(name, ["holder"]), await guest.begin("write", ["writer"])];
      guest.open("holder");
      await ends(calls);
      assertEquals(guest.visits.slice(2), ["writer"]);
    }
    await using guest = await visitor(workers, "a", "b", "c");
    const crossed = [await guest.begin("read_then", ["other", "a"]), await guest.begin("then_read", ["other", "b"])];
    crossed.push(await guest.begin("write", ["writer"]));
    ["a", "b"].forEach(guest.open);
    await ends(crossed);
    const calls = [await guest.begin("read_then_receive", ["c"]), await guest.begin("write", ["writer"])];
    calls.push(await guest.begin("read_then_send", []));
    guest.open("c");
    assertEquals(await ends(calls), [7, null, null]);
  });

  test(`a deadlock ends one call on its cycle, while others run, and spares those behind it${where}`, async () => {
    await using guest = await visitor(workers, "a", "b", "busy");
    const busy = await guest.begin("both", ["c", "d", "busy"]);
    const pair = [await guest.begin("both", ["k", "j", "a"]), await guest.begin("both", ["j", "k", "b"])];
    const behind = await guest.begin("write", ["behind"]);
    ["a", "b"].forEach(guest.open);
    const outcomes = await Promise.all(pair.map(({ ended }) => ended.then(() => "ok", ({ code }) => code)));
    assertEquals(outcomes.sort(), ["IoError", "ok"]);
    guest.open("busy");
    await ends([busy, behind]);
  });

  test(`messages go to guests and the host in the order in which they began to wait${where}`, async () => {
    await using guest = await visitor(workers);
    const channel = guest.plugin.channel("x");
    const waits = [await guest.begin("receive", []), { ended: channel.receive() }, await guest.begin("receive", [])];
    upTo(4).forEach((message) => channel.send(message));
    assertEquals(guest.plugin.callSync("receive"), 3);
    assertEquals(await ends(waits), [0, 1, 2]);
  });

  test(`a thread that has given up leaves the line, though its call goes on${where}`, async () => {
    await using guest = await visitor(workers, "after");
    const call = guest("give_up", "after");
    await until(() => guest.visits.length === 1);
    guest.plugin.channel("x").send(1);
    assertEquals(guest.plugin.callSync("receive"), 1);
    guest.open("after");
    await call;
  });
}

test("messages that were set aside for calls that end are put back in order", async () => {
  await using sandbox = sandboxWith([]);
  const calls = upTo(3).map(() => sandbox.begin());
  const channels = calls[0].sandbox.resource(Channels);
  for (const call of calls) channels.receive(call, "x", 0);
  upTo(4).forEach((message) => channels.send("x", message));
  for (const index of [1, 2, 0]) calls[index].finish();
  assertEquals(upTo(5).map(() => channels.take("x")), [0, 1, 2, 3, undefined]);
  assertEquals(calls[0].sandbox.retainedBytes, 0);
});

test("a call that a reader's host function makes does not wait behind a writer", async () => {
  const { promise, resolve } = Promise.withResolvers();
  const visit = (id) => id === "wait" ? promise : id === "nest" ? guest("peek").then(() => 0) : 0;
  const nesting = `${source}\nlet outer u = let _ = rwlock_read "k" in visit "wait" + visit "nest"`;
  await using guest = await guestWith(ALLOW, { source: nesting, functions: { visit } });
  const calls = [guest("outer"), guest("write", "writer")];
  resolve(0);
  assertEquals(await Promise.all(calls), [0, null]);
});

test("the work for each waiter does not grow with the line", async () => {
  const CALLS = 400;
  await using guest = await visitor(0);
  using locks = counting(Locks.prototype, "obstacles", "take");
  await Promise.all(upTo(CALLS).map((id) => guest("write", id)));
  assertEquals(guest.visits, upTo(CALLS));
  await Promise.allSettled(upTo(CALLS).map((id) => guest("upgrade", id)));
  assert(locks.count < 2 * CALLS * 25, `${locks.count} looks at a lock`);

  using channels = counting(Channels.prototype, "isWorthTrying", "isOpen", "receive");
  await Promise.all(upTo(CALLS).map(() => assertIoError(guest("receive"), "deadlock")));
  const channel = guest.plugin.channel("x");
  const received = upTo(CALLS).map(() => guest("receive"));
  upTo(CALLS).forEach((message) => channel.send(message));
  assertEquals(await Promise.all(received), upTo(CALLS));
  assert(channels.count < 2 * CALLS * 10, `${channels.count} looks at a channel`);
});

test("a signal tries only the waiters that it can serve, and one more", async () => {
  await using sandbox = sandboxWith([]);
  const signal = new Signal();
  let [stock, tries] = [0, 0];
  const served = [];
  const calls = upTo(100).map(() => sandbox.begin());
  const waits = calls.map((call, id) =>
    signal.until(call, "stock", () => (tries++, stock > 0 ? (stock--, served.push(id)) : undefined))
  );
  calls[0].finish();
  stock++;
  signal.notifyCall(calls[99].id);
  for (const _ of upTo(98)) stock++, signal.notify();
  await Promise.allSettled(waits);
  calls.forEach((call) => call.finish());
  assertEquals(served, [99, ...upTo(99).slice(1)]);
  assert(tries <= 300);
});
