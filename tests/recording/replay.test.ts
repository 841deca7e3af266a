import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as delay } from "node:timers/promises";
import { createRuntime, float } from "../../mod.ts";
import { echoServer, httpServer } from "../effects/support.ts";
import { assert, assertEquals, assertNotEquals, assertStringIncludes } from "../support/assert.ts";
import { assertFails, capturedIo, ENGINES, tempFolder } from "../support/harness.ts";
import { record, replay } from "./support.ts";

const granting = (...allow) => ({ manifest: { allow } });

/** Records, and replays on each engine. Gives the recorded outcome. */
async function assertReplays(source, options, args = []) {
  const { log, outcome } = await record(source, options, args);
  for (const engine of ENGINES) assertEquals(await replay(source, log, { engine }, args), outcome);
  return outcome;
}

async function assertRefused(source, log, includes) {
  const { code, message } = await replay(source, log);
  assertEquals(code, "ReplayError");
  assertStringIncludes(message, includes);
}

test("a run with HTTP, files, clock and randomness replays exactly, with no I/O and no grants", async () => {
  using folder = tempFolder({ "in.txt": "né\n" });
  using web = await httpServer((request, response) => response.end(`${request.url} ${Math.random()}`));
  const source = `let main url folder =
    let page = http_get (str_concat url "/page") in
    let _ = sleep 1 in
    let _ = file_write (str_concat folder "/out") page in
    let _ = println page in
    let missing = try_call file_read_all (str_concat folder "/missing") in
    (page, http_post url "body", file_read (str_concat folder "/in.txt"), dir_list folder, missing, read_line (),
     timestamp (), clock_ns (), random (), random_bytes 40)`;
  const files = ["FileRead", "FileWrite", "DirList"].map((name) => `${name} "${folder.path}/**"`);
  const rest = ["Sleep", "Print", "ReadLine", "Timestamp", "ClockNs", "Random", "RandomBytes"];
  const options = granting(`HttpGet "${web.host}"`, `HttpPost "${web.host}"`, ...files, ...rest);
  const args = [web.url, folder.path];

  const { log, outcome } = await record(source, { ...options, io: capturedIo("typed\n").io }, args);
  assertEquals(outcome.value.slice(2, 4), ["né\n", ["in.txt", "out"]]);
  rmSync(join(folder.path, "out"));
  const connections = web.connections();
  for (const engine of ENGINES) assertEquals(await replay(source, log, { engine }, args), outcome);
  assertEquals([web.connections(), existsSync(join(folder.path, "out"))], [connections, false]);
});

test("sockets, SQLite and C replay", async () => {
  using echo = await echoServer();
  const source = `let main port =
    let socket = tcp_connect "127.0.0.1" port in
    let _ = tcp_write socket "ping" in
    let _ = db_execute "create table t(a); insert into t values (9007199254740993), (2.0), (x'00ff'), (null)" in
    (str_len (tcp_read socket 4), show (db_query "select a from t"), ffi_call "libc" "abs" (-3))`;
  const options = granting(
    `TcpConnect "${echo.host}"`,
    "TcpRead",
    "TcpWrite",
    "DbQuery",
    "DbExecute",
    'FfiCall "libc"',
  );
  const { value } = await assertReplays(source, options, [echo.port]);
  assertEquals(value, [4, "((9007199254740993,), (2.0,), (bytes_from_ints (0, 255),), ((),))", 3]);
});

test("threads that race on the clock replay in the recorded order", async () => {
  const source = `let worker id = \\_ -> fold 0 (\\_ n -> let _ = sleep (random () % 4) in send_message "out" (id, n)) 4
    let main _ =
      let threads = map (\\id -> thread_spawn (worker id)) (1, 2, 3) in
      let order = map (\\_ -> recv_message "out") (list_range 0 12) in
      let _ = map thread_join threads in (order, atomic_add "n" 2, atomic_read "n")`;
  const options = granting(
    "Sleep",
    "Random",
    "ThreadSpawn",
    "ThreadJoin",
    "SendMessage",
    "RecvMessage",
    "AtomicAdd",
    "AtomicRead",
  );
  for (let round = 0; round < 5; round++) assertEquals((await assertReplays(source, options)).value[0].length, 12);
});

