// Each file in targets/ exports `fuzz(random)`, which tries one case and throws if a promise of the sandbox is broken.
import { readdirSync } from "node:fs";
import { SeededRandom } from "../../lib/sandbox/random.ts";

export const targetNames = readdirSync(new URL("./targets", import.meta.url)).map((file) => file.split(".")[0]).sort();

export async function runCase(name, seed) {
  const { fuzz } = await import(`./targets/${name}.ts`);
  try {
    await fuzz(new SeededRandom(seed));
  } catch (cause) {
    throw new Error(`${name} fails with --seed ${seed}: ${cause.message}`, { cause });
  }
}
