// The host's end of a channel, and what threads, slots and locks do across calls. All of it holds on workers too.
import { test } from "node:test";
import { assertIoError, guestWith, until } from "../effects/support.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, ENGINES } from "../support/harness.ts";

const ALLOW =
  "SendMessage RecvMessage ThreadSpawn ThreadJoin AtomicRead AtomicWrite AtomicAdd RwLockWrite RwLockRelease SleepMs"
    .split(" ");

const source = `
val hold : Int -> Int
val apply : (Int -> Int) -> Int
let send name value = send_message name value
let receive name = recv_message name
let rec serve n =
  let job = recv_message "jobs" in
  if is_unit job then n else let _ = send_message "done" (job.count * 2) in serve (n + 1)
let in_threads u = map thread_join (map (\\name -> thread_spawn (\\u -> recv_message name)) ("a", "b"))
let count u = atomic_add "calls" 1
let locked id = let _ = rwlock_write "lock" id in let _ = hold id in atomic_read "lock"
let rec fill text = let _ = send_message "pile" text in fill text
let rec forever n = forever (n + 1)
let busy u = thread_join (thread_spawn (\\u -> forever 0))
let rec emit id n = if n == 0 then () else let _ = send_message "log" id in emit id (n - 1)
let interleave u =
  let _ = map thread_join (map (\\id -> thread_spawn (\\u -> emit id 200)) (1, 2, 3)) in
  map (\\n -> recv_message "log") (list_range 0 600)
let left_behind u = let _ = thread_spawn (\\u -> let _ = sleep_ms 20 in atomic_write "late" 1) in
  thread_join (thread_spawn (\\u -> ()))
let late u = let _ = sleep_ms 60 in atomic_read "late"
let in_callback u = apply (\\n -> recv_message "jobs")
let rec down n = if n == 0 then recv_message "never" else 1 + down (n - 1)
let deep n = map thread_join (map (\\id -> thread_spawn (\\u -> down n)) (1, 2, 3))`;

for (const workers of [0, 2]) {
  const guestOf = (options = {}) => guestWith(ALLOW, { source, workers, ...options });
  const where = workers > 0 ? ", on workers" : "";

  test(`the host sends jobs and receives results while a call runs${where}`, async () => {
    await using guest = await guestOf();
    const [jobs, done] = ["jobs", "done"].map((name) => guest.plugin.channel(name));
    const serving = guest("serve", 0);
    for (const count of [1, 2, 3]) {
      jobs.send({ count });
      assertEquals(await done.receive(), 2 * count);
    }
    jobs.send(null);
    assertEquals(await serving, 3);
  });

  test(`threads and callbacks wait for the host${where}`, async () => {
    await using guest = await guestOf({ functions: { apply: async (callback) => await callback(0) + 1 } });
    const [a, b, jobs] = ["a", "b", "jobs"].map((name) => guest.plugin.channel(name));
    const pending = [guest("in_threads"), guest("in_callback")];
    setTimeout(() => b.send("second"), 10);
    setTimeout(() => (a.send("first"), jobs.send(4)), 30);
    assertEquals(await Promise.all(pending), [["first", "second"], 5]);
  });

  test(`one call can wait for another, and two that wait for each other are a deadlock${where}`, async () => {
    await using guest = await guestOf();
    assertEquals(await Promise.all([guest("receive", "x"), guest("send", "x", [1.5, "a"])]), [[1.5, "a"], null]);
    await Promise.all(["x", "y"].map((name) => assertIoError(guest("receive", name), "deadlock")));
  });

  test(`a lock excludes other calls until its call ends${where}`, async () => {
    let [holders, most] = [0, 0];
    const hold = async () => {
      most = Math.max(most, ++holders);
      await new Promise((resolve) => setTimeout(resolve, 10));
      return holders--;
    };
    await using guest = await guestOf({ functions: { hold } });
    assertEquals(await Promise.all([1, 2, 3, 4].map((id) => guest("locked", id))), [1, 2, 3, 4]);
    assertEquals(most, 1);
  });

  test(`slots and channels last between calls, and belong to one plugin${where}`, async () => {
    await using guest = await guestOf();
    const other = await guest.runtime.load(source);
    assertEquals((await Promise.all([1, 2, 3].map(() => guest("count")))).sort(), [0, 1, 2]);
    assertEquals([guest.plugin.callSync("count"), await other.call("count")], [3, 0]);
    await guest("send", "x", 1);
    assertEquals([guest.plugin.channel("x").size, other.channel("x").size], [1, 0]);
  });

  test(`a wait ends at the time limit, on abort and on close${where}`, async () => {
    await using guest = await guestOf();
    const { plugin } = guest;
    const channel = plugin.channel("x");
    await assertFails(() => plugin.call("receive", ["x"], { limits: { timeMs: 30 } }), "TimeLimit");
    await assertFails(() => plugin.call("receive", ["x"], { signal: AbortSignal.timeout(30) }), "Aborted");
    await assertFails(() => plugin.callSync("receive", ["x"]), "HostError", "callSync");
    await assertFails(() => channel.receive({ signal: AbortSignal.timeout(1) }), "Aborted");
    channel.send("kept");
    assertEquals(await guest("receive", "x"), "kept");

    const waits = [guest("receive", "x"), channel.receive()].map((pending) => assertFails(() => pending, "Aborted"));
    await plugin.close();
    await Promise.all(waits);
    await assertFails(() => channel.send(1), "Aborted", "closed");
  });

  test(`threads share their call's budget and end with it${where}`, async () => {
    await using guest = await guestOf();
    await assertFails(() => guest.plugin.call("busy", [], { limits: { steps: 1e5 } }), "StepLimit");
    await assertFails(() => guest.plugin.call("busy", [], { limits: { steps: Infinity, timeMs: 50 } }), "TimeLimit");
    await assertFails(() => guest.plugin.call("deep", [400], { limits: { depth: 1000 } }), "RecursionLimit");
    await guest("left_behind");
    assertEquals(await guest("late"), null);
  });
}

test("threads take turns in one order, whatever runs them", async () => {
  const runs = [];
  for (const options of [...ENGINES.map((engine) => ({ engine })), { workers: 1 }]) {
    await using guest = await guestWith(ALLOW, { source, ...options });
    const { value, usage } = await guest.plugin.run("interleave");
    assertEquals(guest.plugin.callSync("interleave"), value);
    runs.push([value, usage.steps]);
  }
  for (const run of runs) assertEquals(run, runs[0]);
  const [[order]] = runs;
  assert(order.indexOf(3) < order.lastIndexOf(1));
});

test("a plugin's unread messages are capped, and reading them makes room", async () => {
  await using guest = await guestWith(ALLOW, { source, limits: { allocBytes: 2 ** 26 } });
  const [pile, message] = [guest.plugin.channel("pile"), "x".repeat(2 ** 20)];
  const fill = () => guest.plugin.call("fill", [message], { limits: { allocBytes: Infinity } });
  await assertFails(fill, "MemoryLimit", "between calls");
  await assertFails(() => pile.send(message), "MemoryLimit");
  await pile.receive();
  pile.send(message);
});

test("iterating a channel gives every message, and ends when the plugin is closed", async () => {
  await using guest = await guestWith(ALLOW, { source });
  const channel = guest.plugin.channel("x");
  const all = Array.fromAsync(channel);
  for (const value of [null, false, Uint8Array.of(1)]) await guest("send", "x", value);
  await until(() => channel.size === 0);
  await guest.plugin.close();
  assertEquals(await all, [null, false, Uint8Array.of(1)]);
});
