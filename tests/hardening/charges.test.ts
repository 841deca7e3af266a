// Walks the primitive table to show that work is paid for. Nothing here is timed: charges and reads are counted.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { createRuntime, IrisError } from "../../mod.ts";
import { echoServer, httpServer } from "../effects/support.ts";
import { assert, assertEquals, assertRejects } from "../support/assert.ts";
import { ENGINES, tempFolder } from "../support/harness.ts";
import { PRIMITIVES, Sweep, watchedValues } from "./primitive-sweep.ts";
import { FIXED, GROWING, HELPERS, INPUTS, REFUSING } from "./primitive-work.ts";
import { testOnEngines } from "./support.ts";

test("every primitive is classified, once, and in keeping with the cost that it declares", () => {
  const names = PRIMITIVES.map(({ name }) => name);
  const classified = [...FIXED, ...Object.keys(GROWING), ...Object.keys(REFUSING)];
  assertEquals(names.filter((name) => !classified.includes(name)), [], "add these to primitive-work.ts");
  assertEquals(classified.sort(), names.sort());
  const declaredToGrow = PRIMITIVES.filter(({ cost }) => cost === "linear" || cost === "sorting");
  assertEquals(declaredToGrow.map(({ name }) => name).filter((name) => FIXED.includes(name)), []);
});

const [SMALL, LARGE] = [128, 1024];
const LEAST_STEPS_EACH = 1 / 64;

const USES = Object.entries(GROWING).flatMap(([name, uses]) => uses.map((use) => ({ name, use })));

/** With `go` false, it only makes the inputs. */
function sourceOf(use) {
  const inputs = Object.entries(INPUTS).filter(([input]) => new RegExp(`\\b${input}\\b`).test(use));
  const made = inputs.map(([input, code]) => `let ${input} = ${code} in`).join("\n");
  return `${HELPERS}\nlet main n go = ${made} if go then (let _ = ${use} in 0) else 0`;
}

test("the charge of each growing primitive grows with its input, equally on both engines", async () => {
  using folder = tempFolder();
  using echo = await echoServer();
  using http = await httpServer((request, response) => {
    request.resume().on("end", () => response.end("a".repeat(Number(request.url.slice(1)))));
  });
  for (const size of [SMALL, LARGE]) {
    process.env[`IRIS_TEST_${size}`] = "a".repeat(size);
    mkdirSync(join(folder.path, `${size}`));
    for (let index = 0; index < size; index++) writeFileSync(join(folder.path, `${size}/${index}`), "");
  }
  const allow = [
    ..."Print Log ReadLine RandomBytes DbQuery DbExecute ThreadSpawn ThreadJoin SendMessage RecvMessage".split(" "),
    ..."AtomicRead AtomicWrite AtomicSwap AtomicAdd RwLockRead RwLockWrite RwLockRelease MmapExec".split(" "),
    ...["FileRead", "FileWrite"].map((name) => `${name} "${folder.path}/**"`),
    ...["HttpGet", "HttpPost"].map((name) => `${name} "${http.host}"`),
    `TcpConnect "${echo.host}"`,
    'EnvGet "IRIS_TEST_*"',
    'FfiCall "libc:strlen"',
  ];
  const functions = {
    path: (name) => join(folder.path, name),
    url: (size) => `${http.url}/${size}`,
    port: () => echo.port,
    crowded: (size) => join(folder.path, `${size}`),
    variable: (size) => `IRIS_TEST_${size}`,
  };

  async function chargeOf(engine, use, size) {
    const io = { stdout() {}, stderr() {}, stdin: new Uint8Array(size).fill(97) };
    await using runtime = createRuntime({ engine, functions, io, manifest: { allow }, limits: { timeMs: 120_000 } });
    const usageOf = async (go) => (await (await runtime.load(sourceOf(use))).run("main", [size, go])).usage;
    const [without, within] = [await usageOf(false), await usageOf(true)];
    return { steps: within.steps - without.steps, bytes: within.allocBytes - without.allocBytes };
  }

  const faults = [];
  for (const { name, use } of USES) {
    assert(use.includes(name), `the use of ${name} does not mention it`);
    try {
      const [small, large] = [await chargeOf(ENGINES[0], use, SMALL), await chargeOf(ENGINES[0], use, LARGE)];
      const growth = LARGE - SMALL;
      if (large.steps - small.steps < growth * LEAST_STEPS_EACH && large.bytes - small.bytes < growth) {
        faults.push(`${use}: ${JSON.stringify(small)} for ${SMALL}, ${JSON.stringify(large)} for ${LARGE}`);
      }
      const { steps } = await chargeOf(ENGINES[1], use, SMALL);
      if (steps !== small.steps) faults.push(`${use}: ${small.steps} steps on one engine and ${steps} on the other`);
    } catch (error) {
      faults.push(`${use}: ${error.message}`);
    }
  }
  assertEquals(faults, []);
});

testOnEngines("a long name is charged for before it is refused", async (load) => {
  for (const use of Object.values(REFUSING).flat()) {
    const plugin = await load(sourceOf(use));
    for (const [size, isStopped] of [[SMALL, false], [16 * LARGE, true]]) {
      const steps = (await plugin.run("main", [size, false])).usage.steps + 100;
      const error = await assertRejects(() => plugin.call("main", [size, true], { limits: { steps } }), IrisError);
      assertEquals(error.code === "StepLimit", isStopped, `${use}: ${error.message}`);
    }
  }
});

const BUDGET = { steps: 2000, allocBytes: 2 ** 16 };

testOnEngines(
  "no primitive reads more of a list, a range or a State than the budget pays for",
  async (_load, start) => {
    const sweep = await Sweep.load(start);
    const faults = new Set();
    for (const { what, value, takeReads } of watchedValues(50_000)) {
      for (const { name, run } of sweep.uses()) {
        const error = run(value, BUDGET);
        if (error !== undefined && !(error instanceof IrisError)) faults.add(`${name} on ${what}: ${error}`);
        const reads = takeReads();
        const most = FIXED.includes(name) ? 100 : 8 * BUDGET.steps;
        if (reads > most) faults.add(`${name} on ${what}: ${reads} reads`);
      }
    }
    assertEquals([...faults], []);
  },
);

// A walk of any of these that was not charged would never end.
testOnEngines("every primitive ends on shared structure, a vast range and an endless stream", async (_load, start) => {
  const sweep = await Sweep.load(start);
  const faults = new Set();
  const codes = new Set();
  for (const what of sweep.boundless) {
    for (const { name, run } of sweep.uses()) {
      const error = run(what, BUDGET);
      if (error !== undefined && !(error instanceof IrisError)) faults.add(`${name} on ${what}: ${error}`);
      codes.add(error?.code);
    }
  }
  assertEquals([...faults], []);
  for (const code of [undefined, "StepLimit", "MemoryLimit", "TypeError"]) assert(codes.has(code), `no ${code}`);
});
