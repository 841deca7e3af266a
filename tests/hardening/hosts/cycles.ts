// Loads, calls and closes, as many times as the argument says, and prints what the process holds along the way.
// It never calls `exit`: whatever it leaked would keep it running.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { collectGarbage } from "../../../lib/platform/heap.ts";
import { createRuntime } from "../../../mod.ts";
import { echoServer } from "../../effects/support.ts";
import { assertEquals } from "../../support/assert.ts";
import { assertFails, tempFolder } from "../../support/harness.ts";
import { GUESTS } from "../guests.ts";

const SAMPLES = 5;
const CYCLES_PER_RUNTIME = 50;
const CYCLES_PER_SOCKET = 100;

/** Neither host lists its timers, so they are counted as they are set. */
const timers = new Set();
const { setTimeout, clearTimeout } = globalThis;
globalThis.setTimeout = (action, ms) => {
  const timer = setTimeout(() => timers.delete(timer) && action(), ms);
  timers.add(timer);
  return timer;
};
globalThis.clearTimeout = (timer) => {
  timers.delete(timer);
  clearTimeout(timer);
};

using folder = tempFolder({ "a.txt": "abc" });
using server = await echoServer();
const file = join(folder.path, "a.txt");
/** One signal for every call, as a server's shutdown signal would be. */
const { signal } = new AbortController();

const OPTIONS = {
  manifest: {
    allow: ["Print", "Sleep", "AtomicWrite", "SendMessage", "RecvMessage", "ThreadSpawn"]
      .concat(`FileRead "${file}"`, `TcpConnect "${server.host}"`),
  },
  limits: { timeMs: 600_000 },
  io: { stdout() {} },
  functions: { later: (value) => Promise.resolve(value), never: () => new Promise(() => {}) },
};

/** The cycle's number is in the text, so that no cache can hide the cost of a load. */
const sourceOf = (cycle, body) => `
  val later : Int -> Int
  val never : Int -> Int
  let rec spin n = spin (n + ${cycle})
  let main path = ${body}`;

/** The body of `main`, and the value that it gives or the code of its error. */
const CASES = [
  { body: "fold 0 (+) 1000", value: 499_500 },
  { body: "later 7", value: 7 },
  { body: "file_open path 0", value: 1 },
  { body: 'let _ = atomic_write "k" (str_chars path) in send_message "c" path', value: null },
  { body: "let _ = thread_spawn (\\_ -> sleep 100000) in let _ = later 0 in 1 / 0", code: "DivisionByZero" },
  { body: "let _ = file_open path 0 in spin 0", code: "StepLimit", limits: { steps: 1000 } },
  { body: "fold path (\\s _ -> str_concat s s) 60", code: "MemoryLimit" },
  { body: "never 0", code: "TimeLimit", limits: { timeMs: 0 } },
  { body: "sleep 100000", code: "Aborted", interrupted: true },
  { body: 'recv_message "c"', code: "Aborted", interrupted: true },
  { body: 'file_write path ""', code: "PermissionDenied" },
  { body: "(", code: "SyntaxError" },
  ...Object.entries(GUESTS).map(([extension, guest]) => ({ ...guest, name: `guest.${extension}` })),
];
const SOCKET_CASE = { body: `tcp_write (tcp_connect "127.0.0.1" ${server.port}) "abc"`, value: 3 };

async function runCycle(runtime, cycle) {
  const { body, source, name, args = source ? [] : [file], limits, interrupted, value, code } =
    cycle % CYCLES_PER_SOCKET === 0 ? SOCKET_CASE : CASES[cycle % CASES.length];
  const attempt = async () => {
    await using plugin = await runtime.load(source ?? sourceOf(cycle, body), { name });
    const pending = plugin.run(undefined, args, { limits, signal });
    if (interrupted) plugin.close();
    return (await pending).value;
  };
  if (code === undefined) assertEquals(await attempt(), value);
  else await assertFails(attempt, code);
}

async function holdings(cycles) {
  await server.allClosed();
  await new Promise((resolve) => setTimeout(resolve, 50));
  collectGarbage();
  const { heapUsed, rss } = process.memoryUsage();
  const descriptors = existsSync("/dev/fd") ? readdirSync("/dev/fd").length : 0;
  return { cycles, heapMb: heapUsed / 2 ** 20, residentMb: rss / 2 ** 20, descriptors, timers: timers.size };
}

// Half of the cycles share a runtime that lasts, and half use ones that come and go.
await using lasting = createRuntime(OPTIONS);
let passing = createRuntime(OPTIONS);
const total = Number(process.argv[2]);
const samples = [];
for (let cycle = 1; cycle <= total; cycle++) {
  await runCycle(Math.floor(cycle / CASES.length) % 2 === 0 ? lasting : passing, cycle);
  if (cycle % CYCLES_PER_RUNTIME === 0) {
    await passing.close();
    passing = createRuntime(OPTIONS);
  }
  if (cycle % (total / SAMPLES) === 0) samples.push(await holdings(cycle));
}
await passing.close();
console.log(JSON.stringify(samples));
