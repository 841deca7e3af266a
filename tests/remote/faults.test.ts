// Servers that die, stand still or close, and a Redis that goes away.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { killOneOfThree } from "../../bench/remote/fleet.ts";
import { pause } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, ROOT, runScript, tempFolder } from "../support/harness.ts";
import { aborted, exampleFor, gate, PREFIX, testRemote, until } from "./support.ts";

const SOURCE = `val note : Any -> Int val wait : Unit -> Int val approve : Unit -> Int
let noted n = note n
let main () = let dice = random () in let _ = note dice in let n = wait () in let _ = note dice in n
let resumed () = approve () + main ()
let sleepy () = let _ = note 1 in let _ = sleep_ms (wait ()) in note 2
let writing path = let file = file_open path 1 in let _ = wait () in file_close file
let closed path = let _ = file_close (file_open path 1) in wait ()`;
const PATIENT = { limits: { timeMs: 50_000 } };

/** The options of servers whose `wait` is a new gate each time. */
function service(allow = []) {
  const notes = [];
  const gates = Array.from({ length: 8 }, gate);
  let uses = 0;
  const functions = {
    approve: pause,
    note: (value) => notes.push(value),
    wait() {
      return gates[uses++].wait.call(this);
    },
  };
  return { notes, gates, options: { functions, manifest: { allow: ["Random", "SleepMs", ...allow] } } };
}

testRemote("with three servers and a kill -9, every call is right", async ({ remote, jobKeys }) => {
  const { repeated } = await killOneOfThree(remote, 160, 2000);
  assert(repeated >= 1);
  await until(async () => (await jobKeys()).length === 0);
});

testRemote("a server that has lost a lock stops, and the job goes on from its log", async (site) => {
  const { notes, gates, options } = service();
  await site.serve(options);
  const plugin = await site.load(SOURCE, PATIENT);
  const { snapshot, pending: [{ id }] } = await plugin.start("resumed");
  const resuming = plugin.resume(snapshot, { [id]: { value: 10 } });
  const first = await gates[0].reached;
  await site.takeLocks();
  gates[0].open(1);
  assertEquals((await gates[1].reached).key, first.key);
  assertEquals(notes.length, 1);
  gates[1].open(2);
  assertEquals([(await resuming).value, notes], [12, [notes[0], notes[0]]]);
});

testRemote("tasks keep their keys, at whichever effect the call moves", async (site) => {
  const plugin = await site.load(
    `val note : String -> Int
    let main () = Task.map 3 (\\n -> note "a\${n}" + note "b\${n} \${random ()}") [1, 2, 3, 4]`,
    PATIENT,
  );
  for (let last = 1; last <= 8; last++) {
    const keys = new Map();
    const moving = Promise.withResolvers();
    let uses = 0;
    const note = async function (text) {
      keys.set(text, new Set(keys.get(text)).add(this.key));
      if (++uses === last) moving.resolve(first.runtime.close());
      await sleep(uses % 3);
      return Number(text[1]);
    };
    const options = { functions: { note }, manifest: { allow: ["Random"] } };
    const first = await site.serve(options);
    const calling = plugin.call("main");
    await moving.promise;
    await using _second = (await site.serve(options)).runtime;
    assertEquals(await calling, [2, 4, 6, 8]);
    const all = [...keys.values()].flatMap((each) => [...each]);
    assertEquals([keys.size, all.length, new Set(all).size], [8, 8, 8]);
    assert(uses > 8 && uses <= 8 + 3, `${uses} uses`);
  }
});

testRemote("an effect that has ended is kept while the call sleeps", async (site) => {
  const { notes, gates, options } = service();
  const { server } = await site.serve(options);
  const plugin = await site.load(SOURCE, PATIENT);
  gates[0].open(400);
  const calling = plugin.call("sleepy");
  await gates[0].reached;
  const [job] = (await site.jobKeys()).sort();
  await until(async () => (await site.client.hvals(job)).some((part) => part.includes('"answer":2,"result":400')));
  await server.close();
  await site.serve(options);
  assertEquals([await calling, notes], [2, [1, 2]]);
});

testRemote("a job that three servers have died on ends, and its neighbour does not", async (site) => {
  const { gates, options } = service();
  await site.serve(options);
  const plugin = await site.load(SOURCE, PATIENT);
  const calls = [plugin.call("main"), plugin.call("main")];
  const endings = Promise.all(calls.map((calling) => calling.catch(({ message }) => message)));
  for (const uses of [2, 4, 5]) {
    await gates[uses - 1].reached;
    await site.takeLocks();
  }
  gates[5].open(7);
  assertEquals((await endings).sort(), ["3 servers died or stood still while they ran this call", 7]);
});

testRemote("a call with an open file cannot be taken over, until it has closed it", async (site) => {
  using folder = tempFolder();
  const { gates, options } = service([`FileWrite "${folder.path}/*"`]);
  const { server } = await site.serve(options);
  const plugin = await site.load(SOURCE, PATIENT);
  const writing = assertFails(() => plugin.call("writing", [join(folder.path, "a")]), "HostError", "cannot take over");
  const closed = plugin.call("closed", [join(folder.path, "b")]);
  await gates[1].reached;
  await server.close();
  gates[2].open(3);
  await site.serve(options);
  assert((await writing).message.includes(join(folder.path, "a")));
  assertEquals(await closed, 3);
});

