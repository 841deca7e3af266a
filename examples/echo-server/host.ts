// An echo server on loopback. Each client is one call with its own budget, so a slow or greedy one harms no other.
// Usage: host.ts [PORT], then for example `nc 127.0.0.1 PORT`. Port 0 takes any free one.
import process from "node:process";
import { createRuntime, type IrisError } from "iris-sandbox";

const wanted = Number(process.argv[2] ?? 7777);

await using runtime = createRuntime({
  manifest: { allow: [`TcpListen "${wanted}"`] },
  limits: { timeMs: 60_000, allocBytes: 2 ** 24 },
});
const server = await runtime.loadFile(new URL("echo.iris", import.meta.url));

async function serve(connection: unknown): Promise<void> {
  try {
    console.log(`echoed ${await server.call("echo", [connection, 0])} bytes`);
  } catch (error) {
    console.log(`dropped a client: ${(error as IrisError).message}`);
  }
  await server.call("close", [connection]);
}

const [listener, port] = await server.call("open", [wanted]) as number[];
console.log(`listening on 127.0.0.1:${port}`);

// A plugin's handles are capped, so further clients wait in the listener's queue.
const MOST_CLIENTS = 100;
const clients = new Set<Promise<void>>();
for (;;) {
  if (clients.size >= MOST_CLIENTS) await Promise.race(clients);
  const client = serve(await server.call("accept", [listener], { limits: { timeMs: Infinity } }));
  clients.add(client);
  client.then(() => clients.delete(client));
}
