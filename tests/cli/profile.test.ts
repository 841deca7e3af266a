import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { profileOf } from "../../lib/runtime/tooling.ts";
import { assert, assertEquals, assertStringIncludes } from "../support/assert.ts";
import { project } from "./support.ts";

const FIB = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)";
const PROGRAMS = {
  1: `${FIB}
let pair n = (n, n)
let main xs = (fib 22, map pair xs)`,
  2: `edition 2
${FIB}
let pair n = [n, n]
let main xs = [fib 22, try (fail "no"), List.map pair xs]`,
};

for (const [edition, source] of Object.entries(PROGRAMS)) {
  test(`a profile adds up to the usage of a run without one (edition ${edition})`, async () => {
    const args = [Array.from({ length: 500 }, (_, at) => at)];
    await using usual = createRuntime();
    await using profiled = createRuntime({ engine: "interpreter" });
    const plugin = await profiled.load(source);
    const profile = await profileOf(plugin);
    const outcome = await plugin.run("main", args);
    assertEquals(outcome, await (await usual.load(source)).run("main", args));

    const shares = profile.shares();
    const sum = (figure) => shares.reduce((total, share) => total + share[figure], 0);
    assertEquals({ steps: sum("steps"), allocBytes: sum("bytes") }, outcome.usage);
    const { fib, pair, main } = Object.fromEntries(shares.map((share) => [share.name, share]));
    assertEquals([fib.calls, fib.steps, fib.bytes, main.calls], [57_313, 57_313, 0, 1]);
    assertEquals([pair.calls, pair.steps, pair.bytes % 500], [500, 500, 0]);
    assert(pair.bytes > 0);
    assertEquals(shares[0], fib);
  });
}

test("--profile reports on stderr, with imports, and also when the run fails", () => {
  using folder = project({
    "fib.iris": FIB,
    "a.iris": 'import "fib.iris" as F\nlet main n = 1 + F.fib n',
  });
  const squeezed = ({ stderr }) => stderr.replace(/ +/g, " ");
  const done = folder.iris(["run", "a.iris", "10", "--profile"]);
  assertEquals(done.stdout, "56\n");
  assertStringIncludes(squeezed(done), " 177 fib (fib.iris:1:9)\n");

  const stopped = folder.iris(["run", "a.iris", "40", "--profile", "--max-steps", "5000"]);
  assertEquals(stopped.status, 1);
  assertStringIncludes(squeezed(stopped), "\n5,000 100.0% 0 0.0% 5,001 total\nerror[StepLimit]");
  assertStringIncludes(folder.iris(["run", "a.iv", "--profile"]).stderr, "--profile is for IRIS programs only");
});
