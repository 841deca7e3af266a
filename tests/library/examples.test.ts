// The example in each entry of edition 2's library gives what it says, for equal steps on both engines.
import { test } from "node:test";
import { loadPrimitives } from "../../lib/iris/guest/primitives.ts";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { ENGINES } from "../support/harness.ts";

const primitives = await loadPrimitives(2);

async function outcomeOf(source, engine) {
  await using runtime = createRuntime({ engine, edition: 2 });
  const { value, usage } = await (await runtime.load(`let main () = show (${source})`)).run();
  return { value, steps: usage.steps };
}

for (const namespace of primitives.namespaceNames()) {
  test(`the examples of ${namespace} hold`, async () => {
    for (const { name, example: [source, shown] } of primitives.namespace(namespace)) {
      const [interpreted, compiled] = await Promise.all(ENGINES.map((engine) => outcomeOf(source, engine)));
      assertEquals([name, source.includes(name), interpreted.value], [name, true, shown]);
      assertEquals([name, compiled], [name, interpreted]);
    }
  });
}
