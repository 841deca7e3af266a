import type { Socket } from "node:net";
import { process } from "../platform/node.ts";
import type { Call } from "../sandbox/call.ts";
import { authorize, requireSomeGrant, type Scope } from "../sandbox/gate.ts";
import type { HostTarget, ListenTarget } from "../sandbox/patterns/hosts.ts";
import { ByteQueue } from "./byte-queue.ts";
import { connect, inTurn, screenedHost } from "./connect.ts";
import type { Effect } from "./effect.ts";
import { ioError, rethrowAs } from "./failure.ts";
import { type Handle, Handles } from "./handles.ts";
import { authorizedListener, Listener, listenerFinder } from "./listen.ts";
import { Signal } from "./signal.ts";

/** Beyond this much unread data, the peer is made to wait. */
const READ_AHEAD_BYTES = 1 << 16;
const MOST_UNACCEPTED = 128;

class Connection implements Handle {
  readonly #socket: Socket;
  readonly #received = new ByteQueue();
  readonly #signal = new Signal();
  #ended = false;
  #failure: unknown;
  #waits = 0;

  constructor(socket: Socket, readonly cover: string, readonly target: HostTarget | ListenTarget) {
    this.#socket = socket.unref();
    const end = (failure?: unknown): void => {
      if (!this.#ended) this.#failure = failure;
      this.#ended = true;
      this.#signal.notify();
    };
    socket.on("error", end).on("end", end).on("close", () => end()).on("data", (chunk: Uint8Array) => {
      this.#received.push(chunk);
      if (this.#received.length >= READ_AHEAD_BYTES) socket.pause();
      this.#signal.notify();
    });
  }

  get description(): string {
    return `a socket (${this.target.text})`;
  }

  read(call: Call, most: number): Promise<Uint8Array> {
    return this.#keepingAlive(this.#signal.until(call, "TcpRead", () => {
      const count = Math.min(this.#received.length, most);
      if (count === 0 && most > 0) {
        if (this.#failure !== undefined) throw ioError(`read from ${this.target.text}`, this.#failure);
        if (!this.#ended) return undefined;
      }
      call.allocate(count);
      const bytes = this.#received.take(count);
      if (this.#received.length < READ_AHEAD_BYTES) this.#socket.resume();
      return bytes;
    }));
  }

  write(call: Call, data: Uint8Array): Promise<void> {
    call.requireWaiting("TcpWrite");
    call.allocate(data.length);
    // A call that timed out leaves its data queued, so the queue outlives calls.
    call.sandbox.retain(data.length, "unsent data");
    const written = new Promise<void>((resolve, reject) => {
      this.#socket.write(data, (error) => error ? reject(error) : resolve());
    }).catch(rethrowAs(`write to ${this.target.text}`)).finally(() => call.sandbox.retain(-data.length, "unsent data"));
    return this.#keepingAlive(call.wait(written, "TcpWrite"));
  }

  close(): void {
    this.#failure = new Error("it has been closed");
    this.#ended = true;
    this.#socket.destroy();
    this.#signal.notify();
  }

  /** Only a socket that a guest waits on keeps the host from exiting. */
  #keepingAlive<T>(pending: Promise<T>): Promise<T> {
    if (this.#waits++ === 0) this.#socket.ref();
    return pending.finally(() => --this.#waits === 0 && this.#socket.unref());
  }
}

class TcpListener extends Listener<Connection> {
  constructor(target: ListenTarget) {
    super(target, process.getBuiltinModule("node:net").createServer({ allowHalfOpen: true, noDelay: true }));
    this.server.on("connection", (socket: Socket) => {
      if (this.arrivals.length >= MOST_UNACCEPTED) return void socket.destroy();
      this.arrivals.push(new Connection(socket, "TcpListen", target));
      this.signal.notify();
    });
  }

  override close(): void {
    super.close();
    for (const connection of this.arrivals.splice(0)) connection.close();
  }
}

export const tcpConnect: Effect<[host: string, port: number], number> = {
  name: "TcpConnect",
  run(call, scope, host, port) {
    const screened = screenedHost(call, scope, "TcpConnect", host, port);
    const handles = call.sandbox.resource(Handles);
    handles.requireRoom();
    const opened = inTurn(call, "TcpConnect", async () => {
      const { socket, target } = await connect(call, scope, "TcpConnect", screened);
      return handles.add(call, new Connection(socket, "TcpConnect", target));
    });
    return call.wait(opened, "TcpConnect");
  },
};

/** Port 0 asks for any free port. */
export const tcpListen: Effect<[port: number], number> = {
  name: "TcpListen",
  run: (call, scope, port) => new TcpListener(authorizedListener(call, scope, port)).open(call),
};

const authorizedServer = listenerFinder(TcpListener, "a listener");

export const tcpPort: Effect<[listener: number], number> = {
  name: "TcpPort",
  run: (call, scope, handle) => authorizedServer(call, scope, "TcpListen", handle).port,
};

export const tcpAccept: Effect<[listener: number], number> = {
  name: "TcpAccept",
  run(call, scope, handle) {
    const listener = authorizedServer(call, scope, "TcpAccept", handle);
    const handles = call.sandbox.resource(Handles);
    handles.requireRoom();
    return listener.next(call, "TcpAccept", (connection) => handles.add(call, connection));
  },
};

function requireSockets(call: Call, capability: string): Handles {
  const { allowed } = call.sandbox.gate.scope.layers[0];
  requireSomeGrant(call, capability, undefined, allowed.has("TcpListen") ? "TcpListen" : "TcpConnect");
  return call.sandbox.resource(Handles);
}

/** A handle is a number that any module can guess, so each use is checked against where the connection leads. */
function authorizedConnection(call: Call, scope: Scope, capability: string, handle: number): Connection {
  const connection = requireSockets(call, capability).get(call, handle, Connection, "a connection");
  authorize(call, scope, capability, connection.target, connection.cover);
  return connection;
}

/** Gives what has arrived, once anything has, and no bytes when the peer has finished. */
export const tcpRead: Effect<[handle: number, most: number], Uint8Array> = {
  name: "TcpRead",
  run: (call, scope, handle, most) => authorizedConnection(call, scope, "TcpRead", handle).read(call, most),
};

export const tcpWrite: Effect<[handle: number, data: Uint8Array], void> = {
  name: "TcpWrite",
  run: (call, scope, handle, data) => authorizedConnection(call, scope, "TcpWrite", handle).write(call, data),
};

/** Closes a connection or a listener. */
export const tcpClose: Effect<[handle: number], void> = {
  name: "TcpClose",
  run(call, scope, handle) {
    const handles = requireSockets(call, "TcpClose");
    if (handles.holds(handle, TcpListener)) authorizedServer(call, scope, "TcpClose", handle);
    else authorizedConnection(call, scope, "TcpClose", handle);
    handles.remove(handle);
  },
};
