// What a host and an IRIS importer see of an Alan program.
import { join } from "node:path";
import process from "node:process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { float } from "../../mod.ts";
import { httpServer, until } from "../effects/support.ts";
import { assertEquals, assertMatch } from "../support/assert.ts";
import { assertFails, ENGINES, ROOT, runCli, runScript } from "../support/harness.ts";
import { fetchWhenUp, freePort, SERVER } from "./serving.ts";
import { aga, load, runOnce } from "./support.ts";

const EVENTS = aga(`on _start: stdoutp({"start"})
  on count 8: @0 = i64str(@0); stdoutp(@0); exitop({2})
  on weight 8: @0 = f64str(@0); stdoutp(@0)
  on names -1: @0 = map(@0, twice); @0 = join(@0, {"+"}); stdoutp(@0)
  fn twice: RESULT = catstr(ARG0, ARG0)`);

test("the host emits an event by calling its name, and gets the exit code", async () => {
  await using guest = await load(EVENTS);
  const { plugin } = guest;
  assertEquals(await plugin.call("count", [2n ** 53n + 1n]), 2);
  assertEquals([plugin.callSync("weight", [float(2)]), plugin.callSync("names", [["a", "b"]])], [0, 0]);
  assertEquals((await plugin.run()).value, 0);
  assertEquals(guest.stdout(), "90071992547409932aa+bbstart");
});

test("a wrong name or payload is refused with its cause", async () => {
  await using guest = await load(EVENTS);
  const cyclic = [];
  cyclic.push([cyclic]);
  for (
    const [name, args, code, includes] of [
      ["cuont", [1], "NameError", "did you mean `count`"],
      ["twice", [], "NameError", "it handles _start, count, weight, names"],
      ["_start", [1], "TypeError", "takes no payload"],
      ["count", [], "TypeError", "takes one payload"],
      ["count", ["1"], "TypeError", "a number or a boolean"],
      ["count", [2n ** 63n], "TypeError", "does not fit"],
      ["names", [0], "TypeError", "a string or an array"],
      ["names", [[{}]], "TypeError", "has an object"],
      ["names", [cyclic], "TypeError", "contains itself"],
    ]
  ) await assertFails(() => guest.plugin.call(name, args), code, includes);
});

test("a fault's trace goes through closures, the same on both engines", async () => {
  const source = aga(`on _start: pusharr(@0, {0}, {8}); @1 = map(@0, outer)
    fn outer: waitop({1}); @1 = map(@0, inner)
    fn inner: @2 = zeroed(); @2 = divi8({1}, ARG0)`);
  for (const engine of ENGINES) {
    const { trace, sourceLine } = await assertFails(() => runOnce(source, { engine }), "DivisionByZero");
    assertEquals(trace.map((frame) => `${frame.function} ${frame.file}:${frame.line}:${frame.column}`), [
      "inner test.aga:17:8",
      "outer test.aga:14:8",
      "_start test.aga:11:8",
    ]);
    assertMatch(sourceLine, /divi8/);
  }
});

test("requires lists capabilities, with the targets that are globals", async () => {
  await using guest = await load(aga(`on _start: @0 = execop({"git status"}); @0 = httpget({"https://example.com/a"})
    @0 = httppost(@1, @1); @0 = httppost({"https://example.com"}, @1); @0 = httplsn({8080}); waitop({1}); stdoutp(@1)`));
  assertEquals(guest.plugin.requires, [
    'Exec "git"',
    'HttpGet "example.com:443"',
    "HttpPost",
    'HttpPost "example.com:443"',
    "Print",
    "SleepMs",
    'TcpListen "8080"',
  ]);
});

test("nothing is granted by default", async () => {
  for (
    const [statement, capability] of [['stdoutp({"a"})', "Print"], ["waitop({1})", "SleepMs"], [
      "@0 = httplsn({0})",
      "TcpListen",
    ]]
  ) {
    await assertFails(() => runOnce(aga(`on _start: ${statement}`), { manifest: {} }), "PermissionDenied", capability);
  }
});

