import { PoolWorker } from "../../lib/runtime/workers/pool-worker.ts";
import { createRuntime, IrisError } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";

export const UNLIMITED = { steps: Infinity, allocBytes: Infinity, timeMs: 120_000 };

/** All that a host can see of how a call ended, but for its bytes. */
export async function outcomeOf(plugin, name, args = [], options = {}) {
  try {
    const { value, usage } = await plugin.run(name, args, options);
    return { value, steps: usage.steps };
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    const { code, message, trace, sourceLine } = error;
    return { code, message, trace, sourceLine };
  }
}

/** One source in a runtime without workers and in one with two. `same` calls both, and requires one outcome. */
export async function twins(source, { name, ...options } = {}) {
  const runtimes = [0, 2].map((workers) => createRuntime({ limits: UNLIMITED, ...options, workers }));
  const [local, pooled] = await Promise.all(runtimes.map((runtime) => runtime.load(source, { name })));
  return {
    local,
    pooled,
    async same(...call) {
      const expected = await outcomeOf(local, ...call);
      assertEquals(await outcomeOf(pooled, ...call), expected);
      return expected;
    },
    [Symbol.asyncDispose]: () => Promise.all(runtimes.map((runtime) => runtime.close())),
  };
}

/** Shows `see` each notice that the host's thread posts to a worker. For use with `using`. */
export function watchingNotices(see) {
  const { post } = PoolWorker.prototype;
  PoolWorker.prototype.post = function (notice) {
    post.call(this, notice);
    see(notice, this);
  };
  return { [Symbol.dispose]: () => PoolWorker.prototype.post = post };
}
