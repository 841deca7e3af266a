import { OPCODES } from "../../../lib/alan/opcodes/table.ts";
import type { SeededRandom } from "../../../lib/sandbox/random.ts";
import { generateProgram } from "../../alan/generate.ts";
import { assertRefusedOrSound } from "../../alan/properties.ts";

const FRAGMENTS = `@ # , ( ) = : <- [ ] " \\ - 0 8 -1 1.5f32 1e9f64 300i8 true _start __conn c0 handler closure for size
  globalMem customEvents 9223372036854775807 9223372036854775808 1048576 \u201C \u00A0 \0 \uD800`.split(/[ \n]+/);
const NAMES = [...OPCODES.keys()];

export async function fuzz(random: SeededRandom): Promise<void> {
  const tokens = generateProgram(random).match(/\w+|[^]/g)!;
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const at = random.below(tokens.length);
    // Like for like gets past the parser, to the linker and the engines.
    if (OPCODES.has(tokens[at])) tokens[at] = random.pick(NAMES);
    else if (/^\d+$/.test(tokens[at]) && random.chance(0.8)) tokens[at] = String(random.below(18));
    else if (random.chance(0.3)) {
      tokens.splice(at, random.below(2), random.pick(random.chance(0.7) ? FRAGMENTS : tokens));
    }
  }
  await assertRefusedOrSound(
    "test.aga",
    tokens.slice(0, random.chance(0.1) ? random.below(tokens.length) : Infinity).join(""),
  );
}
