// The service under test. Arguments: whether some tenants are hostile, and the runtime's options as JSON.
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import process from "node:process";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { createRuntime, IrisError, type Plugin } from "../../mod.ts";
import { sourceOf, STOCK, TENANTS } from "./tenants.ts";

const withHostile = process.argv[2] === "hostile";
const runtime = createRuntime({
  ...JSON.parse(process.argv[3]),
  functions: { stock: () => sleep(1, STOCK), hang: () => new Promise(() => {}) },
});

let revision = 0;
const plugins: Plugin[] = [];
const load = (tenant: number): Promise<Plugin> => runtime.load(sourceOf(tenant, revision++, withHostile));
for (let tenant = 0; tenant < TENANTS; tenant++) plugins.push(await load(tenant));

async function answer(request: IncomingMessage): Promise<unknown> {
  const [, action, number] = request.url!.split("/");
  const tenant = Number(number);
  if (action === "memory") return { ...process.memoryUsage(), plugins: runtime.stats().plugins };
  if (action === "call") {
    const order = await json(request);
    return await plugins[tenant].call("main", [order]);
  }
  const next = await load(tenant);
  const previous = plugins[tenant];
  plugins[tenant] = next;
  await previous.close({ drain: true });
  return "reloaded";
}

const server = createServer(async (request, response) => {
  try {
    response.end(JSON.stringify(await answer(request)));
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    response.writeHead(422).end(JSON.stringify(error.code));
  }
});
// Longer than a run, so that no request meets a connection that is just being closed.
server.keepAliveTimeout = 600_000;
server.listen(0, "127.0.0.1", () => console.log(String((server.address() as AddressInfo).port)));
