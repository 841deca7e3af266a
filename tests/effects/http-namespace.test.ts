import { Buffer } from "node:buffer";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails, ENGINES } from "../support/harness.ts";
import {
  assertDenied,
  assertFailure,
  assertIoError,
  assertTypeError,
  evaluator,
  guestWith,
  httpServer,
  mirror,
  tcpServer,
} from "./support.ts";

const [GET, POST, ANY] = ["HttpGet", "HttpPost", "HttpRequest"].map((name) => `${name} "127.0.0.1"`);
const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
const SEEN = "Json.parse (Http.request a).body";

test("a request is sent as it is written", async () => {
  using server = await httpServer(mirror);
  await using run = evaluator([ANY]);
  const seen = async (fields) => {
    const { method, body, headers } = await run(SEEN, { url: server.url, ...fields });
    return [method, body, headers["content-type"]];
  };
  assertEquals(await seen({ method: null, headers: null, body: null }), ["GET", "", undefined]);
  assertEquals(await seen({ method: "put", body: "né😀" }), ["PUT", "né😀", "text/plain; charset=utf-8"]);
  assertEquals(await seen({ method: "DELETE", body: Uint8Array.of(65) }), ["DELETE", "A", "application/octet-stream"]);
  assertEquals(await seen({ method: "POST" }), ["POST", "", undefined]);
  assertEquals(await seen({ method: "POST", json: null }), ["POST", "null", "application/json"]);
  const patch = { method: "PATCH", json: [], headers: { "Content-Type": "application/merge-patch+json" } };
  assertEquals(await seen(patch), ["PATCH", "[]", "application/merge-patch+json"]);
  const { body, headers } = await run(
    `Json.parse (Http.request { url = a, method = "PUT", headers = { "X-Try" = 2.0 }, json = { z = 0.10d, a = true } }).body`,
    server.url,
  );
  assertEquals([body, headers["x-try"], headers.host], ['{"z":0.1,"a":true}', "2", server.host]);
});

test("a request that could not be sent as written is refused before it connects", async () => {
  using server = await httpServer(mirror);
  await using run = evaluator([ANY]);
  const framing = ["Host", "content-length", "Transfer-Encoding", "Connection", "Upgrade", "TE", "Proxy-Authorization"];
  const refusals = [
    [{ header: {} }, "did you mean `headers`"],
    [{ timeout: 5 }, "no field `timeout`"],
    [{ url: 5 }, "`url` of Http.request needs a String"],
    [{ body: "x" }, "body with GET"],
    [{ method: "HEAD", json: 1 }, "body with HEAD"],
    [{ method: "POST", body: "x", json: 1 }, "not both"],
    [{ method: "POST", body: { a: 1 } }, "name the field `json`"],
    [{ method: "GET / HTTP/1.1\r\n" }, "cannot be an HTTP method"],
    [{ method: "" }, "cannot be an HTTP method"],
    [{ method: "connect" }, "tunnel"],
    [{ headers: "a: b" }, "a record of headers"],
    [{ headers: { a: "b\r\nc: d" } }, "line break"],
    [{ headers: { a: "é" } }, "ASCII"],
    [{ headers: { a: "\0" } }, "ASCII"],
    [{ headers: { a: null } }, 'the header "a" needs a String'],
    [{ headers: { "a: b\n": "c" } }, "name of a header"],
    ...framing.map((name) => [{ headers: { [name]: "1" } }, "only the runtime sets"]),
  ];
  for (const [fields, message] of refusals) await assertTypeError(run(SEEN, { url: server.url, ...fields }), message);
  await assertTypeError(run(SEEN, {}), "needs a `url`");
  await assertTypeError(run(SEEN, server.url), "{ url = … }");
  await assertIoError(run(SEEN, { url: server.host }), "URL");
  assertEquals(server.connections(), 0);
});

test("any status is an answer, and its body is text only if that loses nothing", async () => {
  let head, content;
  using server = await tcpServer((socket) =>
    socket.once("data", () => {
      const start = `HTTP/1.1 418 Tea\r\n${head}\r\nContent-Length: ${content.length}\r\n\r\n`;
      socket.end(Buffer.concat([Buffer.from(start), content]));
    })
  );
  await using run = evaluator([GET]);
  const answer = (lines, bytes) => {
    [head, content] = [lines, Uint8Array.from(bytes)];
    return run("Http.request { url = a }", server.url);
  };
  assertEquals(await answer("A: 1\r\na: 2\r\nSet-Cookie: x=1, 2\r\nName: né", [104, 105]), {
    status: 418,
    headers: { a: "1, 2", "set-cookie": ["x=1, 2"], name: "né", "content-length": "2" },
    body: "hi",
    bytes: Uint8Array.of(104, 105),
  });
  const bodies = [
    ["Content-Type: text/csv", [0xef, 0xbb, 0xbf, 0xc3, 0xa9], "é"],
    ["Content-Type: text/plain", [], ""],
    ['Content-Type: text/plain; charset="ISO-8859-1"', [0xe9], "é"],
    ["Content-Type: text/plain; charset=utf-16", [0xfe, 0xff, 0, 0xe9], "é"],
    ["Content-Type: image/svg+xml", [60], "<"],
    ["Content-Type: text/plain", [0xe9]],
    ["Content-Type: text/plain; charset=koi8-r", [0xc3, 0xa9]],
    ["Content-Type: image/png", [65]],
    ["Content-Encoding: br", [59]],
  ];
  for (const [line, sent, text] of bodies) {
    const { body, bytes } = await answer(line, sent);
    assertEquals([line, body, bytes], [line, text ?? Uint8Array.from(sent), Uint8Array.from(sent)]);
  }
});

