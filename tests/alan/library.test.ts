// The parts of stdlib/alan.iris that need a host. The rest is in tests/scripts/alan.
import { test } from "node:test";
import { assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { load } from "./support.ts";

const SOURCE = `import "stdlib/alan.iris" as Alan
let open port = Alan.http_listen port
let answer server =
  let request = Alan.http_next server in
  Alan.http_respond server request.id 200 (list_append () ("x-method", request.method)) (str_concat request.url request.body)
let close server = Alan.http_close server
let echo text = Alan.exec "echo" ("-n", text)
let split_echo command = Alan.execop command
let matching text = Alan.matches text "^a+$"`;

test("IRIS serves HTTP", async () => {
  await using guest = await load(SOURCE, { name: "server.iris", allow: ["TcpListen"] });
  const [server, port] = await guest.plugin.call("open", [0]);
  const answered = guest.plugin.call("answer", [server]);
  const response = await fetch(`http://127.0.0.1:${port}/a`, { method: "PUT", body: "é" });
  assertEquals([response.headers.get("x-method"), await response.text(), await answered], ["PUT", "/aé", true]);
  assertEquals(await guest.plugin.call("close", [server]), null);
  await assertFails(() => guest.plugin.call("answer", [server]), "IoError", "has been closed");
});

test("IRIS runs the programs that it is granted", async () => {
  await using guest = await load(SOURCE, { name: "exec.iris", allow: ['Exec "echo"'] });
  assertEquals(await guest.plugin.call("echo", ["a  b"]), [0, "a  b", ""]);
  assertEquals(await guest.plugin.call("split_echo", ["echo a"]), [0, "a\n", ""]);
  await assertFails(() => guest.plugin.call("split_echo", ["true"]), "PermissionDenied", "Exec");
});

test("a module needs only what it uses, and the libraries are ready for callSync", async () => {
  await using guest = await load(SOURCE, { name: "all.iris" });
  assertEquals(guest.plugin.requires, ["Exec", "TcpListen"]);
  assertEquals(guest.plugin.callSync("matching", ["aa"]), true);
  await using pure = await load('import "stdlib/alan.iris" as Alan\nlet main = Alan.addi8 1 2', { name: "pure.iris" });
  assertEquals(pure.plugin.requires, []);
});
