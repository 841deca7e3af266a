import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertEquals, assertStringIncludes } from "../support/assert.ts";
import { project } from "./support.ts";

const verdicts = (stdout) =>
  [...stdout.matchAll(/^ {2}(ok|FAIL) +(.*)$/gm)].map(([, verdict, name]) => `${verdict} ${name}`);

function runTests(source, args = []) {
  using folder = project({ "a.iris": source.join("\n") });
  return folder.iris(["test", ...args]);
}

test("each kind of result passes or fails as documented, on both engines", () => {
  const passing = ["true", "3", "1 < 2", "(1, true)", "let _ = assert_eq 1 1 in ()", 'assert_neq 1 2 "label"'];
  passing.push(
    "assert_gt 2 1",
    "assert_gte 2 2",
    "assert_lt 1 2",
    "assert_lte 2 2",
    "assert_true 1",
    "assert_false false",
  );
  const failing = [
    "false",
    "0",
    "-1",
    '"1"',
    "1.0",
    "()",
    "(1, 2)",
    "1 / 0",
    "let _ = assert_eq 1 2 in 1",
    "assert_eq 1",
  ];
  failing.push("assert_neq 1 1", "assert_gt 2 2", "assert_gte 1 2", "assert_lt 2 2", "assert_lte 3 2", "assert_true 0");
  failing.push("assert_false true", "assert_eq 1 2 * assert_eq 3 4");
  const bodies = [...passing, ...failing];
  const source = bodies.map((body, index) => `let test_${index} ${index % 2 ? "_ " : ""}= ${body}`);
  for (const engine of ["interpreter", "compiler"]) {
    const { stdout, status } = runTests([...source, "let test_helper a b = 0"], ["--engine", engine]);
    assertEquals(verdicts(stdout), bodies.map((_, index) => `${index < passing.length ? "ok" : "FAIL"} test_${index}`));
    assertStringIncludes(stdout, `${passing.length} passed, ${failing.length} failed`);
    assertEquals(status, 1);
  }
});

test("a failure shows the place, the actual value and the expected one", () => {
  const { stdout } = runTests([
    'let test_pair = assert_eq (1, "x") (1, "y") "the pair"',
    "let test_sum = let n = 2 + 2 in n > 0 && n == 5",
    "let test_old _ = if 1 >= 2 then 1 else -1",
    "let test_long = list_range 0 1000 == list_append (list_range 0 999) 7",
    "let test_many = map (\\n -> assert_lt n 0) (list_range 0 8)",
  ]);
  const text = stdout.replace(/^ +/gm, "");
  assertStringIncludes(text, "error[TestFailure]: the pair\n1 | let test_pair");
  assertStringIncludes(text, 'at a.iris:1:17\nactual: (1, "x")\nexpected: (1, "y")\n');
  assertStringIncludes(text, "at a.iris:2:44\nactual: 4\nexpected: 5\n");
  assertStringIncludes(text, "actual: 1\nexpected: at least 2\n");
  assertStringIncludes(text, "998, 999)\n");
  assertStringIncludes(text, "998, 7)\n");
  assertStringIncludes(text, "and 3 more failed assertions");
});

test("tests are found in folders, and reach dependencies, imports and mocks", () => {
  using folder = project({
    "src/a.iris": "let base = 1\nlet kept = base\n",
    "src/b.iris": 'let base = 2\nlet expect_two n = assert_eq n 2 "two"\nlet test_own = true\n',
    "src/shop.iris": "val price : String -> Int\nlet total skus = fold 0 (\\sum sku -> sum + price sku) skus\n",
    "src/unfinished.iris": "let broken = (",
    "tests/depends.iris":
      "-- Shadowing.\n-- depends: src/a.iris, src/b.iris\nlet test_order = expect_two base + kept\n",
    "tests/shop.iris":
      'import "../src/shop.iris" as Shop\nlet mock_price sku = str_len sku\nlet test_total = total ("ab", "c") == 3\n',
    "node_modules/x/skipped.iris": "let test_no = false",
  });
  const all = folder.iris(["test"]);
  assertEquals([verdicts(all.stdout), all.status], [["ok test_own", "ok test_order", "ok test_total"], 0]);
  assertEquals(verdicts(folder.iris(["test", "tests", "--filter", "tot"]).stdout), ["ok test_total"]);
  assertEquals(folder.iris(["test", "depends.iris"], { cwd: join(folder.path, "tests") }).status, 0);
});

test("a file that does not load fails the run, and the others still run", () => {
  using folder = project({
    "a.iris": "let test_a = (",
    "b.iris": "-- depends: gone.iris\nlet test_b = 1",
    "c.iris": "let test_c = 1\nlet test_c = 0",
    "d.iris": "let test_d = 1",
  });
  const { stdout, status } = folder.iris(["test"]);
  for (
    const part of [
      "SyntaxError",
      "there is no gone.iris",
      "two tests are called",
      "1 passed, 0 failed, 3 files did not",
    ]
  ) {
    assertStringIncludes(stdout, part);
  }
  assertEquals(status, 1);
});

test("finding no test exits 1", () => {
  const none = runTests(["let main = 1"]);
  assertEquals(none.status, 1);
  assertStringIncludes(none.stderr, "no test in 1 .iris file");
  assertEquals(runTests(["let test_a = 1"], ["--filter", "zz"]).status, 1);
});

test("tests run in the sandbox, each on its own budget", () => {
  const { stdout } = runTests([
    "val price : String -> Int",
    "let rec spin n = spin (n + 1)",
    "let test_endless = spin 0",
    'let test_file = file_read "a.iris"',
    'let test_host = price "a"',
    'let test_input = read_line () == ""',
  ]);
  assertEquals(verdicts(stdout), ["FAIL test_endless", "FAIL test_file", "FAIL test_host", "ok test_input"]);
  for (const part of ["Limit]", "PermissionDenied", "define `mock_price`"]) assertStringIncludes(stdout, part);
});

test("--watch sees an edit and a new file", async () => {
  using folder = project({ "a.iris": "let test_a = 0" });
  await using watcher = folder.start(["test", "--watch"]);
  await watcher.sees("0 passed, 1 failed");
  writeFileSync(join(folder.path, "a.iris"), "let test_a = true");
  await watcher.sees("1 passed, 0 failed");
  writeFileSync(join(folder.path, "b.iris"), "let test_b = true");
  await watcher.sees("2 passed, 0 failed");
});
