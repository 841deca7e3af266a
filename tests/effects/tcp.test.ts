import { connect } from "node:net";
import { test } from "node:test";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails } from "../support/harness.ts";
import { assertDenied, assertIoError, echoServer, guestWith, tcpServer, text } from "./support.ts";

const CLIENT = ['TcpConnect "127.0.0.1"'];

async function readToEnd(guest, handle) {
  let all = "";
  for (let piece; (piece = await guest("tcp_read", handle, 1 << 20)).length > 0;) all += text(piece);
  return all;
}

test("a connection is scoped by host and port", async () => {
  using granted = await echoServer();
  using other = await echoServer();
  await using guest = await guestWith([`TcpConnect "${granted.host}"`, 'TcpConnect "*"']);
  await assertDenied(guest("tcp_connect", "127.0.0.1", other.port), "has to be named");
  await assertDenied(guest("tcp_connect", "localhost", other.port), "has to be named");
  assertEquals(other.connections(), 0);
  const handle = await guest("tcp_connect", "127.0.0.1", granted.port);
  await guest("tcp_write", handle, "abc");
  assertEquals([text(await guest("tcp_read", handle, 1)), text(await guest("tcp_read", handle, 0))], ["a", ""]);
  await assertIoError(guest("tcp_connect", "127.0.0.1", 65536 + granted.port), "not a port");
  await assertIoError(guest("tcp_connect", "a/b", granted.port), "not a host");
  await assertIoError(guest("tcp_read", handle + 1, 1), "not a connection");
});

test("a long stream arrives whole, and ends with no bytes", async () => {
  const content = "0123456789".repeat(100_000);
  using server = await tcpServer((socket) => socket.end(content));
  await using guest = await guestWith(CLIENT);
  assert(await readToEnd(guest, await guest("tcp_connect", "127.0.0.1", server.port)) === content);
});

test("a read that times out loses nothing, and closing the plugin closes its sockets", async () => {
  using server = await echoServer();
  await using guest = await guestWith(CLIENT);
  const handle = await guest("tcp_connect", "127.0.0.1", server.port);
  await assertFails(() => guest.plugin.call("tcp_read", [handle, 9], { limits: { timeMs: 20 } }), "TimeLimit");
  await assertFails(() => guest.plugin.callSync("tcp_read", [handle, 9]), "HostError", "callSync");
  await guest("tcp_write", handle, "x");
  assertEquals(text(await guest("tcp_read", handle, 9)), "x");
  const waiting = assertFails(() => guest("tcp_read", handle, 9), "Aborted");
  await guest.plugin.close();
  await waiting;
  await server.allClosed();
});

test("closing a handle wakes the call that waits on it", async () => {
  using server = await echoServer();
  await using guest = await guestWith([...CLIENT, "TcpListen"]);
  const connection = await guest("tcp_connect", "127.0.0.1", server.port);
  const listener = await guest("tcp_listen", 0);
  const waits = [guest("tcp_read", connection, 1), guest("tcp_accept", listener)];
  const failures = waits.map((pending) => assertIoError(pending, "has been closed"));
  await guest("tcp_close", connection);
  await guest("tcp_close", listener);
  await Promise.all(failures);
});

test("a listener serves a client that has finished sending, and frees its port on close", async () => {
  await using guest = await guestWith(["TcpListen"]);
  const listener = await guest("tcp_listen", 0);
  const port = await guest("tcp_port", listener);
  await assertIoError(guest("tcp_listen", port), "in use");
  const client = connect({ host: "127.0.0.1", port, allowHalfOpen: true }).end("question");
  const answer = Array.fromAsync(client);
  const connection = await guest("tcp_accept", listener);
  assertEquals(await readToEnd(guest, connection), "question");
  await guest("tcp_write", connection, "a".repeat(3e6));
  await guest("tcp_close", connection);
  assertEquals((await answer).join("").length, 3e6);
  await guest.runtime.close();
  await using next = await guestWith([`TcpListen "${port}"`]);
  assertEquals(await next("tcp_port", await next("tcp_listen", port)), port);
});

test("writing to a peer that has gone is an IoError", async () => {
  using server = await tcpServer((socket) => socket.destroy());
  const source = 'let main port = let h = tcp_connect "127.0.0.1" port in let rec go n = go (tcp_write h "x") in go 0';
  await using guest = await guestWith(CLIENT, { source });
  await assertIoError(guest("main", server.port), server.host);
});

test("writing to a peer that does not read ends at the time limit", async () => {
  using server = await tcpServer((socket) => socket.pause());
  await using guest = await guestWith(CLIENT);
  const handle = await guest("tcp_connect", "127.0.0.1", server.port);
  const write = () => guest.plugin.call("tcp_write", [handle, new Uint8Array(4e7)], { limits: { timeMs: 200 } });
  await assertFails(write, "TimeLimit");
});

test("listeners are capped", async () => {
  await using guest = await guestWith(["TcpListen"]);
  const opened = await Promise.allSettled(Array.from({ length: 10 }, () => guest("tcp_listen", 0)));
  assertEquals(opened.filter(({ status }) => status === "fulfilled").length, 8);
  await assertIoError(guest("tcp_listen", 0), "8 listeners");
});
