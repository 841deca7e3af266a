// A server in a process of its own. Its argument is a `ServerSetup` as JSON, and it ends with its input.
import { appendFileSync } from "node:fs";
import process from "node:process";
import { Worker } from "bullmq";
import { Redis } from "ioredis";
import { createRuntime, type HostContext, type ServeOptions } from "../../mod.ts";
import { BARE, type BareJob, type ServerSetup } from "./fleet.ts";

const { effectsFile, stuckAt, hasBareWorkers, ...options } = JSON.parse(process.argv[2]) as ServerSetup & ServeOptions;
let effects = 0;

function note(this: HostContext, call: number, step: number, token: number): number | Promise<never> {
  if (effectsFile !== undefined) appendFileSync(effectsFile, `${call} ${step} ${token} ${this.key}\n`);
  if (++effects !== stuckAt) return call * step;
  console.log("stuck");
  return new Promise(() => {});
}

await createRuntime({ edition: 2, manifest: { allow: ["Random"] }, functions: { note } }).serve(options);

if (hasBareWorkers) {
  const client = () =>
    new Redis({
      ...options.connection,
      enableAutoPipelining: true,
      maxRetriesPerRequest: null,
      replyMapping: "legacy",
    });
  const settings = { concurrency: options.concurrency, removeOnComplete: { count: 0 } };
  const total = ({ order }: BareJob): number => order.price * order.qty;
  new Worker<BareJob>(BARE.events, ({ data }) => Promise.resolve(total(data)), { ...settings, connection: client() });
  const connection = client();
  new Worker<BareJob>(BARE.published, ({ data }) => {
    void connection.publish(BARE.published, JSON.stringify([data.id, total(data)]));
    return Promise.resolve();
  }, { ...settings, connection });
}

console.log("serving");
process.stdin.on("end", () => process.exit()).resume();
