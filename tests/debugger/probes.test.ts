import { join } from "node:path";
import { test } from "node:test";
import { Debugger } from "../../lib/iris/tools/debugger/debugger.ts";
import { hostOf, instrument } from "../../lib/runtime/tooling.ts";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { ROOT, tempFolder } from "../support/harness.ts";
import { checkScript } from "../support/scripts.ts";

/** Debugs all that a runtime loads, and counts the probes that run. */
function watch(runtime, count) {
  const debug = new Debugger(hostOf(runtime), { poll: () => count.probes++, stopped() {}, warn() {} });
  instrument(runtime, debug.instrumenter);
}

test("probes change no result, error or trace", { timeout: 60_000 }, async () => {
  const count = { probes: 0 };
  const folder = join(ROOT, "tests/scripts");
  const scripts = ["language/match.iris", "contracts/clauses.iris", "edition-2/patterns.iris"];
  for (const path of scripts) await checkScript(join(folder, path), "interpreter", (runtime) => watch(runtime, count));
  assert(count.probes > 100);
});

test("a debugged module neither comes from the module cache nor enters it", async () => {
  using folder = tempFolder({
    "main.iris": 'import "./a.iris" as A\nlet main n = twice n',
    "a.iris": "let twice n = n * 2",
  });
  const count = { probes: 0 };
  const run = async (isDebugged) => {
    await using runtime = createRuntime({ engine: "interpreter" });
    if (isDebugged) watch(runtime, count);
    const { value, usage } = await (await runtime.loadFile(join(folder.path, "main.iris"))).run("main", [4]);
    return [value, count.probes, usage.steps];
  };
  assertEquals((await run(true)).slice(0, 2), [8, 2]);
  assertEquals(await run(false), [8, 2, 2]);
  assertEquals((await run(true)).slice(0, 2), [8, 4]);
  assertEquals(await run(false), [8, 4, 2]);
});
