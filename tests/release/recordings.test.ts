import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { ENGINES, runCli } from "../support/harness.ts";
import { assertOutcome, fixture, readJson, readText } from "./support.ts";

const recordings = readJson("recordings.json");

for (const { log, file, name, args, ...released } of recordings) {
  for (const engine of ENGINES) {
    test(`${log} replays on the ${engine}`, async () => {
      await using runtime = createRuntime({ engine });
      const plugin = await runtime.loadFile(fixture("recordings", file));
      await assertOutcome(() => plugin.run(name, args, { show: true, replay: readText("recordings", log) }), released);
    });
  }
}

test("iris run replays a log with threads", () => {
  const { log, file, name, value } = recordings.find(({ name }) => name === "crowd");
  const { stdout, stderr } = runCli(["run", file, "--entry", name, "--replay", log], { cwd: fixture("recordings") });
  assertEquals([stdout, stderr], [`${value}\n`, ""]);
});
