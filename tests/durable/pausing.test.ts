import { createServer } from "node:net";
import { once } from "node:events";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { HostFailure, pause } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, tempFolder } from "../support/harness.ts";
import { answering, finish, service } from "./support.ts";

const THREADS = ["ThreadSpawn", "ThreadJoin", "SendMessage", "RecvMessage"];
const SLOTS = ["AtomicRead", "AtomicWrite", "AtomicAdd", "RwLockWrite", "RwLockRelease"];
const double = (n) => 2 * n;
const argsOf = ({ pending }) => pending.map(({ args }) => args[0]);

/** Each test runs in place and on a worker. */
function testBoth(title, check) {
  test(title, () => check({}));
  test(`${title}, on a worker`, () => check({ workers: 1 }));
}

const ANYWHERE = {
  "deep in a recursion": [
    "let rec down n = if n == 0 then ask 1 else 1 + down (n - 1)\nlet main () = down 20000",
    20002,
  ],
  "in a callback of the library": ["let main () = [3, 1, 2] |> List.map ask |> List.sort_by ask", [2, 4, 6]],
  "in a constant": ["let rate = ask 5\nlet main () = rate + ask rate", 30],
  "inside try": ["let main () = try (ask 1) |> Result.or 0", 2],
  "in tasks": ["let main () = Task.map 2 (\\n -> ask (ask n)) [1, 2, 3]", [4, 8, 12]],
  "in edition 1": ["edition 1\nval ask : Int -> Int\nlet main _ = map (\\n -> ask n) (1, 2)", [2, 4]],
  "in a thread that another waits for": [
    'let main () = let t = thread_spawn (\\_ -> send_message "c" (ask 4)) in recv_message "c"',
    8,
  ],
  "after effects that charge": ["let main () = Bytes.length (random_bytes 4000) + ask 1 + ask 2", 4006],
};

testBoth("a call pauses anywhere, and ends with the value and steps of an unbroken one", async (options) => {
  const manifest = { allow: [...THREADS, "RandomBytes"] };
  await using host = service("", { ...options, manifest });
  await using whole = service("", { manifest, functions: { ask: async (n) => await double(n) } });
  for (const [place, [source, value]] of Object.entries(ANYWHERE)) {
    const load = () => host.load(source);
    const last = await finish({ load }, await (await load()).start(), double);
    assertEquals([last.value, last.turns > 1], [value, true], place);
    assertEquals(last.usage.steps, (await (await whole.load(source)).run()).usage.steps, place);
  }
});

testBoth("no effect runs twice, and time and randomness stay", async (options) => {
  await using host = service(
    `let main name = let seen = [timestamp (), random ()] in let _ = note seen in let _ = println name in
      let _ = ask 1 in let _ = note "between" in let _ = ask 2 in [name, seen]`,
    { ...options, manifest: { allow: ["Print", "Timestamp", "Random"] } },
  );
  const first = await (await host.load()).start("main", ["né😀"]);
  assertEquals(Object.keys(first), ["done", "pending", "snapshot"]);
  assertEquals(first.pending.map(({ name, args }) => [name, args]), [["ask", [1]]]);
  const { value } = await finish(host, first, double);
  assertEquals([host.notes, host.stdout()], [[value[1], "between"], "né😀\n"]);
  assertEquals(host.runtime.stats(), { plugins: 3, running: 0, waiting: 0, heldBytes: 0 });
});

testBoth("some requests are answered while others stay pending", async (options) => {
  let asked = 0;
  const ask = async () => {
    await sleep(asked++ % 2);
    pause();
  };
  const slow = async (n) => await sleep(5, n);
  await using host = service(
    "val slow : Any -> Any\nlet main () = Task.map 9 (\\n -> let a = ask (slow n) in let _ = note a in a) [1, 2, 3]",
    { ...options, functions: { ask, slow } },
  );
  const plugin = await host.load();
  const first = await plugin.start();
  assertEquals(argsOf(first).sort(), [1, 2, 3]);
  const [a, b, c] = first.pending;
  const same = await plugin.resume(first.snapshot);
  assertEquals(same.pending, first.pending);
  const second = await (await host.load()).resume(same.snapshot, answering([b], double));
  assertEquals([second.pending, host.notes], [[a, c], [2 * b.args[0]]]);
  await assertFails(() => plugin.resume(second.snapshot, answering([b], double)), "ReplayError", b.id);
  assertEquals([(await finish(host, second, double)).value, asked, host.notes.length], [[2, 4, 6], 3, 3]);
  assertEquals(plugin.stats().errors, {});
});

