import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assert, assertEquals, assertStringIncludes } from "../support/assert.ts";
import { HAS_TERMINAL, project } from "./support.ts";

const SPIN = "let rec spin n = spin (n + 1)";
const [CTRL_C, CTRL_D, UP] = ["\x03", "\x04", "\x1b[A"];
const onTerminal = { skip: !HAS_TERMINAL };

function piped(lines, files = {}, args = []) {
  using folder = project(files);
  return folder.iris(["repl", ...args], { input: lines.join("\n") });
}

test("from a pipe, the REPL prints values alone", () => {
  const { stdout, stderr, status } = piped([
    "1 + 2",
    "let x = 5",
    "x * it",
    '"a\\n"',
    "()",
    "it",
    "let x = x + 1",
    "let y = 2 in (x, y, 2.0)",
    "type Shape = Dot | Box(Int, Int)",
    "Box 1 2",
    'let _ = println "now"',
    "read_line ()",
    "for the guest",
    ":type \\s -> str_len s",
    ":quit",
    "99",
  ]);
  assertEquals([stderr, status], ["", 0]);
  assertEquals(stdout.split("\n"), [
    ...["3", "15", '"a\\n"', '"a\\n"', "(6, 2, 2.0)", "Box(1, 2)", "now", '"for the guest\\n"', "String -> Int", ""],
  ]);
});

test("entries may span lines, as in a file", () => {
  const { stdout, stderr } = piped([
    "-- a comment",
    "let name n = match n with",
    '| 0 -> "zero"',
    '| _ -> "many"',
    "(name 0,",
    "",
    "name 2)",
    "let total a = a",
    "  + 1",
    "let rec even n = if n == 0 then true else odd (n - 1)",
    "and odd n = if n == 0 then false else even (n - 1)",
    "  ",
    "  total 1",
    "  even 4",
  ]);
  assertEquals([stdout, stderr], ['("zero", "many")\n2\ntrue\n', ""]);
});

test("an entry that fails changes nothing, and a pipe then exits 1", () => {
  const lines = ["let x = 1", "let x = 1 / 0", "x", "lenght", ":tpye x", SPIN, "spin 0", "x", "(1,"];
  const { stdout, stderr, status } = piped(lines, {}, ["--max-steps", "10000"]);
  assertEquals([stdout, status], ["1\n1\n", 1]);
  assertEquals(stderr.match(/(?<=^error\[)\w+/gm), [
    "DivisionByZero",
    "NameError",
    "NameError",
    "StepLimit",
    "SyntaxError",
  ]);
  assertStringIncludes(stderr, " 1 | lenght\n   | ^\n");
  assertStringIncludes(stderr, "raise --max-steps");
});

test("a bare exit is answered with the command, unless it is defined", () => {
  const { stdout, stderr } = piped(["exit", "let exit = 3", "exit"]);
  assertStringIncludes(stderr, "did you mean :quit?");
  assertEquals(stdout, "3\n");
});

test("a loaded file keeps its own names and its own rules", () => {
  const files = {
    "lib/tax-rules.iris": 'allow [Log]\nimport "../rate.iris" as Rate\nlet tax n = abs (n * rate)\nlet bad = 1 / 0\n',
    "rate.iris": "let rate = 3\n",
  };
  const lines = [
    "let abs n = 0",
    ":load lib/tax-rules.iris",
    "tax 2",
    "TaxRules.tax 3",
    'print "free"',
    "bad",
    ":l no.iris",
  ];
  const { stdout, stderr } = piped(lines, files);
  assertEquals(stdout, "loaded lib/tax-rules.iris as TaxRules: 2 definitions\n6\n9\nfree");
  assertStringIncludes(stderr, "at bad (lib/tax-rules.iris:4:13)");
  assertStringIncludes(stderr, "cannot read no.iris: there is no such file");
  assertEquals(piped(["rate"], files, ["rate.iris"]).stdout, "3\n");
});

test("behind a pipe, SIGINT stops the evaluation", async () => {
  using folder = project();
  await using repl = folder.start(["repl"]);
  repl.type(`${SPIN}\nlet _ = println "going" in spin 0\n`);
  await repl.sees("going");
  repl.interrupt();
  await repl.sees("Interrupted.");
  repl.type("6 * 7\n");
  await repl.sees("42");
  repl.end();
  assertEquals(await repl.exit, 1);
});

async function enter(repl, keys, answer) {
  repl.type(keys);
  await repl.sees(answer);
  await repl.sees("iris> ");
}

test("on a terminal, Ctrl-C stops an evaluation, a wait or a line, and never the REPL", onTerminal, async () => {
  using folder = project();
  await using repl = folder.terminal(["repl"]);
  await repl.sees("iris> ");
  await enter(repl, "let kept = 6 * 7\r", "kept = 42\n");
  await enter(repl, `${SPIN}\r`, "spin : ");
  for (const work of ["spin 0", "sleep 600000", "read_line ()"]) {
    repl.type(`let _ = println (40 + 1) in ${work}\r`);
    await repl.sees("41\n");
    await enter(repl, CTRL_C, "Interrupted.");
  }
  repl.type('let _ = print (str_concat "Na" "me? ") in str_len (read_line ())\r');
  await repl.sees("Name? ");
  await enter(repl, "Ada\r", "\n4\n");
  repl.type("(1 +\r");
  await repl.sees("  ... ");
  await enter(repl, `junk${CTRL_C}`, "");
  await enter(repl, CTRL_C, "To leave");
  await enter(repl, "kept + 1\r", "\n43\n");
  repl.type(CTRL_D);
  assertEquals(await repl.exit, 0);
});

test("on a terminal, Tab completes, files load again and history outlives the REPL", onTerminal, async () => {
  using folder = project({ "rules.iris": "let discount = 5\n" });
  await using first = folder.terminal(["repl"]);
  await first.sees("iris> ");
  const complete = async (typed, rest) => {
    first.type(typed);
    await first.sees(typed);
    first.type("\t");
    await first.sees(rest);
  };
  await complete(":load ru", "les.iris");
  await enter(first, "\r", "as Rules: 1 definition");
  writeFileSync(join(folder.path, "rules.iris"), "let discount = 7\n");
  await enter(first, ":load\r", "as Rules");
  await complete("Rules.dis", "count");
  await enter(first, "\r", "\n7\n");
  first.type("let double n =\r");
  await first.sees("  ... ");
  await enter(first, "  n * 2\r\r", "double : ");
  await enter(first, "let pasted n = n\r  + 1\r\rpasted (double 4)\r", "\n9\n");
  await complete("str_upp", "er");
  await enter(first, ' "abc"\r', '"ABC"');
  first.type(CTRL_D);
  assertEquals(await first.exit, 0);

  await using second = folder.terminal(["repl"], { NO_COLOR: "" });
  await second.sees("iris> ");
  second.type(UP);
  await second.sees('str_upper "abc"');
  await enter(second, "\r", '"ABC"');
  await enter(second, "1 / 0\r", "error[DivisionByZero]");
  assert(second.raw().includes("\x1b[31m") && !first.raw().includes("\x1b[2m"), "colour follows NO_COLOR");
});
