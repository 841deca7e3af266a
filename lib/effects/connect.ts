// Every outgoing connection: the name is checked, then looked up once, and the addresses that were checked are used.
import type { Socket } from "node:net";
import { builtin } from "../platform/process.ts";
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import { authorize, type Scope, screen } from "../sandbox/gate.ts";
import { formatAddress, normaliseHost, parseAddress } from "../sandbox/patterns/addresses.ts";
import { HostTarget } from "../sandbox/patterns/hosts.ts";
import { ioError, quoted, rethrowAs } from "./failure.ts";
import { Signal } from "./signal.ts";

/** How long an address gets when the host has others, such as an IPv4 one behind an IPv6 one with no route. */
const MS_PER_ADDRESS = 1500;

export const MOST_UNDER_WAY = 64;

class UnderWay {
  count = 0;
  readonly signal = new Signal();
}

/** Queues a request or a connection attempt, so that one plugin's calls and threads cannot use up the host's sockets. */
export async function inTurn<T>(call: Call, what: string, work: () => Promise<T>): Promise<T> {
  const underWay = call.sandbox.resource(UnderWay);
  let started = false;
  try {
    await underWay.signal.until(call, what, () => {
      if (underWay.count >= MOST_UNDER_WAY) return undefined;
      started = true;
      return ++underWay.count;
    });
    return await work();
  } finally {
    if (started) underWay.count--;
    underWay.signal.notify();
  }
}

export function checkPort(port: number, least: number): void {
  if (Number.isInteger(port) && port >= least && port <= 0xffff) return;
  throw new IrisError("IoError", `${port} is not a port; choose one from ${least} to 65535`);
}

/** Refuses what can be refused without a look-up. */
export function screenedHost(call: Call, scope: Scope, capability: string, written: string, port: number): HostTarget {
  const host = normaliseHost(written);
  if (host === undefined) throw new IrisError("IoError", `${quoted(written)} is not a host's name or address`);
  checkPort(port, 1);
  const target = new HostTarget(host, port);
  screen(call, scope, capability, target);
  call.requireWaiting(capability);
  return target;
}

async function lookUp(name: string): Promise<bigint[]> {
  const found = await builtin("node:dns").promises.lookup(name, { all: true });
  const addresses = found.flatMap(({ address }) => parseAddress(normaliseHost(address) ?? "") ?? []);
  if (addresses.length === 0) throw { code: "ENOTFOUND" };
  return [...new Set(addresses)];
}

function connectTo(call: Call, address: bigint, port: number, patienceMs: number | undefined): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const net = builtin("node:net");
    const socket = net.connect({ host: formatAddress(address), port, allowHalfOpen: true, noDelay: true });
    const timer = patienceMs === undefined ? undefined : setTimeout(() => fail({ code: "ETIMEDOUT" }), patienceMs);
    const forget = call.onFinish(() => fail(new Error("the call has ended")));
    const settle = (): void => {
      clearTimeout(timer);
      forget();
    };
    const fail = (error: unknown): void => {
      settle();
      socket.destroy();
      reject(error);
    };
    socket.on("error", fail).once("connect", () => {
      settle();
      resolve(socket);
    });
  });
}

/** `screened` comes from `screenedHost`. The caller owns the socket, on which an error is never unhandled. */
export async function connect(
  call: Call,
  scope: Scope,
  capability: string,
  screened: HostTarget,
): Promise<{ socket: Socket; target: HostTarget }> {
  const { name, port } = screened;
  let target = screened;
  if (name !== undefined) {
    const addresses = await call.wait(lookUp(name).catch(rethrowAs(`find ${quoted(name)}`)), capability);
    target = new HostTarget(name, port, addresses);
  }
  authorize(call, scope, capability, target);
  let failure: unknown;
  for (const [index, address] of target.addresses.entries()) {
    call.checkTime();
    try {
      const isLast = index === target.addresses.length - 1;
      return { socket: await connectTo(call, address, port, isLast ? undefined : MS_PER_ADDRESS), target };
    } catch (error) {
      failure = error;
    }
  }
  throw ioError(`connect to ${target.text}`, failure);
}
