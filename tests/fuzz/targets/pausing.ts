import type { SeededRandom } from "../../../lib/sandbox/random.ts";
import { createRuntime, HostFailure, pause } from "../../../mod.ts";
import { assertEquals } from "../../support/assert.ts";
import { ENGINES } from "../../support/harness.ts";

const DECLARATIONS = "val ask : Int -> Int\nval note : Int -> Int\n";
const LEAVES = ["1", "7", "x", "x", "ask x"];
const SHARED_FORMS = [
  "ask (A)",
  "ask (A)",
  "note (A)",
  "(A) + (B)",
  "let x = A in B",
  "if (A) % 2 == 0 then A else B",
  "let rec down n = if n == 0 then A else 1 + down (n - 1) in down 40",
  "thread_join (thread_spawn (\\_ -> A))",
  "let t = thread_spawn (\\_ -> A) in (B) + thread_join t",
];
const FORMS = {
  1: [...SHARED_FORMS, "fold 0 (+) (map (\\x -> A) (1, 2, 3))", "fold 0 (\\sum x -> sum + (A)) 2"],
  2: [
    ...SHARED_FORMS,
    "(List.range 0 3 |> List.map (\\x -> A) |> List.sum)",
    "(List.sort_by (\\x -> A) [5, 6])[0]",
    "List.sum (Task.map 2 (\\x -> A) [1, 2, 3])",
    "List.sum (Task.all [\\_ -> A, \\_ -> B])",
    "(try (ask (-1 - (A))) |> Result.or 3)",
  ],
};

function expression(random: SeededRandom, forms: readonly string[], depth: number): string {
  if (depth === 0) return random.pick(LEAVES);
  return random.pick(forms).replace(/\b[AB]\b/g, () => `(${expression(random, forms, random.below(depth))})`);
}

const answerTo = (n: number) => n < 0 ? { error: "negative" } : { value: (3 * n + 1) % 11 };

function ask(n: number): number {
  const { value, error } = answerTo(n);
  if (error !== undefined) throw new HostFailure(error);
  return value;
}

/** A call that pauses at every `ask`, and moves between engines, has the value, steps and effects of an unbroken one. */
export async function fuzz(random: SeededRandom): Promise<void> {
  const edition = random.pick([1, 2] as const);
  const source = `${DECLARATIONS}let main x = ${expression(random, FORMS[edition], 5)}`;
  let notes: number[] = [];
  const note = (n: number): number => notes.push(n) && n;
  const manifest = { allow: ["ThreadSpawn", "ThreadJoin"] };
  const load = (ask: (n: number) => number) =>
    createRuntime({ edition, manifest, functions: { ask, note }, engine: random.pick(ENGINES) }).load(source);

  const { value, usage } = await (await load(ask)).run("main", [2]);
  const expected = [value, usage.steps, notes.sort()];
  notes = [];
  let turn = await (await load(pause)).start("main", [2]);
  while (!turn.done) {
    const answered = turn.pending.filter(() => random.chance(0.7));
    const answers = Object.fromEntries(answered.map(({ id, args }) => [id, answerTo(args[0])]));
    turn = await (await load(pause)).resume(turn.snapshot, answers);
  }
  assertEquals([turn.value, turn.usage.steps, notes.sort()], expected, source);
}
