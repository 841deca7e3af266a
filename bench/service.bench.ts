// An HTTP service on loopback with 1,000 plugins and a 512 MB heap, with and without hostile tenants.
// Requests leave on a fixed schedule and are timed from when they were due, so a stall counts against all that it delays.
// That needs a second process and no repetition, so mitata has nothing to do here.
import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { HOST, median, rounded, tableHeader, tableRow } from "./measure.ts";
import { expectedAnswer, isHostile, ORDER, TENANTS } from "./service/tenants.ts";

const SECONDS = Number(process.env.SERVICE_SECONDS ?? 60);
const CALLS_PER_SECOND = 250;
const CALLS_PER_RELOAD = 25;
const HEAP_MB = 512;
/** The part of its memory that counts as the heap on Bun (docs/limits.md). */
const BUN_HEAP_SHARE = 0.4;
const MB = 2 ** 20;
/** Has no factor in common with the number of tenants, so that all of them come up in turn. */
const STRIDE = 377;

const SERVICE_LIMITS = { memoryBytes: 64 * MB, limits: { timeMs: 1000, heldBytes: 4 * MB } };
const RUNS = [
  ["None hostile", "calm", SERVICE_LIMITS],
  ["A tenth hostile", "hostile", SERVICE_LIMITS],
  ["A tenth hostile, default memory limits", "hostile", { limits: { timeMs: 1000 } }],
] as const;

interface Tally {
  readonly latencies: number[];
  readonly failures: string[];
  readonly residentMb: number[];
}

async function startHost(mix: string, options: object): Promise<{ url: string; stop: () => void }> {
  const flags = process.versions.bun ? [] : ["-A", `--v8-flags=--max-old-space-size=${HEAP_MB}`];
  const script = `${import.meta.dirname}/service/host.ts`;
  const child = spawn(process.execPath, ["run", ...flags, script, mix, JSON.stringify(options)], {
    env: { ...process.env, BUN_JSC_forceRAMSize: String(HEAP_MB * MB / BUN_HEAP_SHARE) },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [port] = await once(child.stdout, "data");
  return { url: `http://127.0.0.1:${parseInt(String(port))}`, stop: () => void child.kill() };
}

async function post(url: string, body?: string): Promise<unknown> {
  return await (await fetch(url, { method: "POST", body })).json();
}

async function drive(url: string): Promise<Tally> {
  const tally: Tally = { latencies: [], failures: [], residentMb: [] };
  const order = JSON.stringify(ORDER);
  const expect = (wanted: unknown, got: unknown): void => {
    if (!isDeepStrictEqual(got, wanted)) tally.failures.push(JSON.stringify(got));
  };
  async function call(tenant: number, due: number): Promise<void> {
    const answer = await post(`${url}/call/${tenant}`, order);
    if (isHostile(tenant)) return;
    tally.latencies.push(performance.now() - due);
    expect(expectedAnswer(tenant), answer);
  }
  const reload = async (tenant: number): Promise<void> => expect("reloaded", await post(`${url}/reload/${tenant}`));
  async function sampleMemory(): Promise<void> {
    tally.residentMb.push((await post(`${url}/memory`) as { rss: number }).rss / MB);
  }

  const pending: Promise<unknown>[] = [];
  const send = (request: Promise<void>): void =>
    void pending.push(request.catch((error) => tally.failures.push(String(error))));
  const start = performance.now();
  for (let sent = 0; sent < SECONDS * CALLS_PER_SECOND; sent++) {
    const due = start + 1000 * sent / CALLS_PER_SECOND;
    while (performance.now() < due) await sleep(1);
    send(call(sent * STRIDE % TENANTS, due));
    if (sent % CALLS_PER_RELOAD === 0) send(reload(sent / CALLS_PER_RELOAD * STRIDE % TENANTS));
    if (sent % CALLS_PER_SECOND === 0) send(sampleMemory());
  }
  await Promise.all(pending);
  return tally;
}

function quarters(samples: readonly number[]): string {
  const length = Math.floor(samples.length / 4);
  return [0, 1, 2, 3].map((part) => Math.round(median(samples.slice(part * length, (part + 1) * length)))).join(", ");
}

console.log(`${HOST}, ${SECONDS} s a run\n`);
console.log(
  tableHeader(["Tenants", "Good calls", "Failed", "Median (ms)", "99th percentile (ms)", "Resident MB, by quarter"]),
);
for (const [title, mix, options] of RUNS) {
  const host = await startHost(mix, options);
  const { latencies, failures, residentMb } = await drive(host.url).finally(host.stop);
  const slow = latencies.toSorted((a, b) => a - b)[Math.floor(0.99 * latencies.length)];
  const counts = [latencies.length, failures.length].map(String);
  console.log(tableRow([title, ...counts, rounded(median(latencies)), rounded(slow), quarters(residentMb)]));
  if (failures.length === 0) continue;
  console.error(`Failures: ${[...new Set(failures)].join("; ")}`);
  process.exitCode = 1;
}
