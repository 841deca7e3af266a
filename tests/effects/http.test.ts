import { spawn, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer as createHttpsServer } from "node:https";
import process from "node:process";
import { test } from "node:test";
import { MOST_UNDER_WAY } from "../../lib/effects/connect.ts";
import { assert, assertEquals, assertMatch } from "../support/assert.ts";
import { assertFails, ENGINES, ROOT, tempFolder } from "../support/harness.ts";
import {
  assertDenied,
  assertIoError,
  guestWith,
  httpServer,
  mirror,
  serving,
  tcpServer,
  text,
  until,
} from "./support.ts";

const both = (...hosts) => hosts.flatMap((host) => [`HttpGet "${host}"`, `HttpPost "${host}"`]);

const described = async (pending) => JSON.parse(text(await pending));

test("another port, a wildcard or another name for a denied address makes no connection", async () => {
  using server = await httpServer(mirror);
  using other = await httpServer(mirror);
  const spellings = ["127.0.0.1", "localhost", "LOCALHOST", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"];
  const manifests = [
    [both(other.host, `localhost:${other.port}`), []],
    [["HttpGet", 'HttpPost "*"'], []],
    [both("127.0.0.1", "localhost"), both(server.host)],
    [both("127.0.0.1", "localhost"), both("localhost")],
  ];
  for (const [allow, deny] of manifests) {
    await using guest = await guestWith(allow, { deny });
    for (const host of spellings) {
      await assertDenied(guest("http_get", `http://${host}:${server.port}/`));
      await assertDenied(guest("http_post", `http://${other.host}@${host}:${server.port}/`, "x"));
    }
  }
  assertEquals(server.connections(), 0);
});

test("a named host is reached, and is told its name", async () => {
  using server = await httpServer(mirror);
  const events = [];
  await using guest = await guestWith(both("localhost"), { onEffect: (event) => events.push(event.target) });
  const { url, headers } = await described(guest("http_get", `http://me:p%40ss@localhost:${server.port}/a b?é#x`));
  assertEquals([url, headers.host], ["/a%20b?%C3%A9", `localhost:${server.port}`]);
  assertEquals(headers.authorization, `Basic ${btoa("me:p@ss")}`);
  assertEquals(events, [`localhost:${server.port}`]);
});

test("every redirect is checked, and a denied target sees no request", async () => {
  using server = await httpServer(mirror);
  using denied = await httpServer(mirror);
  await using guest = await guestWith(both(server.host));
  assertEquals((await described(guest("http_get", `${server.url}/301?/302?/end`))).url, "/end");
  for (const status of [301, 302, 303, 307, 308]) {
    await assertDenied(guest("http_get", `${server.url}/302?/${status}?${denied.url}`), denied.host);
    await assertDenied(guest("http_post", `${server.url}/${status}?//${denied.host}`, "x"), denied.host);
  }
  assertEquals(denied.connections(), 0);
  await assertIoError(guest("http_get", `${server.url}/302?file:///none`), "not an http");
  await assertIoError(guest("http_get", server.url + "/302?".repeat(13)), "more than 10");
});

test("headers are sent, cannot change the framing, and stay with their origin", async () => {
  using server = await httpServer(mirror);
  using other = await httpServer(mirror);
  const source = 'let post url headers = http_post url "{}" headers';
  await using guest = await guestWith(both("127.0.0.1"), { source });
  const headers = [["X-Key", "k"], ["Content-Type", "application/json"], ["Host", "other"], ["Content-Length", "0"]];
  const seen = async (path) => {
    const { method, body, headers: got } = await described(guest("post", server.url + path, headers));
    return [method, body, got.host, got["x-key"], got["content-type"]];
  };
  assertEquals(await seen("/"), ["POST", "{}", server.host, "k", "application/json"]);
  assertEquals(await seen("/303?/"), ["GET", "", server.host, "k", undefined]);
  assertEquals(await seen(`/307?${other.url}`), ["POST", "{}", other.host, undefined, "application/json"]);
  await assertIoError(guest("post", server.url, [["a", "b\r\nc: d"]]), "line break");
  await assertIoError(guest("post", server.url, [["a: b", "c"]]), "name of a header");
});

test("an error status, a bad URL, a broken answer and a closed port are IoErrors", async () => {
  using server = await httpServer(mirror);
  await using guest = await guestWith(both("127.0.0.1"));
  await assertIoError(guest("http_get", `${server.url}/404`), 'status 404: "because"');
  for (const url of ["", "file:///none", "data:,a", server.host]) await assertIoError(guest("http_get", url), "URL");
  const answers = [
    "",
    "nonsense\r\n\r\n",
    "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\ncut",
    "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n3\r\ncut\r\n",
    "HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n",
  ];
  for (const answer of answers) {
    using broken = await tcpServer((socket) => socket.once("data", () => socket.end(answer)));
    await assertIoError(guest("http_get", broken.url), broken.host);
  }
  server[Symbol.dispose]();
  await assertIoError(guest("http_get", server.url), "refused");
});

test("an endless response ends at the allocation limit, and a silent server at the time limit", async () => {
  using endless = await httpServer((_, response) => {
    const pour = () => response.write(new Uint8Array(65536), (error) => error || setImmediate(pour));
    pour();
  });
  using silent = await tcpServer((socket) => socket.resume());
  await using guest = await guestWith(both("127.0.0.1"), { limits: { allocBytes: 1e6 } });
  await assertFails(() => guest("http_get", endless.url), "MemoryLimit");
  await assertFails(() => guest.plugin.call("http_get", [silent.url], { limits: { timeMs: 50 } }), "TimeLimit");
  const controller = new AbortController();
  const before = silent.connections();
  const aborted = guest.plugin.call("http_get", [silent.url], { signal: controller.signal });
  await until(() => silent.connections() > before);
  controller.abort();
  await assertFails(() => aborted, "Aborted");
  await endless.allClosed();
  await silent.allClosed();
});

test("requests wait inside callbacks, replay without a server, and are refused by callSync", async () => {
  using server = await httpServer((request, response) => response.end(request.url));
  const source = 'let main u = fold "" (\\all p -> str_concat all (http_get (str_concat u p))) ("/a", "/b")';
  for (const engine of ENGINES) {
    await using guest = await guestWith(both(server.host), { source, engine });
    let log = "";
    const recorded = await guest.plugin.run("main", [server.url], { record: (line) => log += line });
    assertEquals(recorded.value, "/a/b");
    const connections = server.connections();
    await assertFails(() => guest.plugin.callSync("main", [server.url]), "HostError", "callSync");
    await using ungranted = await guestWith([], { source, engine });
    const replayed = await ungranted.plugin.run("main", [server.url], { replay: log });
    assertEquals([replayed.value, replayed.usage.steps], ["/a/b", recorded.usage.steps]);
    assertEquals(server.connections(), connections);
  }
});

test("requests beyond the cap wait their turn", async () => {
  const held = [];
  using server = await httpServer((_, response) => held.push(response));
  await using guest = await guestWith(both(server.host));
  const answers = Array.from({ length: MOST_UNDER_WAY + 5 }, () => guest("http_get", server.url));
  await until(() => held.length >= MOST_UNDER_WAY);
  assertEquals(server.connections(), MOST_UNDER_WAY);
  for (const response of held.splice(0)) response.end("a");
  await until(() => held.length === 5);
  for (const response of held) response.end("a");
  assertEquals((await Promise.all(answers)).map(text).join("").length, answers.length);
});

const hasOpenssl = spawnSync("openssl", ["version"]).status === 0;

test("HTTPS checks the certificate and its name, and no proxy is used", { skip: !hasOpenssl }, async () => {
  using folder = tempFolder({
    "client.ts": `import process from "node:process";
      import { createRuntime } from ${JSON.stringify(`${ROOT}mod.ts`)};
      const runtime = createRuntime({ manifest: { allow: ${JSON.stringify(both("localhost", "127.0.0.1"))} } });
      const plugin = await runtime.load('let get url = str_concat "" (http_get url)');
      for (const url of process.argv.slice(2)) console.log(await plugin.call("get", [url]).catch((e) => e.message));`,
  });
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key -out cert -subj /CN=t";
  const extensions = ["-addext", "subjectAltName=DNS:localhost", "-addext", "basicConstraints=CA:FALSE"];
  assertEquals(spawnSync("openssl", [...request.split(" "), ...extensions], { cwd: folder.path }).status, 0);
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(`${folder.path}/${name}`));
  using server = await serving(createHttpsServer({ key, cert }, (_, response) => response.end("secure")));
  using proxy = await httpServer(mirror);
  const [named, numbered] = ["localhost", "127.0.0.1"].map((host) => `https://${host}:${server.port}/`);

  await using guest = await guestWith(both("localhost"));
  assertMatch((await assertIoError(guest("http_get", named))).message, /certificate|issuer/i);

  const trust = { NODE_EXTRA_CA_CERTS: `${folder.path}/cert`, DENO_CERT: `${folder.path}/cert` };
  const proxied = { HTTPS_PROXY: proxy.url, https_proxy: proxy.url, NO_PROXY: "", no_proxy: "" };
  // Deno's own look for a new release would reach the proxy.
  const env = { ...process.env, ...trust, ...proxied, DENO_NO_UPDATE_CHECK: "1" };
  const launcher = process.versions.bun ? ["run"] : ["run", "-A", "--config", `${ROOT}deno.json`];
  const child = spawn(process.execPath, [...launcher, `${folder.path}/client.ts`, named, numbered], { env });
  const [first, second] = (await Array.fromAsync(child.stdout)).join("").split("\n");
  assertEquals(first, "secure");
  assert(/cert/i.test(second), second);
  assertEquals(proxy.connections(), 0);
});
