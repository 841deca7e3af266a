// An HTTP server under TcpListen. The guest asks for one request at a time and answers each by its number.
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { builtin } from "../platform/process.ts";
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import type { ListenTarget } from "../sandbox/patterns/hosts.ts";
import { ByteQueue } from "./byte-queue.ts";
import type { Effect } from "./effect.ts";
import { attempt } from "./failure.ts";
import { Handles } from "./handles.ts";
import { checkedHeaders, type HeaderList, headerPairs } from "./http-headers.ts";
import { authorizedListener, Listener, listenerFinder } from "./listen.ts";

export interface HttpRequest {
  /** What `httpRespond` takes. */
  readonly id: number;
  readonly method: string;
  /** The path and the query. */
  readonly url: string;
  /** Names are in lower case. */
  readonly headers: HeaderList;
  readonly body: Uint8Array;
}

const MOST_CONNECTIONS = 256;
const MOST_UNANSWERED = 1024;
/** For all the bodies that have come in and have not been taken by the guest. */
const MOST_WAITING_BYTES = 1 << 24;

class HttpListener extends Listener<HttpRequest> {
  readonly #unanswered = new Map<number, ServerResponse>();
  #requests = 0;
  #waitingBytes = 0;

  constructor(target: ListenTarget) {
    super(target, builtin("node:http").createServer());
    this.server.maxConnections = MOST_CONNECTIONS;
    this.server.on("request", (request, response) => this.#receive(request, response));
  }

  take(call: Call): Promise<HttpRequest> {
    return this.next(call, "waiting for a request", (request) => {
      this.#waitingBytes -= request.body.length;
      try {
        call.allocate(request.body.length + request.url.length + request.headers.flat().join("").length);
      } catch (error) {
        this.#unanswered.get(request.id)?.writeHead(413).end();
        throw error;
      }
      return request;
    });
  }

  /** False if the client has gone. */
  respond(call: Call, id: number, status: number, headers: HeaderList, body: Uint8Array): boolean | Promise<boolean> {
    if (!(id >= 1 && id <= this.#requests)) throw new IrisError("IoError", `there has been no request ${id}`);
    if (!(status >= 200 && status <= 599)) throw new IrisError("IoError", `${status} is not a status from 200 to 599`);
    const checked = checkedHeaders(headers);
    const response = this.#unanswered.get(id);
    if (response === undefined) return false;
    call.requireWaiting("sending a response");
    call.allocate(body.length);
    call.sandbox.retain(body.length, "unsent responses");
    this.#unanswered.delete(id);
    const sent = new Promise<boolean>((resolve) => {
      response.once("finish", () => resolve(true)).once("close", () => resolve(false));
      response.socket?.ref();
      response.statusCode = status;
      for (const [name, values] of checked) response.setHeader(name, values);
      response.end(body);
    });
    return call.wait(sent.finally(() => call.sandbox.retain(-body.length, "unsent responses")), "sending a response");
  }

  override close(): void {
    super.close();
    (this.server as Server).closeAllConnections();
  }

  #receive(request: IncomingMessage, response: ServerResponse): void {
    const body = new ByteQueue();
    let arriving = true;
    const drop = (status?: number): void => {
      if (!arriving) return;
      arriving = false;
      this.#waitingBytes -= body.length;
      if (status !== undefined) response.writeHead(status, { connection: "close" }).end();
    };
    response.on("error", () => {});
    request.on("error", () => drop()).on("close", () => drop()).on("data", (chunk: Uint8Array) => {
      if (!arriving) return;
      body.push(chunk);
      this.#waitingBytes += chunk.length;
      if (this.#waitingBytes > MOST_WAITING_BYTES) drop(413);
    }).on("end", () => {
      if (Math.max(this.#unanswered.size, this.arrivals.length) >= MOST_UNANSWERED) drop(503);
      if (!arriving) return;
      arriving = false;
      const id = ++this.#requests;
      this.#unanswered.set(id, response.once("close", () => this.#unanswered.delete(id)));
      const { method = "GET", url = "/" } = request;
      this.arrivals.push({ id, method, url, headers: headerPairs(request.rawHeaders), body: body.take() });
      this.signal.notify();
    });
  }
}

const authorizedServer = listenerFinder(HttpListener, "an HTTP server");

/** Gives the server's handle and its port. It stays open until `httpClose`, or until the plugin is closed. */
export const httpListen: Effect<[port: number, endsWithCall?: boolean], { server: number; port: number }> = {
  name: "HttpListen",
  run(call, scope, port, endsWithCall) {
    const target = authorizedListener(call, scope, port);
    const listener = attempt("start an HTTP server", () => new HttpListener(target));
    const handles = call.sandbox.resource(Handles);
    return listener.open(call).then((server) => {
      if (endsWithCall) call.onFinish(() => handles.remove(server));
      return { server, port: listener.port };
    });
  },
};

export const httpNextRequest: Effect<[server: number], HttpRequest> = {
  name: "HttpNextRequest",
  run: (call, scope, server) => authorizedServer(call, scope, "TcpAccept", server).take(call),
};

type Reply = [server: number, id: number, status: number, headers: HeaderList, body: Uint8Array];

/** False if the request has been answered already, or the client has gone. */
export const httpRespond: Effect<Reply, boolean> = {
  name: "HttpRespond",
  run: (call, scope, server, ...reply) => authorizedServer(call, scope, "TcpWrite", server).respond(call, ...reply),
};

export const httpClose: Effect<[server: number], void> = {
  name: "HttpClose",
  run(call, scope, server) {
    authorizedServer(call, scope, "TcpClose", server);
    call.sandbox.resource(Handles).remove(server);
  },
};
