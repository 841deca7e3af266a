import { moduleOf } from "../../lib/runtime/tooling.ts";
import { closureOf } from "../../lib/iris/engine/code/linearize.ts";
import { evaluate } from "../../lib/iris/engine/interpreter/fiber.ts";
import { Call } from "../../lib/sandbox/call.ts";
import { Gate } from "../../lib/sandbox/gate.ts";
import { Host, Sandbox } from "../../lib/sandbox/sandbox.ts";
import { createRuntime, IrisError } from "../../mod.ts";

export async function check(source, options = {}) {
  await using runtime = createRuntime(options);
  return await (await runtime.load(source)).check();
}

export async function linked(source) {
  await using runtime = createRuntime({ engine: "interpreter" });
  return moduleOf(await runtime.load(source));
}

/** A constant's value as the engine holds it, or the error that it ends in. Nothing is granted. */
export function valueOf(binding) {
  const limits = { steps: 100_000, allocBytes: 2 ** 24, timeMs: 60_000, depth: 1000 };
  const call = new Call(new Sandbox(new Host(), new Gate(), "test"), limits, undefined, false);
  try {
    return evaluate(call, closureOf(binding), []);
  } catch (error) {
    if (error instanceof IrisError) return error;
    throw error;
  } finally {
    call.finish();
  }
}