test("threads replay however the clock interrupts their work", async () => {
  const source = `let busy n = fold 0 (+) n
    let worker id = \\_ -> fold 0 (\\_ n -> let _ = sleep 1 in atomic_add "turn" (id + busy 200000 % 2)) 4
    let rec poll n = if atomic_read "turn" == () then poll (n + 1) else n
    let main _ =
      let threads = map (\\id -> thread_spawn (worker id)) (1, 10, 100) in
      let polls = poll 0 in (polls, map thread_join threads, atomic_read "turn")`;
  const options = granting("Sleep", "ThreadSpawn", "ThreadJoin", "AtomicAdd", "AtomicRead");
  for (const engine of ENGINES) assertEquals((await assertReplays(source, { ...options, engine })).value[2], 444);
});

test("whatever a host function may give is replayed exactly", async () => {
  class Order {
    total = 3;
  }
  const values = [
    ...[undefined, null, true, -0, NaN, -Infinity, 2n ** 63n - 1n, float(2), "\ud800\n", new Order()],
    ...[new Uint8Array([0, 255]), new Uint8Array([0xef, 0xbb, 0xbf, 97]), new Map([[1, [undefined]]])],
    ...[{ $bigint: "1" }, { a: { $x: 1 } }, JSON.parse('{"__proto__": 1}')],
  ];
  const source = `val get : Int -> Any\nlet main n = map (\\i -> show (get i)) (list_range 0 n)`;
  for (const get of [(index) => values[index], (index) => Promise.resolve(values[index])]) {
    assertEquals((await assertReplays(source, { functions: { get } }, [values.length])).value[7], "2.0");
  }
});

test("callbacks run again, even those that wait or perform effects", async () => {
  const source = `val twice : (Int -> Int) -> Int
    val later : (Int -> Int) -> Int
    let main _ = (twice (\\n -> n + random () % 9), later (\\n -> let _ = sleep 1 in n * twice (\\m -> m)))`;
  const functions = { twice: (f) => f(1) + f(2), later: async (f) => (await delay(1), await f(5) + await f(1)) };
  assertEquals((await assertReplays(source, { functions, ...granting("Random", "Sleep") })).value[1], 18);
});

test("a run that failed fails again in the same way", async () => {
  const functions = { broken: () => Promise.reject(new Error("down")), never: () => new Promise(() => {}) };
  const cases = { HostError: "broken 1", PermissionDenied: "random ()", TimeLimit: "never 1" };
  for (const [code, body] of Object.entries(cases)) {
    const source = `val broken : Int -> Int\nval never : Int -> Int\nlet main _ = ${body}`;
    const limits = { timeMs: code === "TimeLimit" ? 200 : 120_000 };
    assertEquals((await assertReplays(source, { functions, limits })).code, code);
  }
});

for (const workers of [0, 1]) {
  test(`a log stands alone, whatever constants the plugin has evaluated (${workers} workers)`, async () => {
    const source = "let seed = random ()\nlet table = fold 0 (+) 500\nlet main _ = (seed, seed, table)";
    await using runtime = createRuntime({ ...granting("Random"), workers });
    const plugin = await runtime.load(source);
    const kept = await plugin.call("main");
    let log = "";
    const recorded = await plugin.run("main", [], { record: (line) => log += line });
    assertEquals(recorded.value[0], recorded.value[1]);
    assertEquals(await plugin.run("main", [], { replay: log }), recorded);
    const elsewhere = await replay(source, log);
    assertEquals([elsewhere.value, elsewhere.usage.steps], [recorded.value, recorded.usage.steps]);
    assertEquals(await plugin.call("main"), kept);

    const fresh = await runtime.load(source);
    await fresh.call("main", [], { replay: log });
    assertNotEquals(await fresh.call("main"), recorded.value);
  });
}

test("callSync records and replays", async () => {
  await using runtime = createRuntime(granting("Random"));
  const plugin = await runtime.load("let main = random ()");
  let log = "";
  const value = plugin.callSync("main", [], { record: (line) => log += line });
  assertEquals(plugin.callSync("main", [], { replay: log }), value);
});

