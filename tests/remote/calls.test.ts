// A remote call against the same call in place.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { createRuntime, float, HostFailure, IrisError, pause } from "../../mod.ts";
import { GUESTS } from "../hardening/guests.ts";
import { assert, assertEquals, assertThrows } from "../support/assert.ts";
import { assertFails, capturedIo, tempFolder } from "../support/harness.ts";
import { aborted, gate, testRemote } from "./support.ts";

const SPIN = "let rec spin n = spin (n + 1)";

function outcomeOf(running) {
  return running.catch((error) => {
    assert(error instanceof IrisError, error.stack);
    const { code, message, trace, sourceLine, data, cause } = error;
    return { code, message, trace, sourceLine, data, hasData: "data" in error, cause: cause?.message };
  });
}

const FUNCTIONS = {
  echo: (value) => value,
  later: (value) => Promise.resolve(value),
  twice: (step, start) => step(step(start)),
  refuse() {
    throw new HostFailure("no", { left: 2n ** 60n, bytes: new Uint8Array([0, 255]) });
  },
  crash() {
    throw new Error("private");
  },
  who() {
    return this.context;
  },
  approve: () => pause(),
};

const SOURCE = `val echo : Any -> Any
val later : Any -> Any
val twice : (Int -> Int) -> Int -> Int
val refuse : Unit -> Int
val crash : Unit -> Int
val who : Unit -> Any
val approve : Int -> Bool
val absent : Unit -> Int
let same x = [x, show x]
let crossed x = [later (echo x), show (echo x)]
let price x : Decimal -> Decimal = x * 3
let called n = twice (\\x -> echo x * 10) n
let tasks xs = Task.map 2 later xs
let share a b = a / b
let outer n = 1 + share (echo n) 0
let failing x = fail { message = "bad", x }
let refused () = refuse ()
let caught () = try refuse ()
let crashed () = crash ()
let asking () = approve 1
let missing () = absent ()
let denied () = file_read "a"
let user () = who ()
let rec deep n = if n == 0 then 0 else 1 + deep (n - 1)
let big n = List.length (List.map show (List.range 0 n))
let main = 42`;

const VALUES = [
  [2n ** 62n, -0, NaN, -Infinity, 0.1, float(2), null, undefined, true, "é😀\0\n"],
  [new Uint8Array([0, 200]), new TextEncoder().encode("text"), new Date(0), new Set([1])],
  new Map([["b", 1], ["a", { $bigint: "1", ["__proto__"]: [] }]]),
];

const CALLS = [
  ...VALUES.flatMap((value) => [["same", [value]], ["crossed", [value]], ["failing", [value]]]),
  ["price", ["0.10"]],
  ["same", [float(2)], { show: true }],
  ["called", [3]],
  ["outer", [1]],
  ["share", [1]],
  ["shore", []],
  ...["refused", "caught", "crashed", "asking", "missing", "denied"].map((name) => [name, []]),
  ["user", [], { context: { id: 7n, roles: new Map([["a", 1]]) } }],
  ["user", [], { context: null }],
  ["deep", [1000], { limits: { steps: 500 } }],
  ["deep", [1000], { limits: { depth: 50 } }],
  ["big", [1e5], { limits: { allocBytes: 1e5 } }],
  [undefined, undefined],
];

testRemote("values, usage, context, limits and errors are as in place", async ({ serve, load, runtime }) => {
  const options = { functions: FUNCTIONS };
  await serve(options);
  const [there, here] = [await load(SOURCE), await runtime(options).load(SOURCE)];
  for (const call of CALLS) assertEquals(await outcomeOf(there.run(...call)), await outcomeOf(here.run(...call)));
  assertEquals(there.stats().errors, here.stats().errors);
  assertEquals(await there.call("tasks", [[1, 2, 3]]), [1, 2, 3]);
  assertEquals([there.requires, await there.hash()], [here.requires, await here.hash()]);
});