test("execop passes on only the variables that were granted", async () => {
  Object.assign(process.env, { ALAN_SHOWN: "1", ALAN_HIDDEN: "2" });
  const program = aga('on _start: @0 = execop({"env"}); @0 = register(@0, {1}); stdoutp(@0)');
  assertEquals((await runOnce(program, { allow: ['Exec "env"', 'EnvGet "ALAN_SHOWN"'] })).output, "ALAN_SHOWN=1\n");
});

test("a port that is in use is an error that the program can read", async () => {
  using occupant = await httpServer(() => {});
  await using guest = await load(aga(SERVER), { allow: ["TcpListen"] });
  assertEquals(await guest.plugin.call("serve", [occupant.port]), 0);
  assertMatch(guest.stdout(), /the port is in use/);
});

for (const workers of [0, 1]) {
  test(`a server ends with its call, however that ends, with ${workers} workers`, async () => {
    const port = await freePort();
    await using guest = await load(aga(SERVER), { allow: ["TcpListen"], workers });
    const controller = new AbortController();
    const aborted = assertFails(() => guest.plugin.call("serve", [port], { signal: controller.signal }), "Aborted");
    assertEquals(await (await fetchWhenUp(port, "/one")).text(), "/one ");
    controller.abort();
    await aborted;
    await until(() => fetch(`http://127.0.0.1:${port}`).then(() => false, () => true));
    const again = guest.plugin.call("serve", [port]);
    assertEquals(await (await fetchWhenUp(port, "/stop")).text(), "/stop ");
    assertEquals(await again, 7);
  });
}

const COUNTER = aga(
  `on _start: @0 = dsgetf({"n"}, {"k"}); @0 = getOrR(@0, {0}); @0 = addi64(@0, {1}); dssetf({"n"}, {"k"}, @0)
  waitop({1}); exitop(@0); on idle: waitop({100000})`,
);

test("workers share one datastore", async () => {
  await using guest = await load(COUNTER, { workers: 2 });
  const count = () => guest.plugin.call("_start");
  // The slow call keeps one worker busy, so that the next goes to the other.
  const first = await count();
  const slow = assertFails(() => guest.plugin.call("idle"), "Aborted");
  assertEquals([first, await count(), await count()], [1, 2, 3]);
  await guest.plugin.close();
  await slow;
});

test("a recorded run replays with no grant, and with the datastore as it was", async () => {
  await using guest = await load(COUNTER);
  await guest.plugin.run();
  let log = "";
  const recorded = await guest.plugin.run(undefined, [], { record: (line) => log += line });
  await using fresh = await load(COUNTER, { manifest: {} });
  const replayed = await fresh.plugin.run(undefined, [], { replay: log });
  assertEquals([replayed.value, replayed.usage.steps], [2, recorded.usage.steps]);
});

test("IRIS imports a program's events, within its own scope", async () => {
  const options = { name: "main.iris", modules: { "events.aga": EVENTS } };
  const source =
    'import "events.aga" as Events\nlet main = (Events.start (), Events.emit_count 5, Events.emit_weight 2.0)';
  const { code, output } = await runOnce(source, options);
  assertEquals([code, output], [[0, 2, 0], "start52"]);
  await assertFails(() => runOnce(`deny [Print]\n${source}`, options), "PermissionDenied", "Print");
});

test("the examples run", async () => {
  const example = (name) => join(ROOT, "examples/alan", name);
  assertEquals(
    runScript(example("host.ts")).stdout,
    "wise, lived (8 words so far)\nmore, less, spoke (16 words so far)\nexit code 0; needs Print\n",
  );
  assertEquals(runCli(["run", example("checksum.iris")]).stdout, "(44, true, 6288867289231076425)\n");

  const port = await freePort();
  const source = readFileSync(example("server.aga"), "utf8").replace("8080i64", `${port}i64`);
  await using guest = await load(source, { allow: [`TcpListen "${port}"`] });
  const serving = assertFails(() => guest.plugin.run(), "Aborted");
  assertEquals(await (await fetchWhenUp(port, "/tea")).text(), "You asked for /tea\n");
  await guest.plugin.close();
  await serving;
});
