import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { formatModule } from "../../lib/iris/tools/format/format.ts";
import { SeededRandom } from "../../lib/sandbox/random.ts";
import { SourceFile } from "../../lib/sandbox/source.ts";
import { fuzz } from "../fuzz/targets/iris-syntax.ts";
import { assert, assertEquals, assertStringIncludes } from "../support/assert.ts";
import { runCli, tempFolder } from "../support/harness.ts";

const format = (text) => formatModule(new SourceFile("test.iris", text));
const TIDY = readFileSync(new URL("tidy.iris", import.meta.url), "utf8");

test("a tidy module stays as it is, and regains its indentation", () => {
  assertEquals(format(TIDY), TIDY);
  assertEquals(format(TIDY.replace(/^ +/gm, "").replaceAll("\n\n", "  \n\n\n\n")), TIDY);
});

test("a tidy module in edition 2 stays as it is, and regains its indentation", () => {
  const tidy = readFileSync(new URL("tidy-edition2.iris", import.meta.url), "utf8");
  assertEquals(format(tidy), tidy);
  assertEquals(format(tidy.replace(/^ +/gm, "")), tidy);
});

test("in edition 2, spaces are normalised, and an index stays apart from an argument", () => {
  for (
    const [text, expected] of [
      ["let x=f  [ 1 ]  xs[ i ]", "let x = f [1] xs[i]\n"],
      ["let x=f\n[1]", "let x = f\n  [1]\n"],
      ['let x={"a":1,b,c=[ ... d]}', 'let x = { "a": 1, b, c = [...d] }\n'],
      ["let x:Int ?=a ?. b??- 1d", "let x : Int? = a?.b ?? - 1d\n"],
      ['let x=f r "a"r"b"', 'let x = f r "a" r"b"\n'],
      ['let x="${ a -- why\n }"', 'let x = "${ a -- why\n }"\n'],
    ]
  ) assertEquals(formatModule(new SourceFile("test.iris", text), 2), expected);
});

test("a record too long for its line takes one field a line", () => {
  const [a, b] = ["a".repeat(50), "b".repeat(50)];
  assertEquals(
    format(`edition 2 let x = [{${a},${b}},{}]`),
    `edition 2\nlet x = [\n  {\n    ${a},\n    ${b}\n  },\n  {}\n]\n`,
  );
});

test("spaces are normalised, and kept where they carry meaning", () => {
  for (
    const [text, expected] of [
      ["let  f  x:Int->Int=x+1 let g={a=1,b=( 2 ,)}", "let f x : Int -> Int = x + 1\nlet g = { a = 1, b = (2,) }\n"],
      ["let x=f -1-1+ - 1* - -y", "let x = f -1 - 1 + - 1 * - -y\n"],
      ["let x = 1 . 0", "let x = 1 .0\n"],
      ["let x:List<Int>=()", "let x : List<Int> = ()\n"],
      ["let x=match y with A->1|B->2", "let x =\n  match y with\n  | A -> 1\n  | B -> 2\n"],
      ["let f x requires x>0=x", "let f x\n  requires x > 0\n  = x\n"],
      ["", ""],
      ["\n\n-- only  ", "-- only\n"],
    ]
  ) assertEquals(format(text), expected);
});

test("long lines are wrapped at 100 columns", () => {
  const text = `let a = (${"1000, ".repeat(30_000)}0) let b = 1${" + x".repeat(5000)} let c = f${
    " argument".repeat(99)
  }`;
  const lines = format(text).split("\n");
  assert(lines.every((line) => line.length <= 100));
  assertEquals(lines[1], " " + " 1000,".repeat(16));
});

test("a call that fits on a line of its own is not split", () => {
  const call = `fold 0 (\\sum x -> sum + x) ${"x".repeat(65)}`;
  assertEquals(format(`let total = ${call}`), `let total =\n  ${call}\n`);
});

test("the deepest module that parses can be formatted", () => {
  const nested = `let x = ${"(".repeat(255)}1${", 2)".repeat(255)}`;
  assertEquals(format(nested).replace(/\s/g, ""), nested.replace(/\s/g, ""));
});

test("generated programs keep their tree and comments, and format stably", async () => {
  const random = new SeededRandom(1);
  for (let round = 0; round < 400; round++) await fuzz(random);
});

test("iris fmt rewrites files, keeps a shebang and CRLF, and leaves a faulty file alone", () => {
  const files = { "a.iris": "#!/usr/bin/env iris\r\nlet a=1\r\n", "deep/bad.iris": "let b=(", "tidy.iris": TIDY };
  using folder = tempFolder(files);
  const read = (name) => readFileSync(join(folder.path, name), "utf8");

  const checked = runCli(["fmt", "--check", "a.iris", "tidy.iris"], { cwd: folder.path });
  assertEquals([checked.status, checked.stdout, read("a.iris")], [1, "a.iris\n", files["a.iris"]]);

  const written = runCli(["fmt"], { cwd: folder.path });
  assertStringIncludes(written.stderr, "bad.iris:1:8");
  assertEquals([written.status, read("a.iris"), read("deep/bad.iris")], [
    1,
    "#!/usr/bin/env iris\r\nlet a = 1\r\n",
    "let b=(",
  ]);
  assertEquals(runCli(["fmt", "--check", "a.iris"], { cwd: folder.path }).status, 0);
});

test("iris fmt - filters standard input", () => {
  assertEquals(runCli(["fmt", "-"], { input: "let a=1" }).stdout, "let a = 1\n");
});

test("iris fmt keeps a file's encoding and byte-order mark", () => {
  const forms = {
    "marked.iris": (text) => Buffer.from(`\uFEFF${text}`),
    "little.iris": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
    "big.iris": (text) => Buffer.from(text, "utf16le").swap16(),
  };
  const saved = (text) => Object.fromEntries(Object.entries(forms).map(([name, save]) => [name, save(text)]));
  using folder = tempFolder(saved('#!/usr/bin/env iris\r\nlet a="é"\r\n'));
  runCli(["fmt"], { cwd: folder.path });
  for (const [name, bytes] of Object.entries(saved('#!/usr/bin/env iris\r\nlet a = "é"\r\n'))) {
    assertEquals(readFileSync(join(folder.path, name)), bytes, name);
  }
  assertEquals(runCli(["fmt", "--check"], { cwd: folder.path }).status, 0);
});