testRemote("a call with no effect shares constants, and may go to a worker", async ({ serve, load }) => {
  await serve({ workers: 1, functions: FUNCTIONS });
  const plugin = await load(`val echo : Any -> Any
    let table = List.map show (List.range 0 5000)
    let look n = if n < 0 then echo "none" else table[n]`);
  const [first, second] = [await plugin.run("look", [1]), await plugin.run("look", [2])];
  assert(first.usage.steps > 5000 && second.usage.steps < 100);
  assertEquals([second.value, await plugin.call("look", [-1]), await plugin.call("look", [3])], ["2", "none", "3"]);
});

testRemote("C is called once, though the server has workers", async ({ serve, load }) => {
  const calls = [];
  const onEffect = ({ capability }) => calls.push(capability);
  await serve({ workers: 1, functions: FUNCTIONS, manifest: { allow: ["FfiCall"] }, onEffect });
  const plugin = await load('val echo : Any -> Any let main () = echo (ffi_call "libc" "abs" (-4))');
  assertEquals([await plugin.call("main"), calls], [4, ["FfiCall"]]);
});

testRemote("a tool is checked and run by the server", async ({ serve, load }) => {
  const toolsWith = (run) => ({ tools: { size: { input: { type: "string", minLength: 2 }, run } } });
  await serve(toolsWith((text) => text.length));
  const plugin = await load("let main text = size text", toolsWith(() => "the front's"));
  assertEquals(await plugin.call("main", ["tea"]), 3);
  await assertFails(() => plugin.call("main", ["t"]), "TypeError", "`size`: input");
});

testRemote("all four languages run", async ({ serve, front }) => {
  const { io, stdout } = capturedIo();
  await serve({ io, manifest: { allow: ["Print"] } });
  const runtime = front({ edition: 1 });
  for (const [extension, { source, args, value, output }] of Object.entries(GUESTS)) {
    const plugin = await runtime.load(new TextEncoder().encode(source), { name: `guest.${extension}` });
    const before = stdout().length;
    assertEquals([(await plugin.run(undefined, args)).value, stdout().slice(before)], [value, output]);
    if (extension === "rev") assertEquals(await plugin.call("main", [value], { reverse: true }), args[0]);
    if (extension !== "iris") await assertFails(() => plugin.start(), "TypeError", "only IRIS plugins can be paused");
  }
});

testRemote("each effect that waits for the log works", async ({ serve, load }) => {
  using folder = tempFolder();
  const web = createServer((request, response) => response.end(request.method)).listen(0, "127.0.0.1");
  await once(web, "listening");
  using _ = { [Symbol.dispose]: () => web.close().closeAllConnections() };
  const { port } = web.address();
  const { io, stdout, stderr } = capturedIo();
  const onHost = ["HttpRequest", "TcpConnect"].map((name) => `${name} "127.0.0.1:${port}"`);
  const allow = [
    "Print",
    "Log",
    "Timestamp",
    "DbQuery",
    "DbExecute",
    "FfiCall",
    `FileWrite "${folder.path}/*"`,
    ...onHost,
  ];
  for (const engine of ["interpreter", "compiler"]) {
    const { server } = await serve({ io, engine, manifest: { allow } });
    const plugin = await load(`let main folder port =
      let url = "http://127.0.0.1:\${port}/" in
      let _ = timestamp () in let _ = print "a" in let _ = log "b" in let _ = file_write "\${folder}/one" "1" in
      let file = file_open "\${folder}/two" 1 in let written = file_write_bytes file "22" in let _ = file_close file in
      let socket = tcp_connect "127.0.0.1" port in let sent = tcp_write socket "GET" in let _ = tcp_close socket in
      let _ = db_execute "create table t (n)" in
      [written, sent, db_execute "insert into t values (1)", ffi_call "libc" "abs" (-4),
       (Http.request { url, method = "PUT" }).status, Bytes.length (http_get url), Bytes.length (http_post url "x")]`);
    assertEquals(await plugin.call("main", [folder.path, port]), [2, 3, 1, 4, 200, 3, 4]);
    await server.close();
  }
  assertEquals(["one", "two"].map((name) => readFileSync(join(folder.path, name), "utf8")), ["1", "22"]);
  assertEquals([stdout(), stderr().match(/b/g).length], ["aa", 2]);
});

