// Instructions a second on a counting loop, and whether the codec's time grows in step with its input.
import { createRuntime, type Plugin } from "iris-sandbox";
import { measure } from "mitata";

const ROUNDS = 100_000;

/** The additive trace in its plainest form: (n, x) to (n, x + n) by n increments. */
const ADD = `
  add: nat * int <-> nat * int
  add = zeroi (+ expn, id) assrs (+ id, round) assls (+ coln, id) zeroe.
  round: nat * nat * int + nat * int <-> nat * nat * int + nat * int
  round =
    (+ (* ufold, id) dist (+ unite, id), id) assrs swaps
    (+ swaps (+ uniti, flip (* id, (* id, inc))) fact (* fold, id) flip, id).
  inc: int <-> int
  inc = (+ ufold swaps, id) assrs (+ id, fold).
  flip: ?a * ?b * ?c <-> ?b * ?a * ?c
  flip = asslp (* swapp, id) assrp.
`;

async function medianMs(action: () => unknown): Promise<number> {
  return (await measure(action, { min_samples: 12 })).p50 / 1e6;
}

async function reportAdd(plugin: Plugin, reverse: boolean): Promise<void> {
  const args = [[ROUNDS, 0]];
  const { instructions } = (await plugin.run("add", args, { reverse })).usage.details!;
  const ms = await medianMs(() => plugin.callSync("add", args, { reverse }));
  const rate = (instructions / ms / 1000).toFixed(0);
  console.log(`add ${reverse ? "backwards" : "forwards "}  ${instructions} instructions, ${rate} million a second`);
}

async function roundTripMs(codec: Plugin, pixels: number): Promise<number> {
  const row = Array.from({ length: pixels }, (_, index) => index % 23 < 9);
  const ms = await medianMs(() => codec.callSync("encode", [codec.callSync("encode", [row])], { reverse: true }));
  console.log(`codec round trip  ${pixels} pixels, ${ms.toFixed(1)} ms`);
  return ms;
}

await using runtime = createRuntime();
const adder = await runtime.load(ADD, { name: "add.rev" });
await reportAdd(adder, false);
await reportAdd(adder, true);

const codec = await runtime.loadFile(new URL("../examples/reversible/codec.rev", import.meta.url));
const short = await roundTripMs(codec, 10_000);
const long = await roundTripMs(codec, 100_000);
console.log(`10 times the pixels take ${(long / short).toFixed(1)} times as long`);