test("an Ivy program replays", async () => {
  const { io, stdout } = capturedIo();
  await using runtime = createRuntime({ ...granting("Print"), io });
  const plugin = await runtime.load("::main { x(@io_print_char(33 done) done) }", { name: "net.iv" });
  let log = "";
  const { usage } = await plugin.run(undefined, [], { record: (line) => log += line });
  assertEquals((await plugin.run(undefined, [], { replay: log })).usage.steps, usage.steps);
  assertEquals(stdout(), "!");
});

test("a changed program is told where it departs from the log", async () => {
  const main = (...effects) => `let main _ =\n${effects.map((effect) => `let _ = ${effect} in\n`).join("")}0`;
  const { log } = await record(main("random ()", 'print "a"'), { ...granting("Random", "Print"), io: capturedIo().io });
  const changed = main("random ()", 'print "b"');
  await assertRefused(changed, log, 'at line 4: it performs Print("b"), where the recorded run performs Print("a")');
  await assertRefused(main("random ()"), log, 'it has finished, where the recorded run performs Print("a")');
  await assertRefused(main("random ()", 'print "a"', "timestamp ()"), log, "at its end: it performs Timestamp()");
  await assertRefused(main("try_call timestamp ()"), log, "at line 2");
  assertEquals((await replay(`${main("random ()", 'print "a"')} + 7`, log)).value, 7);

  await using runtime = createRuntime();
  const plugin = await runtime.load(changed);
  const { trace } = await assertFails(() => plugin.call("main", [], { replay: log }), "ReplayError");
  assertEquals(trace[0].line, 3);
});

test("version 1 of the format is read, also as an editor may save it", async () => {
  const lines = [
    '{"format":"iris-recording","version":1}',
    '{"ask":1,"effect":"Random","args":[]}',
    '{"answer":1,"result":{"$bigint":"9007199254740993"}}',
    '{"ask":2,"host":"price","args":["tea"]}',
    '{"wait":2}',
    '{"answer":2,"steps":3,"result":{"$float":"2"}}',
  ];
  const source = 'val price : String -> Any\nlet main _ = show (random (), price "tea")';
  for (const log of [lines.join("\n"), `\uFEFF${lines.join("\r\n")}\r\n\r\n`]) {
    assertEquals((await replay(source, log)).value, "(9007199254740993, 2.0)");
  }
  const edited = (index, line) => lines.with(index, line).join("\n");
  await assertRefused(source, "", "not a recording");
  await assertRefused(source, edited(0, '{"format":"iris-recording","version":3}'), "has version 3");
  await assertRefused(source, lines.join("\n").slice(0, -4), "line 6 of the log is damaged or cut short");
  await assertRefused(source, lines.slice(0, 2).join("\n"), "the answer to it is missing");
  await assertRefused(source, edited(2, '{"answer":1,"result":{"$what":1}}'), "line 3 of the log holds a damaged");
  await assertRefused(source, edited(4, '{"wait":7}'), "line 5 of the log is out of place");
});

test("a log that cannot be written, or cannot hold a value, fails the call", async () => {
  const cycle = [];
  cycle.push(cycle);
  await using runtime = createRuntime({ ...granting("Random"), functions: { get: () => cycle } });
  const plugin = await runtime.load("val get : Int -> Any\nlet draw _ = try_call random ()");
  let lines = 0;
  const full = () => assert(++lines < 3, "the disk is full");
  await assertFails(() => plugin.call("draw", [], { record: full }), "HostError", "the disk is full");
  await assertFails(() => plugin.call("get", [1], { record() {} }), "ReplayError", "cyclic");
  for (const options of [{ record: "run.jsonl" }, { replay: [] }, { record() {}, replay: "" }]) {
    await assertFails(() => plugin.call("draw", [], options), "TypeError");
  }
});

test("keys that need an escape replay as they were", async () => {
  const rows = [{ a: 1, "\\": 2 }, { a: 1, '"': 3 }, { a: 1, "\n": 4 }];
  const { value } = await assertReplays("val rows : Int -> Any\nlet main = rows 0", {
    functions: { rows: () => rows },
  });
  assertEquals(value, rows);
});
