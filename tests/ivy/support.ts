import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { capturedIo, ENGINES } from "../support/harness.ts";

export const CONSOLE = { allow: ["Print", "ReadLine"] };
export const RULES = ["erase", "expand", "copy", "annihilate", "commute", "call", "branch"];

export const load = (source, options = {}) => createRuntime(options).load(source, { name: "test.iv" });

/** Calls `check` with a plugin of each engine. */
export async function onEachEngine(source, check, options = {}) {
  for (const engine of ENGINES) await check(await load(source, { ...options, engine }));
}

/** The rules that were used, and how often. */
export function countsOf({ details }) {
  return Object.fromEntries(RULES.filter((rule) => details[rule] > 0).map((rule) => [rule, details[rule]]));
}

/** Runs `::main` on both engines, which must agree, and gives what it printed and its counts. */
export async function runMain(source, stdin = "") {
  const outcomes = [];
  for (const engine of ENGINES) {
    const { io, stdout } = capturedIo(stdin);
    const { usage } = await (await load(source, { engine, io, manifest: CONSOLE })).run();
    outcomes.push({ output: stdout(), steps: usage.steps, counts: countsOf(usage) });
  }
  assertEquals(outcomes[1], outcomes[0]);
  return outcomes[0];
}
