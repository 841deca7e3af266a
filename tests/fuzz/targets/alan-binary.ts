import { Buffer } from "node:buffer";
import { assembleAlan } from "../../../lib/alan/asm.ts";
import { OPCODES } from "../../../lib/alan/opcodes/table.ts";
import type { SeededRandom } from "../../../lib/sandbox/random.ts";
import { generateProgram } from "../../alan/generate.ts";
import { assertRefusedOrSound } from "../../alan/properties.ts";

const WORDS = [0n, 1n, 2n, 7n, 8n, 9n, -1n, -9n, -17n, 2n ** 20n, 2n ** 32n, 2n ** 53n, 2n ** 63n - 1n, -(2n ** 63n)];
const TAGS = [...OPCODES.keys(), "handler:", "eventdd:", "lineno:"];

export async function fuzz(random: SeededRandom): Promise<void> {
  const bytes = Buffer.from(assembleAlan("test.aga", generateProgram(random)));
  const anyWord = (): number => 8 * random.below(bytes.length / 8);
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const at = anyWord();
    if (TAGS.includes(bytes.toString("latin1", at, at + 8).trim())) bytes.write(random.pick(TAGS).padEnd(8), at);
    else if (random.chance(0.6)) bytes.writeBigInt64LE(random.pick(WORDS), at);
    else if (random.chance(0.5)) bytes.writeBigInt64LE(bytes.readBigInt64LE(anyWord()), at);
    else bytes[at + random.below(8)] ^= 1 << random.below(8);
  }
  await assertRefusedOrSound(
    "test.agc",
    bytes.subarray(0, random.chance(0.1) ? random.below(bytes.length) : undefined),
  );
}
