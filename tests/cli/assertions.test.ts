import { test } from "node:test";
import { assertEquals, assertStringIncludes } from "../support/assert.ts";
import { project } from "./support.ts";

/** Runs each body as a test, and gives the report of each by its body. */
function reports(prelude, bodies, args = []) {
  const source = [...prelude, ...bodies.map((body, index) => `let test_${index} = ${body}`)];
  using folder = project({ "a.iris": source.join("\n") });
  const { stdout } = folder.iris(["test", ...args]);
  const parts = stdout.split(/^ {2}(?=ok|FAIL)/m).slice(1);
  assertEquals(parts.length, bodies.length, stdout);
  return new Map(bodies.map((body, index) => [body, parts[index]]));
}

const differencesIn = (report) =>
  /differs: ([^]*?)(?:\n\n|\n?$)/.exec(report)?.[1].split("\n").map((line) => line.trim()) ?? [];

const THROWING = [
  "assert_throws (\\_ -> 1 / 0)",
  'assert_throws (\\_ -> 1 / 0) "DivisionByZero"',
  'assert_throws (\\_ -> 1 / 0) "by zero" "label"',
  'assert_throws (\\_ -> env_get "HOME") "PermissionDenied"',
  'assert_throws (\\_ -> deep 1) "RecursionLimit"',
];
const NOT_THROWING = {
  'assert_throws (\\_ -> 7) "" "my label"': "my label",
  "assert_throws (\\_ -> 7)": "actual: no error, but 7",
  'let _ = assert_throws (\\_ -> 1 / 0) "TypeError" in true': "actual: error[DivisionByZero]",
  "assert_throws 7": "needs a function to call",
  "assert_throws (\\_ -> 1 / 0) 7": "error[TypeError]",
  "assert_throws (\\_ -> spin 1)": "error[StepLimit]",
  'assert_throws (\\_ -> spin 1) "StepLimit"': "error[StepLimit]",
  "assert_throws (\\_ -> deep 1)": "error[RecursionLimit]",
  'assert_throws (\\_ -> env_get "HOME")': "error[PermissionDenied]",
  'assert_throws (\\_ -> env_get "HOME") "not allowed"': "error[PermissionDenied]",
  'assert_throws (\\_ -> price 1) "PermissionDenied"': "define `mock_price`",
};
const DIFFERING = {
  1: {
    "assert_eq { x = 1, y = (2, 3) } { x = 1, y = (2, 4) }": [".y.1 is 3, expected 4"],
    'state_set state_empty "a b" 1 == state_set state_empty "a b" 2': ['["a b"] is 1, expected 2'],
    "assert_eq (1, 2, 3) (1, 3)": [".1 is 2, expected nothing"],
    "assert_eq 1 2": [],
  },
  2: {
    "assert_eq { a: 1, lines: [{ n: 25 }, { n: 5 }], b: null } { lines: [{ n: 25.0 }, { n: 6 }], a: 1, c: 2 }": [
      ".lines[1].n is 5, expected 6",
      ".c is missing, expected 2",
      ".b is null, expected nothing",
    ],
    "[1, 3, 4] == [1, 2, 3, 4]": ["[1] is missing, expected 2"],
    "[Ok { a: 1 }, Ok 1] == [Ok { a: 2 }, Err 1]": ["[0](Ok).a is 1, expected 2", "[1] is Ok(1), expected Err(1)"],
    "{ a: 1, f: spin } == { a: 2, f: spin }": [".a is 1, expected 2"],
    "List.range 0 12 == List.range 1 13": [
      ...Array.from({ length: 10 }, (_, at) => `[${at}] is ${at}, expected ${at + 1}`),
      "… and more",
    ],
    "assert_neq [1] [1]": [],
  },
};

for (const edition of [1, 2]) {
  test(`assert_throws passes only on the error that is meant, and a diff gives paths (edition ${edition})`, () => {
    const prelude = [`edition ${edition}`, "val price : Int -> Int", "type P = { x: Int, y: (Int, Int) }"];
    prelude.push("let rec spin n = spin n", "let rec deep n = 1 + deep n");
    const bodies = [...THROWING, ...Object.keys(NOT_THROWING), ...Object.keys(DIFFERING[edition])];
    const all = reports(prelude, bodies, ["--max-steps", "20000", "--max-depth", "100"]);
    const reportOf = (body) => all.get(body);
    for (const body of bodies) assertEquals(reportOf(body).startsWith("ok"), THROWING.includes(body), reportOf(body));
    for (const [body, text] of Object.entries(NOT_THROWING)) assertStringIncludes(reportOf(body), text);
    for (const [body, lines] of Object.entries(DIFFERING[edition])) assertEquals(differencesIn(reportOf(body)), lines);
  });
}

test("a file's own assert_throws keeps its meaning, even where it calls itself without rec", () => {
  const own = "let assert_throws n = if n == 0 then 5 else assert_throws (n - 1)";
  using folder = project({
    "top.iris": `${own}\nlet test_it = assert_throws 2 == 5`,
    "local.iris": `edition 2\nlet test_it = ${own} in assert_throws 2 == 5`,
    "own.iris": own,
    "depends.iris": "-- depends: own.iris\nlet test_it = assert_throws 2 == 5",
    "imports.iris": 'import "own.iris" as Own\nlet test_it = assert_throws 2 == 5',
    "usual.iris": 'edition 2\nlet test_it = assert_throws (\\_ -> fail { message: "no" }) "no"',
  });
  assertStringIncludes(folder.iris(["test"]).stdout, "5 passed, 0 failed\n");
  const { status, stdout } = folder.iris(["check"]);
  assertEquals(status, 0, stdout);
});
