import type { SeededRandom } from "../../../lib/sandbox/random.ts";
import { IrisError } from "../../../mod.ts";
import { generateProgram, programText } from "../../ivy/generate.ts";
import { CONSOLE, load } from "../../ivy/support.ts";
import { assert } from "../../support/assert.ts";

const FRAGMENTS = [
  ..."{ } ( ) #[ ] = _ @ $ ? : :: ::main ::g0 fn w2 // /* */ , io_print_char io_read_byte io_flush".split(" "),
  ..."0x 0b2 4294967296 1.5 +. -1e99 +nan +1e- 1_0 é \u{1D465} \uD800 \u201C \u00A0 \r \0 __proto__".split(" "),
  "",
];

function mutate(random: SeededRandom, source: string): string | Uint8Array {
  if (random.chance(0.1)) return source.slice(0, random.below(source.length));
  if (random.chance(0.1)) {
    const bytes = new TextEncoder().encode(source);
    bytes[random.below(random.chance(0.3) ? 4 : bytes.length)] = random.below(256);
    return bytes;
  }
  const tokens = source.match(/[\w:]+|[^]/g)!;
  for (let edits = 1 + random.below(2); edits > 0; edits--) {
    tokens.splice(random.below(tokens.length), random.below(2), random.pick(random.chance(0.6) ? FRAGMENTS : tokens));
  }
  return tokens.join("");
}

function requireOwnError(thrown: unknown): IrisError {
  if (thrown instanceof IrisError) return thrown;
  throw thrown;
}

export async function fuzz(random: SeededRandom): Promise<void> {
  const plugin = await load(mutate(random, programText(generateProgram(random, random.below(3)))), {
    engine: random.pick(["interpreter", "compiler"]),
    manifest: CONSOLE,
    io: { stdin: Uint8Array.of(1, 2), stdout() {} },
    functions: { see() {} },
    limits: { steps: 5000 },
  }).catch(requireOwnError);
  if (plugin instanceof IrisError) {
    return assert(plugin.trace.length === 1 || plugin.message.includes("binary"), `no position: ${plugin.message}`);
  }
  await plugin.run().catch(requireOwnError);
  await plugin.call("::g0", [7, 0.5, 2 ** 31].slice(random.below(4))).catch(requireOwnError);
}