testRemote("a server that closes hands its calls on, however often, or drains", async (site) => {
  const { notes, gates, options } = service();
  const plugin = await site.load(SOURCE, PATIENT);
  const calling = plugin.call("main");
  for (const { reached } of gates.slice(0, 4)) {
    const { runtime } = await site.serve(options);
    const { signal } = await reached;
    await runtime.close();
    assert(signal.aborted);
  }
  const { server, runtime } = await site.serve(options);
  await gates[4].reached;
  const draining = server.close({ drain: true });
  const left = plugin.call("noted", ["left"]);
  gates[4].open(5);
  await draining;
  assertEquals([await calling, notes, runtime.stats().plugins], [5, [notes[0], notes[0]], 0]);
  await site.serve(options);
  assertEquals(await left, 3);
});

testRemote("a call that is aborted or finds no server never runs, and nothing piles up", async (site) => {
  const { notes, options } = service();
  const runtime = site.front();
  const plugin = await runtime.load(SOURCE);
  const noting = (options) => () => plugin.call("noted", ["never"], options);
  await assertFails(noting({ signal: AbortSignal.abort() }), "Aborted");
  const controller = new AbortController();
  const waiting = assertFails(noting({ signal: controller.signal }), "Aborted", "the host aborted");
  await until(async () => (await site.jobKeys()).length === 1);
  controller.abort();
  await waiting;
  await assertFails(noting({ limits: { timeMs: 100 } }), "TimeLimit", 'no server took the call from the queue "rules"');
  assertEquals(await site.jobKeys(), []);

  await site.serve(options);
  await Promise.all(
    Array.from({ length: 200 }, (_, n) => plugin.call(n % 2 ? "noted" : "absent", [n]).catch(() => {})),
  );
  assertEquals([notes.length, notes.includes("never")], [100, false]);
  await until(async () => (await site.jobKeys()).length === 0);
  await runtime.close();
  const kinds = (await site.client.keys("*")).map((key) => key.slice(PREFIX.length).replace(/:\w{64}$/, ""));
  const bounded = ["events", "id", "iris:source", "marker", "meta", "stalled", "stalled-check"];
  assertEquals(kinds.filter((kind) => !bounded.includes(kind)), []);
  assert(await site.client.xlen(`${PREFIX}events`) < 400);
});

testRemote("with Redis down a call fails and never runs, and all works when it is back", async (site) => {
  const { notes, gates, options } = service();
  const { redis, client } = site;
  const place = `cannot use Redis at 127.0.0.1:${redis.connection.port}`;
  const plugin = await site.load(SOURCE, PATIENT);
  await redis.kill();
  await assertFails(() => plugin.call("noted", ["unsent"]), "IoError", place);
  await assertFails(() => site.serve(options), "IoError", place);
  await redis.restart();

  // Redis keeps this job, and comes back with it after the front has gone.
  const gone = site.front({ limits: { timeMs: 1500 } });
  const late = assertFails(async () => (await gone.load(SOURCE)).call("noted", ["late"]), "IoError", place);
  await until(async () => (await site.jobKeys()).length === 1);
  await client.save();
  await redis.kill();
  await late;
  await gone.close();
  await redis.restart();
  assertEquals((await site.jobKeys()).length, 1);
  await site.serve(options);
  assertEquals([await plugin.call("noted", ["back"]), notes], [1, ["back"]]);

  // It comes back without this one, which is running.
  const lost = assertFails(() => plugin.call("main"), "IoError", "Redis no longer has the call's job");
  const { signal } = await gates[0].reached;
  await redis.kill();
  await redis.restart();
  await Promise.all([lost, aborted(signal)]);
  assertEquals(await plugin.call("noted", ["again"]), 3);
});

testRemote("a call outlasts lost connections, and fails if Redis hangs or refuses it", async (site) => {
  const { notes, gates, options } = service();
  const { redis, client } = site;
  await site.serve(options);
  const plugin = await site.load(SOURCE, PATIENT);
  const calling = plugin.call("main");
  await gates[0].reached;
  await client.client("KILL", "TYPE", "normal");
  gates[0].open(4);
  assertEquals([await calling, notes.length], [4, 2]);

  await until(() => plugin.call("noted", [0]).catch(() => false));
  redis.signal("SIGSTOP");
  await assertFails(() => plugin.call("noted", ["hung"], { limits: { timeMs: 100 } }), "IoError", "it does not answer");
  redis.signal("SIGCONT");
  await client.config("SET", "maxmemory", 1);
  await assertFails(() => plugin.call("noted", ["full"]), "IoError", "OOM");
  await client.config("SET", "maxmemory", 0);
  assertEquals(await plugin.call("noted", [1]), 4);
});

/** Runs a script that must end by itself and complain of nothing. */
function outputOf(code) {
  const entry = JSON.stringify(pathToFileURL(join(ROOT, "mod.ts")));
  using folder = tempFolder({ "main.ts": code.replace('"iris-sandbox"', entry) });
  const { status, stdout, stderr } = runScript(join(folder.path, "main.ts"), [], { timeout: 30_000 });
  assertEquals([status, stderr], [0, ""]);
  return stdout;
}

testRemote("the manual's example runs, and closing lets the process end, even with Redis down", ({ redis }) => {
  const code = exampleFor(redis);
  const shutDown = `
    const { connect } = await import("node:net");
    await new Promise((resolve) => connect(connection).on("close", resolve).resume().write("SHUTDOWN NOSAVE\\r\\n"));
    console.log(await plugin.call("total", ["tea", 1], { limits: { timeMs: 200 } }).catch(({ code }) => code));`;
  const [, printed] = /console\.log\(.*\); \/\/ (.*)/.exec(code);
  assertEquals(outputOf(code + shutDown), `${printed}\nIoError\n`);
});
