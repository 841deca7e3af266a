// The opcodes that reach out, on real loopback sockets and real programs.
import { text } from "node:stream/consumers";
import { httpServer } from "../../effects/support.ts";
import { assert, assertEquals, assertMatch } from "../../support/assert.ts";
import { assertFails } from "../../support/harness.ts";
import { fetchWhenUp, freePort, SERVER } from "../serving.ts";
import { aga, load, observe, observer, outputOf, run, spread } from "../support.ts";

const applying = (name, count) => `on go -1: ${spread("@0", count)}; @3 = ${name}(@1, @2); ${observe("@3")}`;

async function checkClient(name, capability, inputs, expected) {
  using server = await httpServer(async (request, response) => {
    response.writeHead(404).end(`${request.method} ${request.url} ${await text(request)}`);
  });
  const program = applying(name, 1 + inputs.length);
  await using emit = await observer(program, { allow: [`${capability} "127.0.0.1"`] });
  assertEquals(await emit([`${server.url}/a?b`, ...inputs]), [1, expected]);
  assertEquals(await emit(["nowhere", ...inputs]), [0, '"nowhere" is not an http:// or https:// URL']);
  await using refused = await observer(program);
  await assertFails(() => refused([server.url, ...inputs]), "PermissionDenied", capability);
  assertEquals(server.connections(), 1);
}

async function checkServer() {
  const port = await freePort();
  await using guest = await load(aga(SERVER), { allow: [`TcpListen "${port}"`] });
  const running = guest.plugin.call("serve", [port]);
  const response = await fetchWhenUp(port, "/a?b", { method: "POST", body: "é", headers: { "X-In": "1" } });
  assertEquals([response.status, response.headers.get("x-in"), await response.text()], [201, "1", "/a?b é"]);
  assertEquals(await (await fetchWhenUp(port, "/stop")).text(), "/stop ");
  assertEquals(await running, 7);
  assertEquals(guest.stdout(), `listening: ok\n${"sent: ok, again: the connection is closed\n".repeat(2)}`);
}

export const WORLD_CHECKS = Object.entries({
  stdoutp: async () => assertEquals(await outputOf('on _start: stdoutp({"é\\n"})'), "é\n"),
  async emit() {
    const program = `on _start: emit(word, {"a"}); emit(nothing); emit(number, {5}); stdoutp({"first "})
      on word -1: stdoutp(@0)
      on number 8: @0 = i64str(@0); stdoutp(@0)
      on nothing: stdoutp({"-"})
      on word -1: stdoutp(@0)`;
    assertEquals(await outputOf(program), "first aa-5");
  },
  async exitop() {
    const { code, output } = await run(
      aga(`on _start: emit(late); @0 = newarr(); pusharr(@0, {3}, {8}); each(@0, stop); stdoutp({"no"})
      fn stop: exitop(ARG0); stdoutp({"no"})
      on late: stdoutp({"no"})`),
    );
    assertEquals([code, output], [3, ""]);
  },
  async waitop() {
    const start = performance.now();
    const program = `on _start: emit(other); waitop({20}); stdoutp({"c"})
      on other: emit(last); waitop({0}); stdoutp({"b"})
      on last: stdoutp({"a"})`;
    assertEquals(await outputOf(program), "abc");
    assert(performance.now() - start >= 20);
  },
  async execop() {
    await using emit = await observer(applying("execop", 1), {
      allow: ['Exec "echo"', 'Exec "ls"', 'Exec "absent-program"'],
    });
    assertEquals(await emit(["echo $HOME  *;"]), [0, "$HOME  *;\n", ""]);
    const [code, output, errors] = await emit(["ls absent-file"]);
    assertEquals([code > 0, output, errors.includes("absent-file")], [true, "", true]);
    assertMatch((await emit(["absent-program"])).join("|"), /^127\|\|cannot run/);
    await assertFails(() => emit(["true"]), "PermissionDenied", "Exec");
  },
  httpget: () => checkClient("httpget", "HttpGet", [], "GET /a?b "),
  httppost: () => checkClient("httppost", "HttpPost", ["é"], "POST /a?b é"),
  httplsn: checkServer,
  httpsend: checkServer,
});
