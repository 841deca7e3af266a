import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { readArguments } from "../../lib/iris/tools/arguments.ts";
import { Session } from "../../lib/iris/tools/repl/repl.ts";
import { moduleOf, workspaceOf } from "../../lib/runtime/tooling.ts";
import { assertEquals, assertMatch, assertRejects, assertStringIncludes, assertThrows } from "../support/assert.ts";
import { project } from "./support.ts";

const ANNOTATED = `
type Zip = String
type Code = { s: Zip | s != "" }
let plain x = x
let text x : String -> Any = x
let alias x : Code -> Any = x`;

/** What `iris run` prints for one word. */
async function printed(source, entry, word) {
  await using runtime = createRuntime();
  const plugin = await runtime.load(`${source}\nlet wrapped x = (x,)`);
  const args = readArguments([word], false, moduleOf(plugin), entry);
  await plugin.call(entry, args);
  return await plugin.call("wrapped", args, { show: true });
}

test("an argument for a String is taken as typed, in both editions", async () => {
  for (const word of ["007", "1.50", "true", "null"]) {
    for (const entry of ["text", "alias"]) {
      assertEquals(await printed(ANNOTATED, entry, word), `("${word}",)`);
      assertEquals(await printed(`edition 2${ANNOTATED}`, entry, word), `["${word}"]`);
    }
  }
  assertEquals(await printed(ANNOTATED, "plain", "01234"), "(1234,)");
});

test("in edition 2, a word is a number only if its annotation or its spelling says so", async () => {
  const argument = (type, word) => printed(`edition 2 let f x : ${type} -> Any = x`, "f", word);
  for (
    const [type, word, shown] of [
      ["Any", "01234", '"01234"'],
      ["Any", "+44", '"+44"'],
      ["Any", "-0.5", "-0.5"],
      ["Any", "false", "false"],
      ["Any", "9223372036854775807", "9223372036854775807"],
      ["Any", "9223372036854775808", "9223372036854775808d"],
      ["Any", "1".repeat(40), `"${"1".repeat(40)}"`],
      ["String?", "12", '"12"'],
      ["Option<String>", "12", '"12"'],
      ["Int", "09", "9"],
      ["Int?", "null", "null"],
      ["Float64", ".5", "0.5"],
      ["Decimal", "0.10000000000000000001", "0.10000000000000000001d"],
    ]
  ) assertEquals(await argument(type, word), `[${shown}]`, `${word} as ${type}`);
  await assertRejects(() => argument("Int", "1.00000000000000000001"), Error, "x must be an Int");
  await assertRejects(() => argument("List<Int>", "[1]"), Error, "pass --json");
});

test("JSON keeps its order, its kinds and its digits through iris run", () => {
  const json = '{"b":[],"2":null,"1":false,"c":{"9":0,"0":""},"n":[99999999999999999999,0.10000000000000000001]}';
  using folder = project({ "a.iris": "edition 2 let main x = { x with d = 1d / 3 }", "x.json": json });
  const run = (...args) => folder.iris(["run", "a.iris", "--json", ...args]);
  assertEquals(run("@x.json").stdout, `${json.slice(0, -1)},"d":0.${"3".repeat(34)}}\n`);
  assertStringIncludes(run(`[${"1".repeat(35)}]`).stderr, "does not fit in a Decimal");
});

test("iris run prints edition 2's values, a Failure's data, and a wrong count of arguments", () => {
  using folder = project({
    "a.iris": 'let main n = if n > 0 then { n, xs = [null, 1.5d] } else fail { message = "low", n }',
  });
  const run = (...args) => folder.iris(["run", "a.iris", "--edition", "2", ...args]);
  assertEquals(run("1").stdout, "{ n = 1, xs = [null, 1.5d] }\n");
  assertMatch(run("0").stderr, /^error\[Failure\]: low\n {2}data: \{"message":"low","n":0\}\n/);
  assertStringIncludes(run().stderr, "`main` takes 1 argument, but it was given 0");
  assertStringIncludes(run("1", "2").stderr, "`main` takes 1 argument, but it was given 2");
});

test("every command that reads IRIS takes --edition", () => {
  const source = "let test_a = [1][0] == 1\n";
  using folder = project({ "a.iris": source, "marked.iris": `edition 2\n${source}` });
  for (const command of ["check", "caps", "types", "fmt", "graph", "test", "repl", "store add"]) {
    const { status, stderr } = folder.iris([...command.split(" "), "a.iris", "--edition", "2"], { input: "" });
    assertEquals(status, 0, `${command}: ${stderr}`);
  }
  const [flagged, marked] = folder.iris(["hash", "a.iris", "marked.iris", "--edition=2"]).stdout.match(/^\w+/gm);
  assertEquals(flagged, marked);
  const { status, stderr } = folder.iris(["fmt", "--edition", "2024"]);
  assertEquals([status, stderr.split("\n")[0]], [2, 'error: --edition takes 1 or 2, not "2024"']);
});