testRemote("a front can only narrow the grants and lower the limits", async ({ serve, front }) => {
  await serve({ manifest: { allow: ["Timestamp", "Random", "ClockNs"] }, limits: { steps: 2e5, depth: 2e5 } });
  const source = `${SPIN}
    let time () = timestamp () > 0 let dice () = random () >= 0 let clock () = clock_ns () > 0 let say () = print "a"`;
  const runtime = front({ manifest: { allow: ["Timestamp", "Random", "Print"] }, limits: { steps: 3000 } });
  const plugin = await runtime.load(source, { manifest: { deny: ["Random"] } });
  assertEquals(await plugin.call("time"), true);
  for (const name of ["dice", "clock", "say"]) await assertFails(() => plugin.call(name), "PermissionDenied");
  const plain = await front().load(source);
  assertEquals(await plain.call("clock"), true);

  const spin = (plugin, steps) => () => plugin.call("spin", [0], { limits: { steps } });
  await assertFails(spin(plugin, undefined), "StepLimit", "3000 steps");
  await assertFails(spin(plugin, 4000), "StepLimit", "4000 steps");
  for (const steps of [undefined, 1e9, Infinity]) await assertFails(spin(plain, steps), "StepLimit", "200000 steps");
  await assertFails(spin(plain, -1), "TypeError", "limits.steps");
});

testRemote("the server's limits hold where they are above the usual ones", async ({ serve, load, client }) => {
  const { wait, reached, open } = gate();
  await serve({ functions: { wait }, limits: { depth: 2e5, timeMs: Infinity } });
  const plugin = await load(`${SOURCE}\nval wait : Unit -> Int\nlet slow () = wait () + deep 150000`);
  const calling = plugin.call("slow");
  await reached;
  // The front is told not to give up, and so is a server that takes over.
  const [lock] = await client.keys("*:lock");
  while (await client.hget(lock.slice(0, -":lock".length), "iris.deadline") !== "Infinity");
  open(1);
  assertEquals(await calling, 150_001);
});

testRemote("the time limit and an abort stop a call that is running", async ({ serve, load }) => {
  const [first, second] = [gate(), gate()];
  const notes = [];
  await serve({
    limits: { steps: Infinity },
    functions: { first: first.wait, second: second.wait, note: () => notes.push(1) },
  });
  const plugin = await load(`${SPIN}
    val first : Unit -> Int val second : Unit -> Int val note : Unit -> Int
    let one () = first () + note ()
    let two () = second () + note ()`);
  await assertFails(() => plugin.call("spin", [0], { limits: { steps: 10 } }), "StepLimit");
  const limits = { timeMs: 300 };
  await assertFails(() => plugin.call("spin", [0], { limits }), "TimeLimit", "300 ms");

  const controller = new AbortController();
  const calling = plugin.call("one", [], { signal: controller.signal });
  const { signal } = await first.reached;
  assertEquals(plugin.stats().waiting, 1);
  controller.abort("why");
  const error = await assertFails(() => calling, "Aborted", "the host aborted the call");
  assertEquals(error.cause, "why");
  await aborted(signal);

  const closed = assertFails(() => plugin.call("two"), "Aborted", "the plugin was closed");
  const other = await second.reached;
  await Promise.all([plugin.close(), closed, aborted(other.signal)]);
  for (const { open } of [first, second]) open(1);
  assertEquals(notes, []);
});

