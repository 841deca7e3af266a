import process from "node:process";
import { test } from "node:test";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, capturedIo, ROOT, runScript, tempFolder } from "../support/harness.ts";
import { assertDenied, assertIoError, guestWith, until } from "./support.ts";

const encode = (text) => new TextEncoder().encode(text);

test("println and debug_print end their lines and need Print and Log", async () => {
  const { io, stdout, stderr } = capturedIo();
  await using guest = await guestWith(["Print", "Log"], { io });
  await guest("println", [1, "a"]);
  await guest("println", encode("é"));
  await guest("debug_print", "here");
  await guest("log", encode("raw"));
  assertEquals([stdout(), stderr()], ['(1, "a")\né\n', "here\n[LOG] raw\n"]);
  await using silent = await guestWith([], { io });
  await assertDenied(silent("println", 1), "`Print`");
  await assertDenied(silent("debug_print", 1), "`Log`");
  await assertDenied(silent("file_read", "a"), '`FileRead "a"`');
});

test("output counts against the allocation limit", async () => {
  const { io, stdout } = capturedIo();
  const source = 'let rec main n = let _ = print "0123456789" in main n';
  await using guest = await guestWith(["Print"], { io, source, limits: { allocBytes: 5000 } });
  await assertFails(() => guest("main", 0), "MemoryLimit");
  assert(stdout().length <= 5000);
});

test("a writer's promise is awaited, and its failure is a HostError", async () => {
  let written = 0;
  const stdout = () => new Promise((resolve) => setTimeout(() => resolve(written++), 1));
  await using guest = await guestWith(["Print", "Log"], { io: { stdout, stderr: () => Promise.reject("full") } });
  assertEquals([await guest("print", 1), written], [null, 1]);
  await assertFails(() => guest("log", 1), "HostError", "full");
  assertEquals(guest.plugin.callSync("print", [1]), null);
  await until(() => written === 2);
});

test("lines are whole however the input is cut", async () => {
  const bytes = encode("é1\r\n\nlast");
  const pieces = async function* () {
    for (const byte of bytes) yield Uint8Array.of(byte);
  };
  for (const stdin of [bytes, pieces(), ReadableStream.from(pieces())]) {
    await using guest = await guestWith(["ReadLine"], { io: { stdin } });
    const lines = [];
    while (lines.length < 5) lines.push(await guest("read_line"));
    assertEquals(lines, ["é1\r\n", "\n", "last", "", ""]);
  }
});

test("a read that times out loses no input, and an endless line ends at the allocation limit", async () => {
  let input;
  const stdin = new ReadableStream({ start: (controller) => void (input = controller) });
  await using guest = await guestWith(["ReadLine"], { io: { stdin }, limits: { allocBytes: 1e5 } });
  await assertFails(() => guest.plugin.callSync("read_line"), "HostError", "callSync");
  input.enqueue(encode("ha"));
  await assertFails(() => guest.plugin.call("read_line", [], { limits: { timeMs: 20 } }), "TimeLimit");
  input.enqueue(encode("lf\n"));
  assertEquals(await guest("read_line"), "half\n");
  input.enqueue(new Uint8Array(2e5));
  await assertFails(() => guest("read_line"), "MemoryLimit");
  await guest.runtime.close();
  assertEquals(stdin.locked, false);
});

test("by default the console is the process's own, and nothing left open keeps the host from exiting", () => {
  using folder = tempFolder({
    "host.ts": `import { createRuntime } from ${JSON.stringify(`${ROOT}mod.ts`)};
      const allow = ["Print", "Log", "ReadLine", "TcpListen", 'TcpConnect "127.0.0.1"', "DbQuery", "Sleep"];
      const plugin = await createRuntime({ manifest: { allow }, limits: { timeMs: Infinity } }).load(\`let main _ =
        let l = tcp_listen 0 in
        let c = tcp_connect "127.0.0.1" (tcp_port l) in
        (tcp_accept l, sleep 1, print (read_line 0), log (read_line 0), print (db_query "select 1").0.0)\`);
      await plugin.run();`,
  });
  const { status, stdout, stderr } = runScript(`${folder.path}/host.ts`, [], { input: "one\ntwo", timeout: 100_000 });
  assertEquals([status, stdout, stderr], [0, "one\n1", "[LOG] two\n"]);
});

test("sleeping ends at the time limit, and callSync cannot do it", async () => {
  await using guest = await guestWith(["Sleep"]);
  await assertFails(() => guest.plugin.call("sleep", [2n ** 62n], { limits: { timeMs: 20 } }), "TimeLimit");
  await assertFails(() => guest.plugin.callSync("sleep", [1]), "HostError", "callSync");
  assertEquals(guest.plugin.callSync("sleep", [0]), null);
});

test("variables are granted by name", async () => {
  Object.assign(process.env, { IRIS_TEST_A: "é", IRIS_TEST_KEY: "k", IRIS_OTHER: "o" });
  await using guest = await guestWith(['EnvGet "IRIS_TEST_*"', 'EnvGet "constructor"'], { deny: ['EnvGet "*_KEY"'] });
  assertEquals(await guest("env_get", "IRIS_TEST_A"), "é");
  assertEquals([await guest("env_get", "IRIS_TEST_UNSET"), await guest("env_get", "constructor")], [null, null]);
  for (const name of ["IRIS_OTHER", "IRIS_TEST_KEY", "IRIS_TEST_key"]) await assertDenied(guest("env_get", name));
  await assertIoError(guest("env_get", "IRIS_TEST_KEY\0"));
});
