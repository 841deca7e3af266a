// Every effect works with just its own grant, and is refused with every grant but its own.
import { readFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { PRIMITIVE_GROUPS } from "../../lib/iris/guest/primitives.ts";
import { CAPABILITIES } from "../../lib/sandbox/capabilities.ts";
import { SUM_OF_SIX } from "../ffi/machine-code.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { capturedIo, ENGINES, tempFolder } from "../support/harness.ts";
import { assertDenied, echoServer, guestWith, httpServer, text } from "./support.ts";

process.env.IRIS_TEST_COLOUR = "teal";

const equals = (expected) => (value) => assertEquals(value instanceof Uint8Array ? text(value) : value, expected);
const isNow = (perMs) => (value) => assert(Math.abs(Number(value) / perMs - Date.now()) < 600_000);
const wrote = (expected) => (_, { folder }) => assertEquals(readFileSync(`${folder}/out`, "utf8"), expected);
const gave = (look, expected) => async (_, context) => assertEquals(await look(context), expected);
const stored = (result, kept) => async (value, { plugin }) =>
  assertEquals([value, await plugin.call("slot", [0])], [result, kept]);

const OPEN_IN = 'let h = file_open "FOLDER/in" 0 in';
const CONNECT = 'let h = tcp_connect "127.0.0.1" ECHO in';
const LISTEN = 'let l = tcp_listen 0 in let c = tcp_connect "127.0.0.1" (tcp_port l) in';
const STORE = 'let _ = atomic_write "k" 5 in';
const CODE = `(bytes_from_ints (${SUM_OF_SIX.join(", ")}))`;

// The capability, the tag, what comes first, the function, its arguments and the check of its result.
const CASES = [
  ["Print", 0x00, "", "print", ['(1, "a")'], (_, { stdout }) => assertEquals(stdout(), '(1, "a")')],
  ["ReadLine", 0x01, "", "read_line", ["0"], equals("typed\n")],
  ["HttpGet", 0x02, "", "http_get", ['"WEB/page"'], equals("GET /page ")],
  ["HttpPost", 0x03, "", "http_post", ['"WEB/form"', '"sent"'], equals("POST /form sent")],
  ["FileRead", 0x04, "", "file_read_all", ['"FOLDER/in"'], equals("content")],
  ["FileWrite", 0x05, "", "file_write", ['"FOLDER/out"', '"né"'], wrote("né")],
  ["DbQuery", 0x06, "", "db_query", ['"select 6 * 7"'], equals([[42]])],
  ["DbExecute", 0x07, "", "db_execute", ['"create table t(a); insert into t values (1), (2)"'], equals(2)],
  ["Sleep", 0x08, "", "sleep", ["1"], equals(null)],
  ["Timestamp", 0x09, "", "timestamp", ["0"], isNow(1)],
  ["Random", 0x0a, "", "random", ["0"], (value) => assert(value > 0 && value < 2n ** 63n)],
  ["Log", 0x0b, "", "log", ['"hi"'], (_, { stderr }) => assertEquals(stderr(), "[LOG] hi\n")],
  ["SendMessage", 0x0c, "", "send_message", ['"out"', "7"], gave(({ plugin }) => plugin.channel("out").receive(), 7)],
  ["RecvMessage", 0x0d, 'let _ = send_message "c" 7 in', "recv_message", ['"c"'], equals(7)],
  ["TcpConnect", 0x10, "", "tcp_connect", ['"127.0.0.1"', "ECHO"], equals(1)],
  ["TcpRead", 0x11, `${CONNECT} let _ = tcp_write h "x" in`, "tcp_read", ["h", "9"], equals("x")],
  ["TcpWrite", 0x12, CONNECT, "tcp_write", ["h", '"né"'], equals(3)],
  ["TcpClose", 0x13, CONNECT, "tcp_close", ["h"], equals(null)],
  ["TcpListen", 0x14, "", "tcp_listen", ["0"], equals(1)],
  ["TcpAccept", 0x15, LISTEN, "tcp_accept", ["l"], equals(3)],
  ["FileOpen", 0x16, "", "file_open", ['"FOLDER/in"', "0"], equals(1)],
  ["FileReadBytes", 0x17, OPEN_IN, "file_read_bytes", ["h", "4"], equals("cont")],
  ["FileWriteBytes", 0x18, "", "file_write_bytes", ['(file_open "FOLDER/out" 1)', '"ab"'], wrote("ab")],
  ["FileClose", 0x19, OPEN_IN, "file_close", ["h"], equals(null)],
  ["FileStat", 0x1a, "", "file_stat", ['"FOLDER/in"'], ([size, , isFolder]) => assertEquals([size, isFolder], [7, 0])],
  ["DirList", 0x1b, "", "dir_list", ['"FOLDER"'], equals(["in"])],
  ["EnvGet", 0x1c, "", "env_get", ['"IRIS_TEST_COLOUR"'], equals("teal")],
  ["ClockNs", 0x1d, "", "clock_ns", ["0"], isNow(1e6)],
  ["RandomBytes", 0x1e, "", "random_bytes", ["70000"], (bytes) => assertEquals(new Set(bytes.slice(66000)).size, 256)],
  ["SleepMs", 0x1f, "", "sleep_ms", ["1"], equals(null)],
  ["ThreadSpawn", 0x20, "", "thread_spawn", ["(\\u -> 1)"], equals(1)],
  ["ThreadJoin", 0x21, "let t = thread_spawn (\\u -> 6 * 7) in", "thread_join", ["t"], equals(42)],
  ["AtomicRead", 0x22, STORE, "atomic_read", ['"k"'], equals(5)],
  ["AtomicWrite", 0x23, "", "atomic_write", ['"k"', "8"], stored(null, 8)],
  ["AtomicSwap", 0x24, STORE, "atomic_swap", ['"k"', "8"], stored(5, 8)],
  ["AtomicAdd", 0x25, STORE, "atomic_add", ['"k"', "8"], stored(5, 13)],
  ["RwLockRead", 0x26, STORE, "rwlock_read", ['"k"'], equals(5)],
  ["RwLockWrite", 0x27, "", "rwlock_write", ['"k"', "8"], stored(null, 8)],
  ["RwLockRelease", 0x28, 'let _ = rwlock_write "k" 8 in', "rwlock_release", ['"k"'], stored(null, 8)],
  ["MmapExec", 0x29, "", "mmap_exec", [CODE], equals(1)],
  ["CallNative", 0x2a, `let h = mmap_exec ${CODE} in`, "call_native", ["h", "(1, 2, 3, 4, 5, 6)"], equals(21)],
  ["FfiCall", 0x2b, "", "ffi_call", ['"libm"', '"pow"', "(2.0, 0.5)"], equals(Math.SQRT2)],
];

/** What it takes to get a handle. */
function preparation(capability) {
  if (/^File(ReadBytes|WriteBytes|Close)/.test(capability)) return ["FileOpen"];
  if (capability === "RecvMessage") return ["SendMessage"];
  if (capability === "ThreadJoin") return ["ThreadSpawn"];
  if (capability === "CallNative") return ["MmapExec"];
  if (/^(Atomic|RwLock)/.test(capability)) return ["AtomicRead", "AtomicWrite", "RwLockWrite"];
  return /^Tcp(Read|Write|Close|Accept)/.test(capability) ? ["TcpConnect", "TcpListen"] : [];
}

const grant = (name) => /^(Http|TcpConnect)/.test(name) ? `${name} "127.0.0.1"` : name;

test("the cases cover all 42 effects", () => {
  const tags = Object.values(PRIMITIVE_GROUPS).flat().flatMap(({ effectTag }) => effectTag ?? []);
  assertEquals(tags.length, 42);
  assertEquals(CASES.map(([, tag]) => tag), tags.toSorted((a, b) => a - b));
});

for (const [capability, tag, before, name, args, check] of CASES) {
  const forms = [
    [ENGINES[0], `${name} ${args.join(" ")}`],
    [ENGINES[1], `${name} ${args.join(" ")}`],
    [ENGINES[0], `perform_effect (tag + 0) (${args.join(", ")})`],
    [ENGINES[1], `effect (tag + 0) ${args.join(" ")}`],
    ["auto", `${name} ${args.join(" ")}`, 1],
  ];

  test(`${capability} works when granted and is refused when not`, async () => {
    using echo = await echoServer();
    using web = await httpServer(async (request, response) => {
      response.end(`${request.method} ${request.url} ${(await Array.fromAsync(request)).join("")}`);
    });
    for (const [engine, use, workers] of forms) {
      using folder = tempFolder({ in: "content" });
      const source = `let slot u = atomic_read "k"\nlet main tag = ${before} ${use}`
        .replace("FOLDER", folder.path).replace("ECHO", echo.port).replace("WEB", web.url);
      const { io, stdout, stderr } = capturedIo("typed\nmore");
      const own = [capability, ...preparation(capability)].map(grant);
      const { coveredBy = [] } = CAPABILITIES.get(capability);
      const covers = (other) => coveredBy.includes(other) || CAPABILITIES.get(other).includes?.includes(capability);
      const others = [...CAPABILITIES.keys()].filter((other) => other !== capability && !covers(other));
      const connections = echo.connections() + web.connections();

      await using denied = await guestWith(own, { deny: [capability], source, engine, io });
      await assertDenied(denied("main", tag), `\`${capability}\``);
      await using ungranted = await guestWith(others.map(grant), { source, engine, io });
      await assertDenied(ungranted("main", tag));
      assertEquals(stdout() + stderr(), "");
      if (before === "") assertEquals(echo.connections() + web.connections(), connections);

      await using granted = await guestWith(own, { source, engine, io, workers });
      await check(await granted("main", tag), { plugin: granted.plugin, folder: folder.path, stdout, stderr });
    }
  });
}

test("an effect on a handle is refused before the handle is looked at", async () => {
  await using guest = await guestWith([]);
  for (const name of ["file_close", "tcp_close", "tcp_accept", "tcp_port"]) await assertDenied(guest(name, 1));
  for (const name of ["file_read_bytes", "tcp_read"]) await assertDenied(guest(name, 1, 1));
  for (const name of ["file_write_bytes", "tcp_write"]) await assertDenied(guest(name, 1, "x"));
});
