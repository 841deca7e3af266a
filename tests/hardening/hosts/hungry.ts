// Runs memory-hungry guests one after another in one runtime, and prints how each ended.
// Arguments: the engine, `default` or `lifted`, and optionally a pattern for the guests' names.
import { readFileSync } from "node:fs";
import process from "node:process";
import { createRuntime, IrisError } from "../../../mod.ts";
import { BOTTOMLESS, HUNGRY } from "../hungry-guests.ts";
import { LIFTED } from "../support.ts";

const [engine, budget, pattern = ""] = process.argv.slice(2);
const limits = budget === "lifted" ? LIFTED : { timeMs: Infinity };
await using runtime = createRuntime({ engine, limits, manifest: { allow: ["SendMessage", "AtomicWrite"] } });

/** On Linux, `maxRSS` starts from the size of the process that started this one. */
function peakMb() {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS >> 10;
  return /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1] >> 10;
}

const outcomes = {};
/** A host may keep its errors, and they must not keep the guests' data. */
const errors = [];
for (const [name, source] of Object.entries({ ...HUNGRY, ...budget === "lifted" && BOTTOMLESS })) {
  if (!new RegExp(pattern).test(name)) continue;
  const started = performance.now();
  const plugin = await runtime.load(source, { name });
  const error = await plugin.run().then(() => undefined, (error) => error);
  errors.push(error);
  outcomes[name] = error instanceof IrisError ? error.code : String(error);

  await plugin.close();

  // The garbage that it leaves must not count against the next plugin.
  await using modest = await runtime.load("let main = list_len (map (\\i -> (i, i)) (list_range 0 150000))");
  await modest.call("main").catch((error) => outcomes[name] += `, and then ${error.code} for a modest plugin`);
  console.error(`${name}: ${outcomes[name]} in ${Math.round(performance.now() - started)} ms, ${peakMb()} MB so far`);
}
console.log(JSON.stringify({ outcomes, peakMb: peakMb() }));