test("get_json keeps every digit, and fails with the status or the place", async () => {
  const pages = { "/ok": '\uFEFF{"n": 12345678901234567890.5, "xs": []}', "/page": "<html>" };
  using server = await httpServer((request, response) =>
    request.url in pages ? response.end(pages[request.url]) : mirror(request, response)
  );
  await using run = evaluator([GET]);
  assertEquals(await run("show (Http.get_json a)", `${server.url}/ok`), "{ n = 12345678901234567890.5d, xs = [] }");
  assertEquals(await run("(Http.get_json a).headers.accept", server.url), "application/json");
  await assertFailure(run("Http.get_json a", `${server.url}/page`), "did not answer with JSON");
  assertEquals((await assertFailure(run("Http.get_json a", `${server.url}/304`), "status 304")).data.status, 304);
  const caught = "match try (Http.get_json a) with | Err e -> [e.code, e.data.status, e.data.body] | Ok v -> v";
  assertEquals(await run(caught, `${server.url}/404`), ["Failure", 404, "because"]);
});

test("each layer's rules decide the methods", async () => {
  using server = await httpServer(mirror);
  const cases = [
    [["HttpGet"], [], ["GET", "HEAD"]],
    [["HttpPost"], [], ["POST"]],
    [["HttpRequest"], [], METHODS],
    [["HttpRequest"], ["HttpGet"], ["POST"]],
    [["HttpRequest"], [POST], ["GET", "HEAD"]],
    [["HttpRequest"], ['HttpPost "127.0.0.2"'], METHODS],
    [["HttpGet", "HttpPost", "HttpRequest"], [ANY], []],
    [["HttpGet", "HttpPost"], [], ["GET", "HEAD", "POST"]],
  ];
  const body = "let main url method = (Http.request { url, method }).status";
  for (const [allow, deny, expected] of cases) {
    const layers = [
      [{ allow: allow.map((name) => `${name} "127.0.0.1"`), deny }, undefined, ""],
      [{ allow: [ANY] }, { allow, deny }, ""],
      [{ allow: [ANY] }, undefined, `allow [${allow}]\ndeny [${deny}]`],
    ];
    for (const [manifest, own, header] of layers) {
      await using runtime = createRuntime({ manifest });
      const plugin = await runtime.load(`edition 2\n${header}\n${body}`, { manifest: own });
      const before = server.connections();
      for (const method of METHODS) {
        const status = plugin.call("main", [server.url, method]);
        if (expected.includes(method)) assertEquals(await status, 200);
        else await assertDenied(status);
      }
      assertEquals(server.connections() - before, expected.length);
    }
  }
});

test("a denial names the rule, is reported, and cannot be caught", async () => {
  using server = await httpServer(mirror);
  const events = [];
  const onEffect = ({ capability, target, allowed }) => events.push([capability, target, allowed]);
  const attempt = "try (Http.request { url = a, method = b })";
  await using wildcard = evaluator(["HttpRequest"], { onEffect });
  await assertDenied(wildcard(attempt, server.url, "DELETE"), `add \`HttpRequest "${server.host}"\``);
  await assertDenied(wildcard(attempt, server.url, "HEAD"), `add \`HttpGet "${server.host}"\``);
  await using narrowed = evaluator([ANY], { deny: ["HttpPost"], onEffect });
  await assertDenied(narrowed(attempt, server.url, "PUT"), "denied by `HttpPost`");
  await narrowed(attempt, server.url, "GET");
  const decisions = [["HttpRequest", false], ["HttpGet", false], ["HttpRequest", false], ["HttpGet", true]];
  assertEquals(events, decisions.map(([name, allowed]) => [name, server.host, allowed]));
});

