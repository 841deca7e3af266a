// An HTTP client on connections that the gate has checked. `fetch` would not do: it looks the name up again, and may
// go through a proxy.
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import { builtin } from "../platform/process.ts";
import type { Call } from "../sandbox/call.ts";
import { capabilityOfMethod } from "../sandbox/capabilities.ts";
import { IrisError } from "../sandbox/errors.ts";
import type { Scope } from "../sandbox/gate.ts";
import type { HostTarget } from "../sandbox/patterns/hosts.ts";
import { readAll } from "./budget.ts";
import { connect, inTurn, screenedHost } from "./connect.ts";
import type { Effect } from "./effect.ts";
import { ioError, quoted } from "./failure.ts";
import { checkedHeaders, type HeaderList, headerPairs } from "./http-headers.ts";

export interface HttpResponse {
  readonly status: number;
  /** Names are in lower case. */
  readonly headers: HeaderList;
  readonly body: Uint8Array;
}

interface Request {
  readonly method: string;
  readonly url: URL;
  readonly headers: ReadonlyMap<string, string[]>;
  readonly body: Uint8Array | undefined;
}

const MOST_REDIRECTS = 10;
const LONGEST_URL = 1 << 16;
/** A socket's buffers and the response's headers. */
const REQUEST_BYTES = 1 << 14;
const METHOD = /^[A-Z][A-Z_-]{0,31}$/;
const REDIRECTS: readonly unknown[] = [301, 302, 303, 307, 308];

function parseUrl(text: string, base?: URL): URL {
  const url = text.length > LONGEST_URL ? null : URL.parse(text, base?.href);
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  const subject = base ? `${base.host} redirects to ${quoted(text)}, which` : quoted(text);
  throw new IrisError("IoError", `${subject} is not an http:// or https:// URL`);
}

function screenedUrl(call: Call, scope: Scope, capability: string, url: URL): HostTarget {
  const port = url.port === "" ? (url.protocol === "https:" ? 443 : 80) : Number(url.port);
  return screenedHost(call, scope, capability, url.hostname, port);
}

function secured(socket: Socket, { name, text }: HostTarget): Socket {
  const host = name ?? text.replace(/^\[|\]?:\d+$/g, "");
  return builtin("node:tls").connect({ socket, host, servername: name, ALPNProtocols: ["http/1.1"] });
}

function send(socket: Socket, { method, url, headers, body }: Request): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const request = builtin("node:http").request({
      method,
      path: url.pathname + url.search,
      auth: url.username === "" ? undefined : decodeURIComponent(`${url.username}:${url.password}`),
      headers: { host: url.host, accept: "*/*", "accept-encoding": "identity", "user-agent": "iris-sandbox" },
      createConnection: () => socket,
    }, resolve);
    request.on("error", reject).on("close", () => reject(new Error("the server closed the connection")));
    if (body !== undefined) {
      request.setHeader("content-type", "application/octet-stream").setHeader("content-length", body.length);
    }
    for (const [name, values] of headers) request.setHeader(name, values);
    request.end(body);
  });
}

/** Another origin gets none of the guest's headers but the body's type, since any of them may be a secret. */
function redirected({ method, url, headers, body }: Request, status: number, location: string): Request {
  const next = parseUrl(location, url);
  const becomesGet = status === 303 ? method !== "HEAD" : status <= 302 && method === "POST";
  const kept = [...headers].filter(([name]) => name === "content-type" ? !becomesGet : next.origin === url.origin);
  return {
    method: becomesGet ? "GET" : method,
    url: next,
    headers: new Map(kept),
    body: becomesGet ? undefined : body,
  };
}

/** One hop. Gives the response, or the request that it redirects to. */
async function exchange(
  call: Call,
  plain: Socket,
  target: HostTarget,
  request: Request,
): Promise<HttpResponse | Request> {
  let socket = plain;
  const close = (): void => {
    socket.destroy();
    plain.destroy();
  };
  const forget = call.onFinish(close);
  try {
    call.checkTime();
    if (request.url.protocol === "https:") socket = secured(plain, target).on("error", () => {});
    const response = (await send(socket, request)).on("error", () => {});
    const { statusCode: status = 0, headers: { location } } = response;
    if (REDIRECTS.includes(status) && location !== undefined) return redirected(request, status, location);
    return { status, headers: headerPairs(response.rawHeaders), body: await readAll(call, response, "the response") };
  } catch (thrown) {
    throw ioError(`get an answer from ${target.text}`, thrown);
  } finally {
    forget();
    close();
  }
}

/** What a hop with that method needs. */
type Needs = (method: string) => string;

async function follow(call: Call, scope: Scope, needs: Needs, first: Request): Promise<HttpResponse> {
  let request = first;
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const capability = needs(request.method);
    const screened = screenedUrl(call, scope, capability, request.url);
    call.allocate(REQUEST_BYTES + (request.body?.length ?? 0));
    const { socket, target } = await connect(call, scope, capability, screened);
    const outcome = await exchange(call, socket, target, request);
    if ("status" in outcome) return outcome;
    request = outcome;
  }
  throw new IrisError("IoError", `${quoted(first.url.href)} redirects more than ${MOST_REDIRECTS} times`);
}

function start(call: Call, scope: Scope, needs: Needs, request: Request): Promise<HttpResponse> {
  const capability = needs(request.method);
  screenedUrl(call, scope, capability, request.url);
  return call.wait(inTurn(call, capability, () => follow(call, scope, needs, request)), capability);
}

function requestOf(method: string, url: string, headers: HeaderList, body?: Uint8Array): Request {
  return { method, url: parseUrl(url), headers: checkedHeaders(headers), body };
}

/** Gives the response whatever its status. */
export const httpGet: Effect<[url: string, headers?: HeaderList], HttpResponse> = {
  name: "HttpGet",
  run: (call, scope, url, headers = []) => start(call, scope, capabilityOfMethod, requestOf("GET", url, headers)),
};

/** Every hop needs HttpPost, even one that a redirect turns into a GET. */
export const httpPost: Effect<[url: string, body: Uint8Array, headers?: HeaderList], HttpResponse> = {
  name: "HttpPost",
  run: (call, scope, url, body, headers = []) =>
    start(call, scope, () => "HttpPost", requestOf("POST", url, headers, body)),
};

/** The method is in upper case. Each hop needs the capability of the method that it uses. */
export const httpRequest: Effect<
  [method: string, url: string, headers: HeaderList, body: Uint8Array | null],
  HttpResponse
> = {
  name: "HttpRequest",
  run(call, scope, method, url, headers, body) {
    if (!METHOD.test(method)) throw new IrisError("TypeError", `${quoted(method)} cannot be an HTTP method`);
    if (method === "CONNECT") throw new IrisError("TypeError", "CONNECT asks for a tunnel; use `tcp_connect`");
    return start(call, scope, capabilityOfMethod, requestOf(method, url, headers, body ?? undefined));
  },
};
