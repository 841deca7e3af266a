// How a plugin's source reaches a server, and what a server makes of a job that no front of ours has sent.
import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Queue } from "bullmq";
import { Loads, LONGEST_IDLE_MS, MOST_LOADS } from "../../lib/runtime/remote/loads.ts";
import { readText } from "../release/support.ts";
import { assert, assertEquals, assertMatch } from "../support/assert.ts";
import { assertFails, tempFolder } from "../support/harness.ts";
import { pause } from "../../mod.ts";
import { PREFIX, QUEUE, testRemote, until } from "./support.ts";

const FIXTURES = JSON.parse(readText("remote/jobs.json"));
const BUNDLE = readText("remote/bundle.json");

testRemote("imports and the edition come from the front", async ({ serve, front, runtime }) => {
  using folder = tempFolder({
    "main.iris": `import "parts/a.iris" as A import "shared" as S import "swap.rev" as R import "old.iris" as O
      let all = [A.a, S.s, R.swap [1, -2], O.o, 7 / 2]`,
    "parts/a.iris": 'import "../old.iris" as O let a = O.o + 1',
    "old.iris": 'edition 1\nimport "stdlib/math.iris" as M\nlet o = M.gcd 4 6',
    "swap.rev": "swap: nat * int <-> int * nat\nswap = swapp.",
  });
  await serve({ modules: { shared: "let s = 0" } });
  const options = { modules: { shared: "let s = 5" } };
  const caller = front(options);
  const [plugin, local] = await Promise.all(
    [caller, runtime(options)].map((each) => each.loadFile(join(folder.path, "main.iris"))),
  );
  rmSync(join(folder.path, "parts"), { recursive: true });
  assertEquals(await plugin.run("all"), await local.run("all"));

  const hash = await (await caller.load("let stored = 9")).publish();
  assertEquals(await (await caller.load(`import #${hash} as F let main = F.stored`)).call("main"), 9);
});

testRemote("a source travels once, and again if Redis has lost or damaged it", async ({ serve, front, client }) => {
  const { server } = await serve();
  const runtime = front();
  const source = `-- ${"padding ".repeat(50_000)}\nlet share n = 1 / n`;
  const received = async () => Number(/total_net_input_bytes:(\d+)/.exec(await client.info("stats"))[1]);
  const plugins = [await runtime.load(source), await runtime.load(source), await front().load(source)];
  for (const plugin of plugins) await Promise.all([1, 1, 1].map((n) => plugin.call("share", [n])));
  assertEquals(Math.floor(await received() / source.length), 1);

  const [key, ...others] = await client.keys(`${PREFIX}iris:source:*`);
  assertEquals(others, []);
  assert(await client.pttl(key) > 0);
  await server.close();
  await serve();
  await client.del(key);
  assertEquals(await plugins[0].call("share", [1]), 1);
  await client.set(key, (await client.get(key)).replace("1 / n", "2 / n"));
  assertEquals(await plugins[1].call("share", [1]), 1);

  const moved = await runtime.load(`\n\n${source}`);
  assertEquals(await moved.hash(), await plugins[0].hash());
  const lineOf = async (plugin) => (await assertFails(() => plugin.call("share", [0]), "DivisionByZero")).trace[0].line;
  assertEquals([await lineOf(plugins[0]), await lineOf(moved)], [2, 4]);
});

test("a server keeps only so many plugins, and for only so long, but all that are in use", async () => {
  const [{ job }] = FIXTURES;
  let closed = 0;
  const loads = new Loads({ readSource: () => BUNDLE }, () => ({ close: () => closed++ }));
  const use = (id, work = () => 0) => loads.use({ ...job.load, id: String(id) }, work);
  const closedAfter = async (ms) => {
    loads.dropIdle(Date.now() + ms);
    await Promise.resolve();
    return closed;
  };
  const counts = await use("oldest", async () => {
    for (let id = 0; id < MOST_LOADS + 2; id++) await use(id);
    return [await closedAfter(0), await closedAfter(LONGEST_IDLE_MS)];
  });
  await loads.close();
  assertEquals([...counts, closed], [3, MOST_LOADS + 2, MOST_LOADS + 3]);
});

/** Adds a job as another program would, and gives the reply. */
async function submit({ client, remote }, job, source, id = "by-hand") {
  const queue = new Queue(QUEUE, { connection: remote.connection });
  await client.set(`${PREFIX}iris:source:${job.load?.source}`, source);
  await queue.add("iris-call", job, { jobId: id }).finally(() => queue.close());
  const replies = `${PREFIX}iris:replies:${job.front}`;
  await until(() => client.exists(replies));
  await until(async () => !await client.exists(PREFIX + id));
  assert(await client.pttl(replies) > 0);
  const [[, [, reply]]] = await client.xrange(replies, "-", "+");
  await client.del(replies);
  return JSON.parse(reply);
}

testRemote("jobs of version 1 get the replies that they did", async (site) => {
  const functions = {
    approve: pause,
    user() {
      return this.context.user;
    },
  };
  await site.serve({ functions, snapshotKey: "fixture", manifest: { allow: ["Timestamp"] } });
  // Steps may fall, and a snapshot names the load that made it.
  const lasting = (
    { usage, steps, snapshot, ...rest },
  ) => [rest, [usage?.steps, steps, snapshot].map((each) => typeof each)];
  for (const { job, reply } of FIXTURES) {
    assertEquals(lasting(await submit(site, job, BUNDLE, reply.id)), lasting(reply));
  }
});

testRemote("a job that is damaged, late or of a later version is refused, and reads no file", async (site) => {
  using folder = tempFolder({ "secret.iris": "let secret = 1" });
  await site.serve({ modules: { "secret.iris": "let secret = 1" } });
  const [{ job }] = FIXTURES;
  const refusalOf = async (changes, text = BUNDLE) => {
    const load = { ...job.load, source: createHash("sha256").update(text).digest("hex") };
    return (await submit(site, { ...job, load, ...changes }, text)).error.message;
  };
  assertMatch(await refusalOf({ version: 2 }), /has version 2, and the server reads version 1/);
  assertMatch(await refusalOf({ work: { method: "run" } }), /the job is damaged/);
  assertMatch(await refusalOf({ limits: { steps: "all" } }), /limits.steps must be a number/);
  assertMatch(await refusalOf({ deadline: 1 }), /time ran out/);
  assertMatch(await refusalOf({}, "{}"), /source is damaged/);
  const plugin = { name: "a.iris", content: 'import "secret.iris" as S', realPath: join(folder.path, "a.iris") };
  const bundle = JSON.stringify({ edition: 2, plugin, modules: [], links: [] });
  assertMatch(await refusalOf({}, bundle), /does not bring the module "secret.iris"/);

  const queue = new Queue(QUEUE, { connection: site.remote.connection });
  await queue.add("mail", { to: "nobody" }, { jobId: "foreign" }).finally(() => queue.close());
  await until(async () => !await site.client.exists(`${PREFIX}foreign`));
});
