import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertEquals, assertStringIncludes } from "../support/assert.ts";
import { runCli, tempFolder } from "../support/harness.ts";

test("check exits 1 for an error, and for a warning only when strict", () => {
  using folder = tempFolder({
    "loose.iris": 'let f x : Int -> Int = "a"\n',
    "broken/a.iris": 'import "shared.iris" as S\nlet main = totl + shout 1\n',
    "broken/shared.iris": 'let shout s = str_upper s\nlet bad = 1 + "a"\n',
  });
  const iris = (...args) => runCli(args, { cwd: folder.path });
  const loose = iris("check", "loose.iris");
  assertEquals(loose.status, 0);
  assertStringIncludes(
    loose.stdout,
    ' 1 | let f x : Int -> Int = "a"\n   |                        ^^^\n  at loose.iris:1:24',
  );
  assertStringIncludes(loose.stdout, "0 errors, 1 warning in 1 file");
  assertEquals(iris("check", "--strict", "loose.iris").status, 1);

  const broken = iris("check", "--json", "broken");
  const { version, ok, findings } = JSON.parse(broken.stdout);
  assertEquals([broken.status, version, ok], [1, 1, false]);
  assertEquals(findings.map(({ file, line, column, code }) => `${file}:${line}:${column} ${code}`), [
    "broken/shared.iris:2:15 TypeError",
    "broken/a.iris:2:12 NameError",
    "broken/a.iris:2:25 TypeError",
  ]);
});

test("caps lists needs, and its manifest is enough to run the program", () => {
  using folder = tempFolder({
    "main.iris": 'import "io.iris" as Io\nval unused : Int -> Int\nlet main = greeting ()\n',
    "io.iris": 'let greeting _ = file_read "hello.txt"\n',
    "hello.txt": "hello",
    "open.iris": "let main = graph_eval self_graph ()\n",
    "net.iv": "::main { x(@io_print_char(33 done) done) }",
  });
  const iris = (...args) => runCli(args, { cwd: folder.path });
  assertEquals(
    iris("caps", "main.iris").stdout,
    'Capabilities:\n  FileRead "hello.txt"\nHost functions:\n  unused\nImports:\n  io.iris\n',
  );
  writeFileSync(join(folder.path, "manifest.json"), iris("caps", "main.iris", "--manifest").stdout);
  assertEquals(iris("run", "main.iris", "--manifest", "manifest.json").stdout, "hello\n");

  const open = iris("caps", "open.iris", "--manifest");
  assertEquals(JSON.parse(open.stdout), { allow: [] });
  assertStringIncludes(open.stderr, "The list is open");
  assertStringIncludes(open.stderr, "graph_eval at open.iris:1:12");
  assertEquals(JSON.parse(iris("caps", "net.iv", "--json").stdout).capabilities, ["Print"]);
});

test("check, caps and types see through an import by hash", () => {
  using folder = tempFolder({ "shout.iris": "let shout s : String -> Unit = print (str_upper s)\n" });
  const iris = (...args) => runCli([...args, "--store", "kept"], { cwd: folder.path });
  const [hash] = /[0-9a-f]{64}/.exec(iris("store", "add", "shout.iris").stdout);
  writeFileSync(join(folder.path, "main.iris"), `import #${hash} as S\nlet main = shout 1\n`);
  assertStringIncludes(iris("check", "main.iris").stdout, "`shout` needs a String");
  assertEquals(
    iris("caps", "main.iris").stdout,
    `Capabilities:\n  Print\nHost functions: none\nImports:\n  #${hash}\n`,
  );
  assertStringIncludes(iris("types", "main.iris").stdout, "shout: (s: string) => null;");
});

test("a test file is checked with its assertions and dependencies", () => {
  using folder = tempFolder({
    "rules.iris": "let double n = 2 * n\n",
    "tests/good.iris":
      '-- depends: rules.iris\nlet test_a = assert_eq (double 1) 2 "one"\nlet test_b = assert_true 1\n',
    "tests/bad.iris": '-- depends: rules.iris\nlet test_a = assert_eq (doubel 1) (double "a")\n',
    "plain.iris": "let main = assert_eq 1 1\n",
  });
  const { findings } = JSON.parse(runCli(["check", "--json"], { cwd: folder.path }).stdout);
  assertEquals(findings.map(({ file, line, column, code }) => `${file}:${line}:${column} ${code}`), [
    "plain.iris:1:12 NameError",
    "tests/bad.iris:2:25 NameError",
    "tests/bad.iris:2:43 TypeError",
  ]);
});
