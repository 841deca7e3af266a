// Remote calls against plain BullMQ jobs that also bring their result back, and 10,000 calls through a `kill -9`.
import { Queue, QueueEvents } from "bullmq";
import { Redis } from "ioredis";
import { createRuntime } from "../mod.ts";
import { HOST, mediansInTurns, rounded, tableHeader, tableRow } from "./measure.ts";
import { BARE, type BareJob, killOneOfThree, startServer } from "./remote/fleet.ts";
import { OwnRedis } from "./remote/redis.ts";

const SOURCE = `edition 2
val note : Int -> Int -> Int -> Int
let total order = order.price * order.qty
let with_one order = note order.price order.qty 0
let with_three order = let _ = note 0 0 0 in let _ = note 0 0 0 in note order.price order.qty 0`;
const CALLS_IN_RUN = 1000;
const JOBS_IN_BATCH = 100;
const TURNS = 5;
const TRIAL_CALLS = 10_000;

type Caller = (order: BareJob["order"]) => Promise<unknown>;

await using redis = await OwnRedis.start();
const { connection } = redis;

/** With one listener for all results, no finished jobs kept, and the jobs of one turn added together. */
function bareCaller(name: string, cleanup: AsyncDisposableStack): [Caller, (id: string, result: unknown) => void] {
  const queue = cleanup.adopt(new Queue<BareJob>(name, { connection }), (queue) => queue.close());
  const waiting = new Map<string, (result: unknown) => void>();
  const unsent: BareJob[] = [];
  let count = 0;
  const send = (): void => {
    const batch = unsent.splice(0, JOBS_IN_BATCH);
    void queue.addBulk(batch.map((data) => ({ name: "total", data, opts: { jobId: data.id } })));
    if (unsent.length > 0) setImmediate(send);
  };
  const call: Caller = (order) =>
    new Promise((resolve) => {
      const id = `job-${++count}`;
      waiting.set(id, resolve);
      if (unsent.push({ id, order }) === 1) setImmediate(send);
    });
  return [call, (id, result) => {
    waiting.get(id)!(result);
    waiting.delete(id);
  }];
}

async function byEvents(cleanup: AsyncDisposableStack): Promise<Caller> {
  const [call, settle] = bareCaller(BARE.events, cleanup);
  const events = cleanup.adopt(new QueueEvents(BARE.events, { connection, lastEventId: "0" }), (each) => each.close());
  await events.on("completed", ({ jobId, returnvalue }) => settle(jobId, returnvalue)).waitUntilReady();
  return call;
}

/** The least that can be done: a result that nobody is listening for is lost. */
async function byPublishing(cleanup: AsyncDisposableStack): Promise<Caller> {
  const [call, settle] = bareCaller(BARE.published, cleanup);
  const listener = cleanup.adopt(new Redis(connection), (client) => client.disconnect());
  await listener.on("message", (_, text) => settle(...JSON.parse(text) as [string, unknown])).subscribe(BARE.published);
  return call;
}

async function callMany(call: Caller, atOnce: number, calls: number): Promise<void> {
  let next = 0;
  await Promise.all(Array.from({ length: atOnce }, async () => {
    while (next < calls) {
      const price = next++;
      if (await call({ price, qty: 3 }) !== 3 * price) throw new Error("a result is wrong");
    }
  }));
}

{
  await using cleanup = new AsyncDisposableStack();
  const remote = { queue: "rules", connection };
  cleanup.use(await startServer({ ...remote, concurrency: 16, hasBareWorkers: true }));
  const plugin = await cleanup.use(createRuntime({ remote })).load(SOURCE);
  const ours = ["total", "with_one", "with_three"].map((name): Caller => (order) => plugin.call(name, [order]));
  const callers = [await byEvents(cleanup), await byPublishing(cleanup), ...ours];

  const titles = ["BullMQ, events", "BullMQ, publish", "No effect", "One effect", "Three effects"];
  console.log(tableHeader([`${HOST}, calls a second (and against the better BullMQ)`, ...titles]));
  for (const [atOnce, calls] of [[256, CALLS_IN_RUN], [1, CALLS_IN_RUN / 10]]) {
    const times = await mediansInTurns(callers.map((call) => () => callMany(call, atOnce, calls)), TURNS, 0.5);
    const rates = times.map((time) => calls / (time / 1e9));
    const best = Math.max(rates[0], rates[1]);
    const cells = rates.map((rate, index) => rounded(rate) + (index < 2 ? "" : ` (${(rate / best).toFixed(2)}×)`));
    console.log(tableRow([`${atOnce} at once`, ...cells]));
  }
}

const { seconds, moved, repeated } = await killOneOfThree({ queue: "trial", connection }, TRIAL_CALLS);
console.log(
  `\n${tableHeader(["Three servers, one killed", "Right results", "Calls moved", "Effects repeated", "Seconds"])}`,
);
console.log(
  tableRow([`${TRIAL_CALLS} calls of three effects`, ...[TRIAL_CALLS, moved, repeated].map(String), rounded(seconds)]),
);
