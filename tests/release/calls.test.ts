import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { capturedIo, ENGINES } from "../support/harness.ts";
import { assertOutcome, fixture, readJson } from "./support.ts";

const manifest = { allow: ["Print", "ThreadSpawn", "ThreadJoin", "AtomicAdd"] };

/** Results in which the release was wrong, by file and binding. Their steps are still held to the release's. */
const CORRECTED = {
  // `lost_in_lambda origin` read `origin.y` for `.x`, and gave 2.
  "sources/structs-annotated.iris main":
    "(1, 1, (2, 4), 2, (1, 1), 1, 1, ((1, 0), (3, 2), (5, 4)), ((2, 1),), (4, 2), (6, 0))",
};

for (const [index, { file, name, args, options, ...released }] of readJson("calls.json").entries()) {
  released.value = CORRECTED[`${file} ${name}`] ?? released.value;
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
