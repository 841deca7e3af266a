import { perform, whenReady } from "../../../effects/effect.ts";
import type { HeaderList } from "../../../effects/http-headers.ts";
import type { HttpResponse } from "../../../effects/http.ts";
import type { Call } from "../../../sandbox/call.ts";
import { clip, IrisError } from "../../../sandbox/errors.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { expectIndex, expectList, expectString, wrongType } from "../../values/expect.ts";
import { asList, copyItems, itemAt } from "../../values/list.ts";
import type { Value } from "../../values/value.ts";
import { effect } from "../entries.ts";
import { bytesValue, expectCount, expectData, toUnit, usingModule } from "./site.ts";

const withHttp = usingModule(() => import("../../../effects/http.ts"));
const withTcp = usingModule(() => import("../../../effects/tcp.ts"));

const QUOTED_BODY_BYTES = 200;

function expectHeaders(call: Call, user: string, value: Value = null): HeaderList {
  return copyItems(call, expectList(user, value)).map((item) => {
    const pair = asList(item);
    if (pair?.length !== 2) throw wrongType(user, "each header as a (name, value) pair", item);
    return [expectString(call, user, itemAt(pair, 0)), expectString(call, user, itemAt(pair, 1))];
  });
}

/** The guest sees only the body, so an error page must not pass for one. */
function bodyOf(call: Call, url: string, { status, body }: HttpResponse): Value {
  if (status < 400) return bytesValue(call, body);
  const start = new TextDecoder().decode(body.subarray(0, QUOTED_BODY_BYTES));
  const answer = `status ${status}${start === "" ? "" : `: ${JSON.stringify(start)}`}`;
  throw new IrisError("IoError", `${JSON.stringify(clip(url))} answered with ${answer}`);
}

export const networkEffects: readonly PrimitiveEntry[] = [
  effect("http_get", 0x02, "HttpGet", "String -> Bytes", "linear", {
    maxArity: 2,
    doc: "The body at a URL. A list of `(name, value)` headers may follow. A status of 400 or more is an IoError.",
    ...withHttp(({ httpGet }, call, scope, address, headers) => {
      const url = expectString(call, "http_get", address);
      const response = perform(call, scope, httpGet, url, expectHeaders(call, "http_get", headers));
      return whenReady(response, (response) => bodyOf(call, url, response));
    }),
  }),
  effect("http_post", 0x03, "HttpPost", "String -> Any -> Bytes", "linear", {
    maxArity: 3,
    doc: "Posts a String or Bytes to a URL and gives the answer's body. Headers and errors are as for `http_get`.",
    ...withHttp(({ httpPost }, call, scope, address, data, headers) => {
      const url = expectString(call, "http_post", address);
      const body = expectData(call, "http_post", data);
      const response = perform(call, scope, httpPost, url, body, expectHeaders(call, "http_post", headers));
      return whenReady(response, (response) => bodyOf(call, url, response));
    }),
  }),
  effect("tcp_connect", 0x10, "TcpConnect", "String -> Int -> Int", "constant", {
    doc: "Connects to a host and port, and gives the connection's handle.",
    ...withTcp(({ tcpConnect }, call, scope, host, port) =>
      perform(call, scope, tcpConnect, expectString(call, "tcp_connect", host), expectIndex("tcp_connect", port))
    ),
  }),
  effect("tcp_read", 0x11, "TcpRead", "Int -> Int -> Bytes", "linear", {
    doc: "Waits for data on a connection and gives up to that many bytes; none when the other side has finished.",
    ...withTcp(({ tcpRead }, call, scope, handle, most) => {
      const piece = perform(call, scope, tcpRead, expectIndex("tcp_read", handle), expectCount("tcp_read", most));
      return whenReady(piece, (bytes) => bytesValue(call, bytes));
    }),
  }),
  effect("tcp_write", 0x12, "TcpWrite", "Int -> Any -> Int", "linear", {
    doc: "Sends all of a String or Bytes, and gives the number of bytes.",
    ...withTcp(({ tcpWrite }, call, scope, handle, data) => {
      const bytes = expectData(call, "tcp_write", data);
      return whenReady(perform(call, scope, tcpWrite, expectIndex("tcp_write", handle), bytes), () => bytes.length);
    }),
  }),
  effect("tcp_close", 0x13, "TcpClose", "Int -> Unit", "constant", {
    doc: "Closes a connection or a listener.",
    ...withTcp(({ tcpClose }, call, scope, handle) =>
      toUnit(perform(call, scope, tcpClose, expectIndex("tcp_close", handle)))
    ),
  }),
  effect("tcp_listen", 0x14, "TcpListen", "Int -> Int", "constant", {
    doc: "Listens on a port, or on any free one for 0, and gives the listener's handle.",
    ...withTcp(({ tcpListen }, call, scope, port) => perform(call, scope, tcpListen, expectIndex("tcp_listen", port))),
  }),
  {
    name: "tcp_port",
    type: "Int -> Int",
    cost: "constant",
    capability: "TcpListen",
    doc: "The port that a listener has.",
    ...withTcp(({ tcpPort }, call, scope, handle) => perform(call, scope, tcpPort, expectIndex("tcp_port", handle))),
  },
  effect("tcp_accept", 0x15, "TcpAccept", "Int -> Int", "constant", {
    doc: "Waits for a client on a listener, and gives the connection's handle.",
    ...withTcp(({ tcpAccept }, call, scope, handle) =>
      perform(call, scope, tcpAccept, expectIndex("tcp_accept", handle))
    ),
  }),
];