testBoth("values keep their kinds, and an error is a Failure", async (options) => {
  await using host = service(
    `let main given = let got = ask [given, 1.10d] in
      [given, got, match try (ask 0) with | Err e -> [e.message, e.data] | Ok v -> v, ask 1]`,
    options,
  );
  const odd = { big: 2n ** 60n, bytes: new Uint8Array([0, 255]), nan: NaN, $key: "\r\n\u2028", when: new Date(0) };
  const plain = { ...odd, when: odd.when.toJSON() };
  const plugin = await host.load();
  const starting = plugin.start("main", [odd]);
  odd.bytes = "changed too late";
  let turn = await starting;
  assertEquals(argsOf(turn), [[plain, "1.1"]]);
  turn = await plugin.resume(turn.snapshot, { [turn.pending[0].id]: { value: plain } });
  turn = await plugin.resume(turn.snapshot, { [turn.pending[0].id]: { error: "no", data: { by: 7 } } });
  const [{ id }] = turn.pending;
  assertEquals((await plugin.resume(turn.snapshot, { [id]: { value: undefined } })).value, [plain, plain, ["no", {
    by: 7,
  }], null]);
  const error = await assertFails(() => plugin.resume(turn.snapshot, { [id]: { error: "never" } }), "Failure", "never");
  assertEquals(error.trace.at(-1).line, 5);
});

testBoth("steps add up over the turns, and each turn has its own options", async (options) => {
  const who = function () {
    return this.context;
  };
  await using host = service(
    "val who : Any -> Any\nlet work () = List.fold 0 (+) (List.range 0 1000)\nlet main () = [who 0, work () + ask 1 + work (), who 0]",
    { ...options, functions: { who } },
  );
  const plugin = await host.load();
  const { usage } = await plugin.run("work");
  const limits = { steps: 1.5 * usage.steps };
  const { snapshot, pending } = await plugin.start("main", [], { limits, context: "first" });
  await assertFails(() => plugin.resume(snapshot, answering(pending, double), { limits }), "StepLimit");
  await assertFails(() => plugin.resume(snapshot, {}, { signal: AbortSignal.abort() }), "Aborted");
  const { value } = await plugin.resume(snapshot, answering(pending, double), { context: "second" });
  assertEquals(value, ["first", 999_002, "second"]);
});

testBoth("a key is the same when the same answers lead to the same use", async (options) => {
  const key = function () {
    return this.key;
  };
  await using host = service("val key : Any -> String\nlet main () = [key 0, ask 0, key 0, key 0]", {
    ...options,
    functions: { key },
  });
  const plugin = await host.load();
  const { snapshot, pending } = await plugin.start();
  const run = async (answer) => (await plugin.resume(snapshot, answering(pending, () => answer))).value;
  const [first, again, other] = [await run(1), await run(1), await run(2)];
  assertEquals([again, new Set(first).size, other[0], other[2] === first[2]], [first, 4, first[0], false]);
  assert((await plugin.start()).pending[0].id !== pending[0].id);
});

testBoth("under `call`, a pause is an error that points to `start`, and that no guest catches", async (options) => {
  await using host = service("let main () = try (ask 1)", options);
  const plugin = await host.load();
  await assertFails(() => plugin.call("main"), "HostError", "plugin.start");
  await assertFails(() => plugin.callSync("main"), "HostError", "plugin.start");
});

test("a pause in a call that a host function makes is not that of the outer call", async () => {
  await using host = service("let inner () = ask 1\nlet main () = note 0", {
    functions: { note: () => plugin.call("inner") },
  });
  const plugin = await host.load();
  await assertFails(() => plugin.start(), "HostError", "plugin.start");
});

testBoth("what cannot survive a pause is refused by name, and may be used around one", async (options) => {
  using folder = tempFolder({ "a.txt": "text" });
  const server = createServer((socket) => socket.on("error", () => {}).resume()).listen(0, "127.0.0.1");
  await once(server, "listening");
  using _ = { [Symbol.dispose]: () => server.close() };
  const { port } = server.address();
  const ties = {
    "a.txt": [`file_open ${JSON.stringify(join(folder.path, "a.txt"))} 0`, "file_close h"],
    "a socket": [`tcp_connect "127.0.0.1" ${port}`, "tcp_close h"],
    "a listening socket": ["tcp_listen 0", "tcp_close h"],
    'the lock on "k"': ['rwlock_write "k" 1', 'rwlock_release "k"'],
    "a transaction": ['db_execute "BEGIN"', 'db_execute "COMMIT"'],
  };
  const source = Object.values(ties).map(([open, close], index) =>
    `let held${index} () = let h = ${open} in ask 1\nlet freed${index} () = let h = ${open} in let _ = ${close} in ask 1`
  ).join("\n");
  const allow = [`FileRead "${folder.path}/**"`, `TcpConnect "127.0.0.1:${port}"`, "TcpListen", "DbExecute", ...SLOTS];
  await using host = service(source, { ...options, manifest: { allow } });
  const plugin = await host.load();
  for (const [index, name] of Object.keys(ties).entries()) {
    const { trace } = await assertFails(() => plugin.start(`held${index}`), "HostError", name);
    assertEquals(trace[0].function, "ask");
    assertEquals((await finish(host, await plugin.start(`freed${index}`), double)).value, 2);
  }
});

