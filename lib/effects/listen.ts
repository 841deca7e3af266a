// What TCP and HTTP servers share: the address to bind, and a queue of arrivals.
import type { AddressInfo, Server, Socket } from "node:net";
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import { authorize, permits, requireSomeGrant, type Scope } from "../sandbox/gate.ts";
import { formatAddress, LOOPBACK_V4 } from "../sandbox/patterns/addresses.ts";
import { type ListenPattern, ListenTarget } from "../sandbox/patterns/hosts.ts";
import { checkPort } from "./connect.ts";
import { rethrowAs } from "./failure.ts";
import { type Handle, Handles } from "./handles.ts";
import { Signal } from "./signal.ts";

/** Each holds the sockets of clients that have not been accepted. */
const MOST_LISTENERS = 8;

/** Loopback, unless a manifest of the host names another address for this port and nobody objects. */
export function authorizedListener(call: Call, scope: Scope, port: number): ListenTarget {
  checkPort(port, 0);
  const named = call.sandbox.gate.scope.layers.flatMap(({ allowed }) => allowed.get("TcpListen")?.patterned ?? [])
    .flatMap(({ parsed }) => (parsed as ListenPattern).address ?? [])
    .map((address) => new ListenTarget(address, port))
    .find((candidate) => permits(call, scope, "TcpListen", candidate));
  const target = named ?? new ListenTarget(LOOPBACK_V4, port);
  authorize(call, scope, "TcpListen", target);
  call.requireWaiting("TcpListen");
  call.sandbox.resource(Handles).requireRoom();
  return target;
}

/** A server, and what has arrived on it that the guest has not taken yet. */
export abstract class Listener<Arrival> implements Handle {
  protected readonly arrivals: Arrival[] = [];
  protected readonly signal: Signal = new Signal();
  #closed = false;
  #waits = 0;

  constructor(readonly target: ListenTarget, protected readonly server: Server) {
    // A waiting call keeps the host alive; a port that nobody serves must not.
    server.unref().on("connection", (socket: Socket) => socket.on("error", () => {}).unref());
  }

  get description(): string {
    return `a listening socket (${this.target.text})`;
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  /** Binds the port, and gives the handle. */
  open(call: Call): Promise<number> {
    const handles = call.sandbox.resource(Handles);
    const { address, port, text } = this.target;
    const bound = new Promise<void>((resolve, reject) => {
      this.server.on("error", reject).listen({ host: formatAddress(address), port, exclusive: true }, resolve);
    });
    const registered = bound.then(() => {
      call.checkTime();
      if (handles.count(Listener) < MOST_LISTENERS) return handles.add(call, this);
      throw new Error(`a plugin can have ${MOST_LISTENERS} listeners; close one first`);
    }).catch((thrown) => {
      this.close();
      return rethrowAs(`listen on ${text}`)(thrown);
    });
    return call.wait(registered, "TcpListen");
  }

  /** Waits for an arrival and passes it to `receive`. */
  next<T>(call: Call, what: string, receive: (arrival: Arrival) => T): Promise<T> {
    const received = this.signal.until(call, what, () => {
      if (this.#closed) throw new IrisError("IoError", `the listener on ${this.target.text} has been closed`);
      return this.arrivals.length === 0 ? undefined : receive(this.arrivals.shift()!);
    });
    if (this.#waits++ === 0) this.server.ref();
    return received.finally(() => --this.#waits === 0 && this.server.unref());
  }

  close(): void {
    this.#closed = true;
    this.server.close(() => {});
    this.signal.notify();
  }
}

/** Gives a function that finds a listener of one kind by its handle, once the gate has agreed to its use. */
export function listenerFinder<T extends Listener<unknown>>(Kind: new (target: ListenTarget) => T, what: string) {
  return (call: Call, scope: Scope, capability: string, handle: number): T => {
    requireSomeGrant(call, capability, undefined, "TcpListen");
    const listener = call.sandbox.resource(Handles).get(call, handle, Kind, what);
    authorize(call, scope, capability, listener.target, "TcpListen");
    return listener;
  };
}