testRemote("servers sign and check snapshots, and any of them resumes", async ({ serve, load, runtime }) => {
  const notes = [];
  const options = { snapshotKey: "secret", functions: { approve: pause, note: (n) => notes.push(n) } };
  const source = `val approve : Any -> Any val note : Int -> Int
    let main n = let _ = note 1 in let a = approve n in let _ = note 2 in [a, try approve a]`;
  const { server } = await serve(options);
  const plugin = await load(source);
  const first = await plugin.start("main", [2n ** 60n]);
  assertEquals(Object.keys(first), ["done", "pending", "snapshot"]);
  assertEquals(first.pending.map(({ name, args }) => [name, args]), [["approve", [2n ** 60n]]]);
  await server.close();
  await serve(options);

  const answers = { [first.pending[0].id]: { value: new Uint8Array([0]) } };
  await assertFails(() => plugin.resume(first.snapshot.replace('"main"', '"mein"'), answers), "ReplayError", "altered");
  await assertFails(() => plugin.resume(first.snapshot, { other: { value: 1 } }), "ReplayError", "no pending request");
  await assertFails(() => plugin.resume(undefined), "TypeError", "a snapshot is a string");
  const stranger = await load(source, { snapshotKey: "another" });
  await assertFails(() => stranger.start("main", [1]), "HostError", "a `snapshotKey` that the server does not");

  const second = await (await load(source, { snapshotKey: "secret" })).resume(first.snapshot, answers);
  const last = { [second.pending[0].id]: { error: "no" } };
  const ended = await plugin.resume(second.snapshot, last);
  assertEquals(ended, await (await runtime(options).load(source)).resume(second.snapshot, last));
  assertEquals([ended.done, ended.value[0], notes], [true, new Uint8Array([0]), [1, 2]]);
});

testRemote("two loads of one source share no state on a server", async ({ serve, front }) => {
  await serve({ manifest: { allow: ["AtomicAdd"] } });
  const runtime = front();
  const load = () => runtime.load('let next () = atomic_add "count" 1');
  const [one, other] = [await load(), await load()];
  assertEquals([await one.call("next"), await one.call("next"), await other.call("next")], [0, 1, 0]);
});

testRemote("what cannot travel is refused", async ({ serve, front, remote, client }) => {
  await serve();
  const runtime = front({ remote: { ...remote, connection: client } });
  const plugin = await runtime.load("let same x = x let graph () = self_graph");
  assertThrows(() => plugin.callSync("same", [1]), IrisError, "callSync cannot");
  assertThrows(() => plugin.channel("a"), IrisError, "lives in one process");
  for (const option of ["record", "replay", "trace", "channels"]) {
    await assertFails(() => plugin.call("same", [1], { [option]: "" }), "TypeError", `takes no \`${option}\``);
  }
  await assertFails(() => plugin.call("same", [1], { limit: {} }), "TypeError", "did you mean `limits`");
  await assertFails(() => plugin.call("same", [() => 1]), "TypeError", "argument 1 cannot be saved or sent");
  await assertFails(() => plugin.call("same", [1], { context: new URL("a:b") }), "TypeError", "the context cannot");
  await assertFails(() => plugin.call("graph"), "TypeError", "the result cannot");
  await assertFails(() => runtime.load("", { functions: {} }), "TypeError", "`functions` of its own");
  await assertFails(() => runtime.serve(remote), "TypeError", "cannot `serve`");

  // The application's own client stays open.
  await runtime.close();
  assertEquals(await client.ping(), "PONG");
  const url = `redis://${remote.connection.host}:${remote.connection.port}`;
  assertEquals(await (await front({ remote: { ...remote, connection: { url } } }).load("let a = 1")).call("a"), 1);
});

test("wrong options are refused before anything connects", async () => {
  const connection = { path: "/nonexistent/redis.sock" };
  const refuses = (options, words) => assertThrows(() => createRuntime(options), IrisError, words);
  refuses({ remote: { queue: "a" } }, "needs a `queue` and a `connection`");
  refuses({ remote: { queue: "a:b", connection } }, "no colon");
  refuses({ remote: { queue: "a", connection: "redis://" } }, "{ url }");
  refuses({ remote: { queue: "a", connection, concurrency: 2 } }, "no option `concurrency`");
  refuses({ remote: { queue: "a", connection }, workers: 1 }, "give `workers` to its servers");

  await using runtime = createRuntime();
  const serving = (options) => () => runtime.serve({ queue: "a", connection, ...options });
  await assertFails(serving({ connection: undefined }), "TypeError", "needs a `queue` and a `connection`");
  await assertFails(serving({ connection: { url: "redis://[" } }), "TypeError", "ioredis does not accept");
  await assertFails(serving({ concurrency: 0 }), "TypeError", "from 1 up");
  await assertFails(serving({ connection: { ...connection, keyPrefix: "a" } }), "TypeError", "keyPrefix");
  await assertFails(serving({ connection: { ...connection, connect() {} } }), "TypeError", "another library's client");
});