testBoth("a callback from the host may come before a pause, but cannot hold one", async (options) => {
  const each = async (callback) => await callback(1) + await callback(2);
  await using host = service(
    `val each : (Int -> Int) -> Int
    let before () = ask (each note) + each note
    let within () = each ask
    let lent () = ask (\\x -> x)`,
    { ...options, functions: { each } },
  );
  const plugin = await host.load();
  assertEquals([(await finish(host, await plugin.start("before"), double)).value, host.notes], [13, [1, 2, 1, 2]]);
  await assertFails(() => plugin.start("within"), "HostError", "`each`");
  await assertFails(() => plugin.start("lent"), "HostError", "`ask` has one of its functions");
});

testBoth("what a call left in another load of the plugin is missed aloud", async (options) => {
  await using host = service(
    `let slot () = let _ = atomic_write "n" 5 in let _ = ask 0 in let _ = ask 1 in atomic_read "n"
    let replaced () = let _ = atomic_write "n" 5 in let _ = ask 0 in let _ = atomic_write "n" 6 in atomic_read "n"
    let unread () = let _ = send_message "c" 1 in let _ = ask 0 in recv_message "c"
    let read () = let _ = send_message "d" 1 in let a = recv_message "d" in let _ = ask 0 in
      let _ = send_message "d" 2 in a + recv_message "d"
    let table () = let _ = db_execute "CREATE TABLE t (a)" in let _ = ask 0 in db_query "SELECT * FROM t"`,
    { ...options, manifest: { allow: [...THREADS, ...SLOTS, "DbExecute", "DbQuery"] } },
  );
  const [here, there] = [await host.load(), await host.load()];
  const run = async (name, plugin) => (await finish({ load: () => plugin }, await here.start(name), double)).value;
  assertEquals([await run("slot", here), await run("replaced", there), await run("read", there)], [5, 6, 3]);
  await assertFails(() => run("slot", there), "ReplayError", 'the slot "n"');
  await assertFails(() => run("unread", there), "ReplayError", 'the channel "c"');
  await assertFails(() => run("table", there), "ReplayError", "the private database");
});

test("a busy task delays the pause, and a failed one is heard", async () => {
  const note = () => {
    throw new HostFailure("refused");
  };
  await using host = service(
    `let rec spin n = if n == 0 then 0 else spin (n - 1)
    let busy () = Task.all [\\_ -> ask 1, \\_ -> ask (spin 3000000)]
    let failing () = Task.all [\\_ -> ask 1, \\_ -> note 0]`,
    { functions: { note }, engine: "interpreter" },
  );
  const plugin = await host.load();
  assertEquals(argsOf(await plugin.start("busy")), [1, 0]);
  await assertFails(() => plugin.start("failing"), "Failure", "refused");
});

test("the log of a call is held to the runtime's memory", async () => {
  await using host = service('let rec main () = let _ = note "text" in main ()', { memoryBytes: 2 ** 20 });
  const plugin = await host.load();
  await assertFails(() => plugin.start("main", [], { limits: { heldBytes: 2 ** 16 } }), "MemoryLimit");
  assertEquals(host.runtime.stats().heldBytes, 0);
});

test("wrong uses are named", async () => {
  await using host = service("let main x = ask x");
  const plugin = await host.load();
  const { snapshot, pending: [{ id }] } = await plugin.start("main", [1]);
  await assertFails(() => plugin.start("main", [() => 1]), "TypeError", "argument 1");
  await assertFails(() => plugin.start("main", 1), "TypeError", "array");
  await assertFails(() => plugin.start("mian", [1]), "NameError", "main");
  await assertFails(() => plugin.start("main", [1], { record() {} }), "TypeError", "record");
  await assertFails(() => plugin.resume({ snapshot }), "TypeError", "a string");
  await assertFails(() => plugin.resume(snapshot, new Map([[id, { value: 1 }]])), "TypeError", "plain object");
  for (const answer of [true, null, {}, { vaule: 1 }, { value: 1, error: "" }, { error: new Error("x") }]) {
    await assertFails(() => plugin.resume(snapshot, { [id]: answer }), "TypeError", "{ value }");
  }
  const net = await host.runtime.load("::main { fn(x x) }", { name: "a.iv" });
  await assertFails(() => net.start(), "TypeError", "only IRIS");
  await assertFails(() => service("", { snapshotKey: "" }), "TypeError", "snapshotKey");
  await plugin.close();
  await assertFails(() => plugin.resume(snapshot), "Aborted");
});
