import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { Coverage, isLcov } from "../../lib/iris/tools/testing/testing.ts";
import { instrument } from "../../lib/runtime/tooling.ts";
import { assert, assertEquals, assertStringIncludes } from "../support/assert.ts";
import { ENGINES } from "../support/harness.ts";
import { project } from "./support.ts";

/** A comment gives the count of its line. */
const rules = (edition) =>
  `edition ${edition}
let rate = 5
let size n =              -- 3
  let small = n * rate in -- 3
  if n < 10 then          -- 3
    small                 -- 2
  else if n < 100 then    -- 1
    7                     -- 1
  else
    small                 -- 0
let name o = match o with -- 1
  | Some(x) when x > 5 -> x -- 0
  | Some(x) -> 1          -- 1
  | None -> 2             -- 0
let unused n = \\m ->     -- 0
  n + m                   -- 0
let rec down n = if n == 0 then 0 else down (n - 1) -- 1001
`;

const recordsOf = (lcov, kind) => lcov.split("\n").filter((line) => line.startsWith(`${kind}:`));

for (const edition of [1, 2]) {
  test(`coverage adds up over test files, and counts imports but not the library (edition ${edition})`, () => {
    using folder = project({
      "src/rules.iris": rules(edition),
      "tests/a.iris": 'import "../src/rules.iris" as R\nimport "stdlib/option.iris" as O\nlet test_a = R.size 1 == 5',
      "tests/b.iris": `-- depends: src/rules.iris\nedition 2\nlet mock_f x = x
        let test_b = size 2 + size 50 + name (Some 1) + down 1000 == 18`,
    });
    const { stdout, status } = folder.iris(["test", "--coverage", "--max-depth", "50"]);
    assertEquals(status, 0, stdout);
    assertStringIncludes(
      stdout.replace(/ +/g, " "),
      "src/rules.iris 9/14 64% 5/8 62% 3/4 75% 10, 12, 14-16\ntotal 9/14",
    );
    const lcov = readFileSync(join(folder.path, "lcov.info"), "utf8");
    const counts = rules(edition).split("\n").flatMap((line, at) =>
      /-- (\d+)$/.exec(line)?.[1].replace(/^/, `DA:${at + 1},`) ?? []
    );
    assertEquals(recordsOf(lcov, "SF"), ["SF:src/rules.iris"]);
    assertEquals(recordsOf(lcov, "DA"), counts);
    assertEquals(recordsOf(lcov, "FNDA"), ["FNDA:3,size", "FNDA:1,name", "FNDA:0,unused", "FNDA:1001,down"]);
    assertEquals(recordsOf(lcov, "BRDA").slice(0, 3), ["BRDA:5,0,0,2", "BRDA:5,0,1,1", "BRDA:5,0,2,0"]);
    assert(isLcov(lcov));
  });
}

test("coverage replaces an earlier lcov file, and no other", () => {
  const notes = "TN: call them back\nend_of_record\n";
  using folder = project({ "a.iris": "let f x = x\nlet test_f = f 1 == 2", "lcov.info": notes });
  const refused = folder.iris(["test", "--coverage"]);
  assertEquals([refused.status, refused.stdout], [2, ""]);
  assertEquals(readFileSync(join(folder.path, "lcov.info"), "utf8"), notes);

  writeFileSync(join(folder.path, "old.info"), "SF:gone.iris\nDA:1,0\nend_of_record\n");
  assertEquals(folder.iris(["test", "--lcov", "old.info"]).status, 1);
  assertStringIncludes(readFileSync(join(folder.path, "old.info"), "utf8"), "SF:a.iris\nFN:1,f\n");
});

test("counting takes no steps, counts alike on each engine, and stays in its runtime", async () => {
  const long = Array.from({ length: 20 }, (_, at) => `let a${at} = n + ${at} in`).join("\n");
  using folder = project({
    "a.iris": `${rules(2)}let own n = self_graph ()\nlet main n = ${long} [down 300 + size a19, show (own 1)]`,
  });
  for (const engine of [...ENGINES, "auto"] as const) {
    const coverage = new Coverage();
    const outcomeOf = async (isCovered) => {
      await using runtime = createRuntime({ engine });
      if (isCovered) instrument(runtime, coverage.instrumenter);
      const { value, usage } = await (await runtime.loadFile(join(folder.path, "a.iris"))).run("main", [1]);
      return [value, usage.steps];
    };
    const usual = await outcomeOf(false);
    assertEquals([await outcomeOf(true), await outcomeOf(false)], [usual, usual]);
    assertEquals(coverage.files()[0].functions.map(({ hits }) => hits), [1, 0, 0, 301, 1]);
  }
});