test("the rules for HttpRequest hold for edition 1 too", async () => {
  using server = await httpServer((_, response) => response.end());
  await using granted = await guestWith([ANY]);
  await using denied = await guestWith([GET, POST], { deny: ["HttpRequest"] });
  for (const args of [["http_get", server.url], ["http_post", server.url, "x"]]) {
    assertEquals(await granted(...args), new Uint8Array());
    await assertDenied(denied(...args), "denied by `HttpRequest`");
  }
});

test("each hop is checked with its own method, and credentials stay with their origin", async () => {
  using server = await httpServer(mirror);
  using other = await httpServer(mirror);
  const request = (method, path) => ({
    url: `http://me:secret@${server.host}${path}`,
    method,
    body: "x",
    headers: { Cookie: "c" },
  });
  await using run = evaluator([ANY]);
  const seen = async (method, path) => {
    const got = await run(SEEN, request(method, path));
    return [got.method, got.body, got.headers.cookie, "authorization" in got.headers];
  };
  assertEquals(await seen("PUT", "/302?/"), ["PUT", "x", "c", true]);
  assertEquals(await seen("PUT", "/303?/"), ["GET", "", "c", true]);
  assertEquals(await seen("POST", "/301?/"), ["GET", "", "c", true]);
  assertEquals(await seen("PUT", `/308?${other.url}`), ["PUT", "x", undefined, false]);
  assertEquals(await seen("PUT", `/307?//${other.host}/307?${server.url}`), ["PUT", "x", undefined, false]);

  await using limited = evaluator([`HttpRequest "${server.host}"`, `HttpPost "${other.host}"`]);
  const before = other.connections();
  await assertDenied(limited(SEEN, request("PUT", `/307?${other.url}`)), `HttpRequest "${other.host}"`);
  await assertDenied(limited(SEEN, request("POST", `/303?${other.url}`)), `HttpGet "${other.host}"`);
  assertEquals(other.connections(), before);
  assertEquals((await limited(SEEN, request("POST", `/307?${other.url}`))).method, "POST");
});

test("requests run on workers, replay without a grant, and are refused by callSync", async () => {
  using server = await httpServer(mirror);
  const source = `edition 2
    deny [HttpPost "127.0.0.2"]
    let main url = map (\\method -> (Json.parse (Http.request { url, method, json = 1 }).body).method) ["PUT", "POST"]
    let missing url = Http.get_json "\${url}/404"`;
  for (const options of [...ENGINES.map((engine) => ({ engine })), { workers: 1 }]) {
    await using guest = await guestWith([ANY], { source, ...options });
    let log = "";
    const recorded = await guest.plugin.run("main", [server.url], { record: (line) => log += line });
    assertEquals(recorded.value, ["PUT", "POST"]);
    assertEquals((await assertFailure(guest("missing", server.url))).data.status, 404);
    const connections = server.connections();
    await using ungranted = await guestWith([ANY], { source, deny: ["HttpGet"], ...options });
    await assertDenied(ungranted("main", server.url), "denied by `HttpGet`");
    const replayed = await ungranted.plugin.run("main", [server.url], { replay: log });
    assertEquals([replayed.value, replayed.usage.steps], [recorded.value, recorded.usage.steps]);
    if (options.engine) await assertFails(() => guest.plugin.callSync("main", [server.url]), "HostError", "callSync");
    assertEquals(server.connections(), connections);
  }
});

test("tasks wait for their answers side by side", async () => {
  const held = [];
  using server = await httpServer((request, response) => {
    if (held.push(() => response.end(request.url.slice(1))) === 3) held.reverse().forEach((answer) => answer());
  });
  await using run = evaluator([GET]);
  assertEquals(await run('Task.map 3 (\\n -> Http.get_json "${a}/${n}") [1, 2, 3]', server.url), [1, 2, 3]);
});

test("`requires` reads the method and the host from the source", async () => {
  await using runtime = createRuntime({ edition: 2 });
  const cases = [
    ['let f id = Http.get_json "https://a.example/orders/${id}"', ['HttpGet "a.example:443"']],
    ['let f id = Http.get_json "https://a.example${id}"', ["HttpGet"]],
    ['let f id = Http.request { url = "http://a.example/" ++ id }', ['HttpGet "a.example:80"']],
    ['let f url = Http.request { method = "post", url }', ["HttpPost"]],
    ['let f () = Http.request { url = "https://a.example", method = "PUT" }', ['HttpRequest "a.example:443"']],
    ["let f request = Http.request request", ["HttpGet", "HttpPost", "HttpRequest"]],
    ["let f r = Http.request { r with method = r.verb }", [
      "HttpGet",
      "HttpPost",
      "HttpRequest",
    ]],
    ["deny [HttpPost]\nlet f = Http.request", ["HttpGet"]],
    ['allow [HttpRequest "a.example"]\nlet f url = Http.get_json url', ['HttpGet "a.example"']],
  ];
  for (const [source, rules] of cases) assertEquals([source, (await runtime.load(source)).requires], [source, rules]);
});
