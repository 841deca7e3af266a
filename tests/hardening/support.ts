import { join } from "node:path";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { ENGINES, ROOT, runScript } from "../support/harness.ts";

export const LIFTED = { steps: Infinity, allocBytes: Infinity, timeMs: Infinity, depth: Infinity };

/** `count` pieces of source, each made from its index. */
export const repeated = (count, piece, separator = "") =>
  Array.from({ length: count }, (_, index) => piece(index)).join(separator);

/**
 * A test on each engine. Its body gets `load(source, options)`, which makes a runtime with those options and closes it
 * afterwards. The time limit is long, so that a busy machine does not change which limit a guest meets.
 */
export function testOnEngines(title, body, engines = ENGINES) {
  for (const engine of engines) {
    test(`${title} (${engine})`, async () => {
      const runtimes = [];
      const start = ({ limits, ...options } = {}) => {
        runtimes.push(createRuntime({ engine, limits: { timeMs: 120_000, ...limits }, ...options }));
        return runtimes.at(-1);
      };
      const load = (source, { name, ...options } = {}) => start(options).load(source, { name });
      try {
        await body(load, start);
      } finally {
        await Promise.all(runtimes.map((runtime) => runtime.close()));
      }
    });
  }
}

/**
 * Runs a file of `hosts/` in a new process of the host that is running the tests, and gives the JSON that it prints.
 * The process has to end by itself, and well.
 */
export function runHost(file, args = [], { v8Flags, env } = {}) {
  const options = { env: { ...env, ...v8Flags && { DENO_V8_FLAGS: v8Flags } }, timeout: 1_800_000 };
  const { status, signal, stdout, stderr } = runScript(join(ROOT, "tests/hardening/hosts", file), args, options);
  assertEquals(status, 0, `${file} ${args.join(" ")} ended with ${signal ?? status}: ${stderr.slice(0, 2000)}`);
  return JSON.parse(stdout);
}

/** Options for `runHost`. */
export const heapCap = (mb) => ({
  v8Flags: `--max-old-space-size=${mb}`,
  env: { BUN_JSC_forceRAMSize: String(mb * 2 ** 20) },
});
