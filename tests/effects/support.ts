import { Buffer } from "node:buffer";
import { createServer as createHttpServer } from "node:http";
import { createServer } from "node:net";
import { createRuntime } from "../../mod.ts";
import { assertFails } from "../support/harness.ts";

export const text = (bytes) => new TextDecoder().decode(bytes);
export const PATIENT = { timeMs: 120_000 };

const PRIMITIVES = {
  1: "print println log debug_print read_line timestamp clock_ns sleep sleep_ms random random_bytes env_get file_read " +
    "file_read_all file_close file_stat dir_list http_get tcp_listen tcp_port tcp_accept tcp_close db_query db_execute",
  2: "file_write file_open file_read_bytes file_write_bytes http_post tcp_connect tcp_read tcp_write perform_effect",
};

/** Offers each effect to the host under its own name. */
const WRAPPERS = Object.entries(PRIMITIVES).flatMap(([arity, names]) =>
  names.split(" ").map((name) => arity === "1" ? `let ${name} a = ${name} a` : `let ${name} a b = ${name} a b`)
).join("\n");

/** A plugin with these grants, as a function: `guest("file_read", path)`. For use with `await using`. */
export async function guestWith(allow, { deny, source = WRAPPERS, limits, ...options } = {}) {
  const runtime = createRuntime({ manifest: { allow, deny }, limits: { ...PATIENT, ...limits }, ...options });
  const plugin = await runtime.load(source);
  return Object.assign((name, ...args) => plugin.call(name, args), {
    runtime,
    plugin,
    [Symbol.asyncDispose]: () => runtime.close(),
  });
}

/** Runs expressions of edition 2 with these grants, in which `a` and `b` are the arguments. For `await using`. */
export function evaluator(allow, { deny, ...options } = {}) {
  const runtime = createRuntime({ manifest: { allow, deny }, limits: PATIENT, edition: 2, ...options });
  const evaluate = async (expression, a = null, b = null) => {
    await using plugin = await runtime.load(`let main a b = ${expression}`);
    return await plugin.call("main", [a, b]);
  };
  return Object.assign(evaluate, { runtime, [Symbol.asyncDispose]: () => runtime.close() });
}

export const assertTypeError = (pending, includes?) => assertFails(() => pending, "TypeError", includes);
export const assertFailure = (pending, includes?) => assertFails(() => pending, "Failure", includes);
export const assertDenied = (pending, includes?) => assertFails(() => pending, "PermissionDenied", includes);
export const assertIoError = (pending, includes?) => assertFails(() => pending, "IoError", includes);

/** Starts a server on a free loopback port, and counts its connections. For use with `using`. */
export async function serving(server) {
  const sockets = new Set();
  let connections = 0;
  server.on("connection", (socket) => {
    connections++;
    sockets.add(socket.on("error", () => {}).on("close", () => sockets.delete(socket)));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  return {
    port,
    host: `127.0.0.1:${port}`,
    url: `http://127.0.0.1:${port}`,
    connections: () => connections,
    allClosed: () => until(() => [...sockets].every((socket) => socket.destroyed)),
    [Symbol.dispose]() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** A handler for which `/302?URL` redirects, `/404` fails, and anything else is described. */
export async function mirror(request, response) {
  const body = Buffer.concat(await Array.fromAsync(request)).toString();
  const [, status, location] = /^\/(\d+)\??(.*)/.exec(request.url) ?? [];
  if (status) return response.writeHead(Number(status), location ? { location } : {}).end("because");
  response.end(JSON.stringify({ method: request.method, url: request.url, body, headers: request.headers }));
}

export const httpServer = (handler) => serving(createHttpServer(handler));
export const tcpServer = (handler) => serving(createServer(handler));
export const echoServer = () => tcpServer((socket) => socket.pipe(socket));

export async function until(condition) {
  for (let tries = 0; !await condition(); tries++) {
    if (tries > 3000) throw new Error(`still false: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
