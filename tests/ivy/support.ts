import { OPENING_WORK } from "../../lib/ivy/compiler/units.ts";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { capturedIo, ENGINES } from "../support/harness.ts";

export const CONSOLE = { allow: ["Print", "ReadLine"] };
export const RULES = ["erase", "expand", "copy", "annihilate", "commute", "call", "branch"];

export const load = (source, options = {}) => createRuntime(options).load(source, { name: "test.iv" });

const IDLE_WIRES = 1000;
const IDLE = `::idle { 0 ${Array.from({ length: IDLE_WIRES }, (_, i) => `w${i} = w${i}`).join(" ")} }`;

/** A plugin that has worked for long enough that `auto` compiles what gets hot from now on. */
export async function loadWarm(source, options) {
  const plugin = await load(source + IDLE, options);
  for (let work = 0; work < OPENING_WORK; work += 2 * IDLE_WIRES) plugin.callSync("::idle");
  return plugin;
}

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
