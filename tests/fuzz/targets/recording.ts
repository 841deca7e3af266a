import type { SeededRandom } from "../../../lib/sandbox/random.ts";
import { record, replay } from "../../recording/support.ts";
import { assertEquals } from "../../support/assert.ts";
import { capturedIo, ENGINES } from "../../support/harness.ts";

const DECLARATIONS = "val now : Any -> Any\nval soon : Any -> Any\nval each : (Any -> Any) -> Any\n";
const LEAVES = ["1", "-0.0", '"né\\n"', "()", "random ()", "timestamp ()", "random_bytes 3", "read_line ()"];
const FORMS = [
  "(A, B)",
  "show (A)",
  "now (A)",
  "soon (A)",
  "each (\\_ -> A)",
  "let _ = print (A) in B",
  "if random () % 2 == 0 then A else B",
  'map_insert state_empty "$key" (A)',
  'atomic_swap "slot" (A)',
  "thread_join (thread_spawn (\\_ -> A))",
  "let t = thread_spawn (\\_ -> A) in (B, thread_join t)",
];
const GRANTS = "Random RandomBytes Timestamp ReadLine Print AtomicSwap ThreadSpawn ThreadJoin".split(" ");
const RESULTS = ["null", "7", "1.5", '"x"', "[]", "[[1]]", "{}", '{"$bigint":"x"}', '{"$map":3}', '{"$undefined":1}'];
const SPLINTERS = [...'{}[]",:0-9\n$', "", '"wait"', '"callback"', "1e99"];
/** Ends a replay that a damaged log has left waiting. */
const IMPATIENT = { timeMs: 50 };

function expression(random: SeededRandom, depth: number): string {
  if (depth === 0) return random.pick(LEAVES);
  return random.pick(FORMS).replace(/\b[AB]\b/g, () => expression(random, random.below(depth)));
}

function damage(random: SeededRandom, log: string): string {
  const lines = log.trimEnd().split("\n");
  const line = random.below(lines.length);
  const at = random.below(log.length);
  return random.pick([
    log.slice(0, at),
    log.slice(0, at) + random.pick(SPLINTERS) + log.slice(at + random.below(3)),
    lines.toSpliced(line, 1).join("\n"),
    lines.toSpliced(line, 0, random.pick(lines)).join("\n"),
    lines.map((text) => random.chance(0.5) ? text : text.replace(/(?<="result":).*(?=\}$)/, () => random.pick(RESULTS)))
      .join("\n"),
  ]);
}

/** A log replays to the same outcome and usage on either engine. A damaged one gives a value or an IrisError. */
export async function fuzz(random: SeededRandom): Promise<void> {
  const source = `${DECLARATIONS}let main _ = ${expression(random, 5)}`;
  const functions = {
    now: (value: unknown) => [value, random.fraction()],
    soon: async (value: unknown) => {
      for (let turns = random.below(3); turns > 0; turns--) await new Promise((resolve) => setImmediate(resolve));
      return value;
    },
    each: (callback: (value: number) => unknown) => callback(random.below(9)),
  };
  const allow = GRANTS.filter(() => random.chance(0.97));
  const { io } = capturedIo("one\ntwo");
  const { log, outcome } = await record(source, { manifest: { allow }, functions, io, engine: random.pick(ENGINES) });
  let replayed = log;
  try {
    assertEquals(await replay(source, log, { engine: random.pick(ENGINES) }), outcome);
    await replay(source, replayed = damage(random, log), { limits: IMPATIENT });
  } catch (cause) {
    throw new Error(`${(cause as Error).message}\n${source}\n${replayed}`, { cause });
  }
}
