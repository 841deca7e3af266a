import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { float } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, ROOT } from "../support/harness.ts";

export const fixture = (...path) => join(ROOT, "tests/release/fixtures", ...path);
export const readText = (...path) => readFileSync(fixture(...path), "utf8");

/** What JSON cannot say is an object with one of these keys. */
const REVIVERS = new Map([
  ["$bigint", BigInt],
  ["$number", Number],
  ["$float", float],
  ["$bytes", (bytes) => new Uint8Array(bytes)],
  ["$map", (pairs) => new Map(pairs)],
]);

export function readJson(...path) {
  return JSON.parse(readText(...path), (_, value) => {
    const [key] = Object.keys(value ?? {});
    return REVIVERS.has(key) ? REVIVERS.get(key)(value[key]) : value;
  });
}

/** Requires all that `released` has, and lets objects at any depth have more fields. */
export function assertKeeps(current, released) {
  assertEquals(withoutAddedFields(current, released), released);
}

function withoutAddedFields(current, released) {
  if (Object(current) !== current || Object(released) !== released) return current;
  if (Array.isArray(current)) return current.map((item, index) => withoutAddedFields(item, released[index]));
  return Object.fromEntries(Object.keys(released).map((key) => [key, withoutAddedFields(current[key], released[key])]));
}

/** Requires of `run`, which calls `plugin.run`, the release's error, or its value in no more steps. */
export async function assertOutcome(run, released) {
  if (released.error) {
    const { code, message, trace } = await assertFails(run, released.error.code);
    return assertKeeps({ code, message, ...trace[0] }, released.error);
  }
  const { value, usage } = await run();
  assertEquals(value, released.value);
  // Equality ignores the order of an object's keys, which a host can see.
  assertEquals(inspect(value, { depth: null }), inspect(released.value, { depth: null }));
  assert(usage.steps <= released.steps, `it takes ${usage.steps} steps, where the release took ${released.steps}`);
}
