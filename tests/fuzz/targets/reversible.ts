import type { SeededRandom } from "../../../lib/sandbox/random.ts";
import { IrisError } from "../../../mod.ts";
import { generateProgram } from "../../reversible/generate.ts";
import { assertListingKeepsWords, assertRunsAsModelled } from "../../reversible/properties.ts";
import { load } from "../../reversible/support.ts";
import { assertEquals } from "../../support/assert.ts";

const FRAGMENTS = "id swaps swapp zeroi uniti fold ufold expn coln expf colf read:0 write:0 main uncall".split(" ")
  .concat("( ) (+ (* +{ }+ *{ }* , . : = + * - 1/ 0 1 nat list ?a x.( x <-> 99999999999 \u201C \0".split(" "), "");

function mutateText(random: SeededRandom, source: string): string {
  const tokens = source.match(/\w+|<->|[+*]\{|\}[+*]|[^]/g)!;
  for (let edits = 1 + random.below(2); edits > 0; edits--) {
    tokens.splice(random.below(tokens.length), random.below(2), random.pick(random.chance(0.7) ? FRAGMENTS : tokens));
  }
  return tokens.join("");
}

/** The result, or the IrisError in its place. Anything else that is thrown is a fault. */
async function outcome<T>(action: () => T | Promise<T>): Promise<T | IrisError> {
  try {
    return await action();
  } catch (thrown) {
    if (thrown instanceof IrisError) return thrown;
    throw thrown;
  }
}

export async function fuzz(random: SeededRandom): Promise<void> {
  const program = generateProgram(random);
  if (random.chance(0.2)) {
    assertListingKeepsWords(program.source);
    return await assertRunsAsModelled(program);
  }
  const content = mutateText(random, program.source);
  const plugin = await outcome(() => load(content, { limits: { steps: 20_000 } }));
  if (plugin instanceof IrisError) return;

  // Whatever passes the checker must keep the machine's promises.
  assertListingKeepsWords(content);
  for (const { argument } of program.cases) {
    const options = { channels: { 0: [null, 1] }, trace: random.chance(0.3) ? () => {} : undefined };
    const result = await outcome(() => plugin.callSync("main", [argument], options));
    if (result instanceof IrisError) {
      if (result.code === "ERRCXT" || result.code === "ERRZERO") throw new Error(`typed code raised ${result.code}`);
      continue;
    }
    const back = plugin.callSync("main", [result], { ...options, reverse: true, limits: { steps: 100_000 } });
    assertEquals(plugin.callSync("main", [back], options), result);
  }
}
