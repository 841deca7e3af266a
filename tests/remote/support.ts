import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { OwnRedis } from "../../bench/remote/redis.ts";
import { createRuntime } from "../../mod.ts";
import { hasRedis } from "../../scripts/tools.mjs";
import { blocksOf } from "../docs/blocks.ts";
import { assert } from "../support/assert.ts";

export const QUEUE = "rules";
export const PREFIX = `bull:${QUEUE}:`;
const skip = !hasRedis();

export async function until(condition) {
  while (!await condition()) await sleep(5);
}

/** Runs `check` with a Redis of its own, and closes all that it makes. */
export function testRemote(title, check) {
  test(title, { skip, timeout: 60_000 }, async () => {
    await using cleanup = new AsyncDisposableStack();
    const redis = cleanup.use(await OwnRedis.start());
    const remote = { queue: QUEUE, connection: redis.connection };
    const client = cleanup.adopt(
      new Redis({ ...redis.connection, retryStrategy: () => 20, maxRetriesPerRequest: null, disconnectTimeout: 0 }),
      (client) => client.disconnect(),
    ).on("error", () => {});
    const runtime = (options = {}) => cleanup.use(createRuntime({ edition: 2, ...options }));
    const front = (options = {}) => runtime({ remote, ...options });
    await check({
      redis,
      remote,
      client,
      runtime,
      front,
      load: (source, options = {}) => front(options).load(source),
      async serve(options = {}, serving = {}) {
        const serves = runtime({ edition: undefined, ...options });
        return { runtime: serves, server: await serves.serve({ ...remote, ...serving }) };
      },
      /** The keys of jobs and their locks. */
      jobKeys: async () => (await client.keys(`${PREFIX}*-[0-9]*`)).filter((key) => !key.includes(":iris:")),
      /** As happens when their server has stood still for too long. */
      takeLocks: async () => await client.del(await client.keys(`${PREFIX}*:lock`)),
    });
  });
}

/** A host function that waits until it is opened. */
export function gate() {
  const [reached, opened] = [Promise.withResolvers(), Promise.withResolvers()];
  return {
    reached: reached.promise,
    open: opened.resolve,
    wait() {
      reached.resolve({ signal: this.signal, key: this.key });
      return opened.promise;
    },
  };
}

export const aborted = (signal) =>
  new Promise((resolve) => signal.aborted ? resolve() : signal.addEventListener("abort", resolve));

/** The example of docs/remote.md, for this Redis. */
export function exampleFor({ connection }) {
  const [{ code }] = blocksOf("docs/remote.md").filter(({ language }) => language === "ts");
  const [before, after] = code.split(/const connection = .*/);
  assert(after !== undefined, "the example must not keep its own address");
  return `${before}const connection = ${JSON.stringify(connection)};${after}`;
}
