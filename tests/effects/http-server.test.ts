import { connect } from "node:net";
import { test } from "node:test";
import { httpClose, httpListen, httpNextRequest, httpRespond } from "../../lib/effects/http-server.ts";
import { httpPost } from "../../lib/effects/http.ts";
import { assertEquals, assertMatch } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { sandboxWith } from "./direct.ts";
import { assertDenied, assertIoError, text } from "./support.ts";

const encode = (content) => new TextEncoder().encode(content);
const GRANTS = ["TcpListen", 'HttpPost "127.0.0.1"'];

test("requests are taken one at a time and answered in any order", async () => {
  await using sandbox = sandboxWith(GRANTS);
  const { server, port } = await sandbox.perform(httpListen, 0);
  await assertFails(() => sandbox.within({ timeMs: 10 }, httpNextRequest, server), "TimeLimit");
  const post = (body) => sandbox.perform(httpPost, `http://127.0.0.1:${port}/a?b`, encode(body), [["X-In", "1"]]);
  const answers = [post("one"), post("two")];
  const requests = [await sandbox.perform(httpNextRequest, server), await sandbox.perform(httpNextRequest, server)];
  for (const { id, method, url, headers, body } of requests.toReversed()) {
    assertEquals([method, url, new Map(headers).get("x-in")], ["POST", "/a?b", "1"]);
    await assertIoError(sandbox.perform(httpRespond, server, id, 200, [["a", "b\nc"]], body), "line break");
    await assertIoError(sandbox.perform(httpRespond, server, id, 99, [], body), "not a status");
    const reply = [["X-Out", "2"], ["Content-Length", "1"]];
    assertEquals(await sandbox.perform(httpRespond, server, id, 404, reply, body), true);
    assertEquals(await sandbox.perform(httpRespond, server, id, 200, [], body), false);
  }
  const seen = (await Promise.all(answers)).map((
    { status, headers, body },
  ) => [status, new Map(headers).get("x-out"), text(body)]);
  assertEquals(seen, [[404, "2", "one"], [404, "2", "two"]]);
  const waiting = assertIoError(sandbox.perform(httpNextRequest, server), "has been closed");
  await sandbox.perform(httpClose, server);
  await waiting;
});

test("serving needs TcpListen", async () => {
  await assertDenied(sandboxWith(["HttpGet", "HttpPost", 'TcpListen "1"']).perform(httpListen, 0), 'TcpListen "0"');
});

test("a request that is malformed, cut short or too large does not stop the server", async () => {
  await using sandbox = sandboxWith(GRANTS);
  const { server, port } = await sandbox.perform(httpListen, 0);
  const send = (content, finish = false) =>
    new Promise((resolve) => {
      let answer = "";
      const socket = connect(port, "127.0.0.1").on("error", () => {}).on("close", () => resolve(answer));
      socket.on("data", (chunk) => (answer += chunk) && socket.destroy());
      if (finish) socket.end(content);
      else socket.write(content);
    });
  const posting = (length, sent) =>
    `POST / HTTP/1.1\r\nHost: a\r\nContent-Length: ${length}\r\n\r\n${"x".repeat(sent)}`;
  assertMatch(await send("nonsense\r\n\r\n"), /^HTTP\/1.1 400/);
  await send(posting(9, 3), true);
  assertMatch(await send(posting(1e9, 2 ** 24 + 1)), /^HTTP\/1.1 413/);
  const refused = send(posting(9000, 9000));
  await assertFails(() => sandbox.within({ allocBytes: 1000 }, httpNextRequest, server), "MemoryLimit");
  assertMatch(await refused, /^HTTP\/1.1 413/);
});
