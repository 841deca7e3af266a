import type { SeededRandom } from "../../../lib/sandbox/random.ts";
import { assertEnginesMatchModel } from "../../ivy/properties.ts";

export async function fuzz(random: SeededRandom): Promise<void> {
  await assertEnginesMatchModel(random);
}