test("iris solve writes edition 2, with its division and its lists", () => {
  const cases = (...lines) => lines.map((line) => `-- test: ${line}\n`).join("");
  using folder = project({
    "half.iris": cases("7 -> 3", "-7 -> -4", "10 -> 5", "1 -> 0"),
    "empty.iris": `edition 2\n${cases("1 -> []", "2 -> []")}`,
    "sum.iris": `edition 2\n${cases("[1, 2, 3] -> 6", "[4, 5, 7] -> 16", "[0, 0, 1] -> 1")}`,
  });
  assertEquals(folder.iris(["solve", "half.iris", "--edition", "2"]).stdout, "let solution a = a // 2\n");
  assertEquals(folder.iris(["solve", "sum.iris"]).stdout, "let solution xs = List.sum xs\n");
  assertEquals(folder.iris(["solve", "empty.iris"]).stdout, "let solution a = []\n");
});

test("iris test holds edition 2 to Bools and strict equality", () => {
  const passing = ["true", "[true, true]", "assert_eq 2 2.0d", "assert_neq [] null", "assert_eq 1 1 && true"];
  passing.push(
    "{ a = 1 }.b == null",
    '(try charge 1) == Err { code = "Failure", message = "declined", data = "declined" }',
  );
  const failing = ["1", "null", "assert_eq 0 false", "assert_true 1", 'assert_gt "2" 1', "[assert_true true, false]"];
  failing.push('{ a = [1.5d] } == { a = "${1}" }', "{ a = 1 }.a == null", "let _ = assert_true true in assert_eq 1");
  const bodies = [...passing, ...failing];
  using folder = project({
    "a.iris": [
      'edition 2 val charge : Int -> Int let mock_charge n = fail "declined"',
      ...bodies.map((body, index) => `let test_${index} () = ${body}`),
    ].join("\n"),
  });
  const { stdout } = folder.iris(["test"]);
  assertEquals(stdout.match(/(?<=^ {2})(?:ok|FAIL)/gm), bodies.map((body) => passing.includes(body) ? "ok" : "FAIL"));
  assertMatch(stdout, /actual: \{ a = \[1\.5d\] \}\n +expected: \{ a = "1" \}/);
  assertMatch(stdout, /actual: 1\n +expected: null/);
  assertStringIncludes(stdout, "the test gave 1; to pass, it gives true\n");
});

test("a test file and those that it depends on each keep their edition", () => {
  using folder = project({
    "new.iris": "edition 2 let half = 1 / 2",
    "old.iris": "-- depends: new.iris\nlet test_halves = assert_eq (half, 1 / 2) (0.5, 0)",
  });
  assertStringIncludes(folder.iris(["test"]).stdout, "1 passed, 0 failed");
});

test("the REPL goes on in edition 2 after its header", () => {
  using folder = project();
  const lines = ["1 / 2", "edition 2", "let xs = [", "1,", "2]", "xs |> List.map (\\x -> { half = x / 2 })"];
  lines.push('"""a', "", "", ":quit", '"""', "List.first []", 'println "${xs[0]}"', ":type 1.5d", ":doc Int.parse");
  const { stdout, stderr } = folder.iris(["repl"], { input: lines.join("\n") });
  const answers = ["0", "[{ half = 0.5 }, { half = 1 }]", '"a\\n\\n\\n:quit\\n"', "null", "1", "Decimal"];
  assertEquals([stdout.split("\n").slice(0, 7), stderr], [[...answers, "Int.parse : String -> Int"], ""]);
});

test("the REPL completes and describes edition 2's names", async () => {
  await using workspace = workspaceOf(createRuntime({ edition: 2 }), 2);
  const session = await Session.open(workspace);
  const matches = (line) => session.complete(line, [])[0];
  assertEquals(matches("xs |> List.map"), ["List.map", "List.map_indexed"]);
  assertEquals([matches("Lis"), matches("nul"), matches("list_le")], [["List."], ["null"], []]);
  assertStringIncludes(session.documentation("List"), "\nList.sum : ");
  assertThrows(() => session.documentation("list_len"), Error, "write `List.length xs`");
});
