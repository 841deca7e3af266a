// How many tasks the evolver solves within the default limits and five seconds, judged on inputs that it did not see.
// Each search runs once, since it is deterministic. An argument picks other cases.
import process from "node:process";
import { isDeepStrictEqual } from "node:util";
import { SeededRandom } from "../lib/sandbox/random.ts";
import { createRuntime, IrisError, type Program } from "../mod.ts";
import { drawCases, type Task, TASKS } from "./evolve-tasks.ts";
import { HOST, rounded, tableHeader, tableRow } from "./measure.ts";

const SHOWN = 16;
const UNSEEN = 200;
const seed = Number(process.argv[2] ?? 1);

await using runtime = createRuntime({ limits: { timeMs: 5000 } });
const plugin = await runtime.load("let evolve cases = evolve_subprogram cases 100 0");

async function attempt(task: Task, random: SeededRandom): Promise<{ isSolved: boolean; cells: string[] }> {
  const start = performance.now();
  const { value, usage } = await plugin.run("evolve", [drawCases(task, random, SHOWN)]);
  const milliseconds = performance.now() - start;
  const program = value as Program;
  let right = 0;
  for (const [inputs, expected] of drawCases(task, random, UNSEEN)) {
    if (isDeepStrictEqual(await program.run(inputs).catch(() => undefined), expected)) right++;
  }
  const source = program.toSource().replace(/\s+/g, " ").replaceAll("|", "\\|").trim();
  return { isSolved: right === UNSEEN, cells: [`${right}`, rounded(milliseconds), `${usage.steps}`, `\`${source}\``] };
}

console.log(`${HOST}, ${SHOWN} cases shown\n\n${tableHeader(["Task", `Right of ${UNSEEN}`, "ms", "Steps", "Found"])}`);
let solved = 0;
for (const [index, task] of TASKS.entries()) {
  const { isSolved, cells } = await attempt(task, new SeededRandom(1000 * seed + index)).catch((error) => {
    if (error instanceof IrisError) return { isSolved: false, cells: ["0", "", "", error.code] };
    throw error;
  });
  if (isSolved) solved++;
  console.log(tableRow([task.name, ...cells]));
}
console.log(`\nSolved: ${solved} of ${TASKS.length}`);
