import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { capturedIo, ENGINES } from "../support/harness.ts";
import { assertOutcome, fixture, readJson } from "./support.ts";

const manifest = { allow: ["Print", "ThreadSpawn", "ThreadJoin", "AtomicAdd"] };

for (const [index, { file, name, args, options, ...released }] of readJson("calls.json").entries()) {
  test(`call ${index + 1}, of ${name ?? "the entry point"} in ${file}, ends as it did`, async () => {
    for (const engine of [...ENGINES, "auto"]) {
      const { io } = capturedIo();
      await using runtime = createRuntime({
        engine,
        manifest,
        io,
        store: fixture("store"),
        limits: { timeMs: 120_000 },
      });
      const plugin = await runtime.loadFile(fixture(file));
      await assertOutcome(() => plugin.run(name, args, options), released);
    }
  });
}
