import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertEquals, assertMatch, assertStringIncludes } from "../support/assert.ts";
import { project } from "./support.ts";

const SPIN = "let rec spin n = spin (n + 1)\n";

function assertExits({ status, stderr }, wanted, includes) {
  assertStringIncludes(stderr, includes);
  assertEquals(status, wanted);
}

test("run reads plain arguments and prints a literal, a bare String, or nothing for Unit", () => {
  using folder = project({
    "a.iris": 'let main a b c d e = (a, b, c, d, e)\nlet text = "a b"\nlet unit = print "x"\n',
  });
  const printed = (...args) => folder.iris(["run", "a.iris", ...args]).stdout;
  assertEquals(printed("-9007199254740993", "2.0", "true", "--", "-x"), '(-9007199254740993, 2.0, true, "-x", ())\n');
  assertEquals([printed("--entry", "text"), printed("--entry=unit")], ["a b\n", "x"]);
  assertEquals(folder.iris(["run", "-", "4"], { input: "let twice n = 2 * n" }).stdout, "8\n");
});

test("--json keeps 64-bit Ints and floats, and reads files and standard input", () => {
  using folder = project({
    "a.iris": "let main order n = (order, order.id + 1, show order.rate, n, Some 1, 1e308 * 10.0)",
    "order.json": '\uFEFF{"id": 9007199254740993,\r\n "rate": 2.0, "__proto__": [null]}',
  });
  const { stdout } = folder.iris(["run", "a.iris", "@order.json", "@-", "--json"], { input: '"é"' });
  const order = '{"id":9007199254740993,"rate":2,"__proto__":[null]}';
  assertEquals(stdout, `[${order},9007199254740994,"2.0","é",{"tag":"Some","value":1},"Infinity"]\n`);
  assertExits(folder.iris(["run", "a.iris", "{id: 1}", "--json"]), 1, "<argument 1>:1:2");
  assertExits(folder.iris(["run", "a.iris", '{"a":1,"a":2}', "--json"]), 1, 'the key "a" appears twice');
});

test("an error shows its code, its line, a caret and the trace, and exits 1", () => {
  using folder = project({ "a.iris": "let share n = 10 / n\nlet main = 1 + share 0\n" });
  const { stdout, stderr, status } = folder.iris(["run", "a.iris"]);
  assertEquals([stdout, status], ["", 1]);
  assertMatch(stderr, /^error\[DivisionByZero\]: /);
  assertEquals(stderr.split("\n").slice(1), [
    " 1 | let share n = 10 / n",
    "   |                  ^",
    "  at share (a.iris:1:18)",
    "  at main (a.iris:2:16)",
    "",
  ]);
  assertExits(folder.iris(["run", "b.iris"]), 1, "cannot read b.iris: there is no such file");
});

test("files are refused until a flag or a manifest grants them, and a denial wins", () => {
  using folder = project({
    "a.iris": 'let main = file_read "data/x"',
    "data/x": "content",
    "good.json": '{"allow": ["FileRead \\"data/**\\""]}',
    "typo.json": '{"allow": [], "denny": []}',
  });
  const run = (...args) => folder.iris(["run", "a.iris", ...args]);
  assertExits(run(), 1, "--allow");
  assertEquals(run("--allow", "FileRead=data/**").stdout, "content\n");
  assertEquals(run("--manifest", "good.json").stdout, "content\n");
  assertExits(run("--manifest", "good.json", "--deny", 'FileRead "data/x"'), 1, "error[PermissionDenied]");
  assertExits(run("--manifest", "typo.json"), 1, 'no key "denny"');
});

test("each limit has a flag, which its error names", () => {
  using folder = project({
    "a.iris": `${SPIN}let rec deep n = 1 + deep n\nlet big n = list_len (map (\\x -> (x, x)) (list_range 0 1000000))`,
  });
  const run = (entry, ...args) => folder.iris(["run", "a.iris", "0", "--entry", entry, ...args]);
  assertExits(run("spin", "--max-steps", "1e4"), 1, "limit of 10000 steps; raise --max-steps");
  assertExits(run("spin", "--timeout", "0.1s"), 1, "limit of 100 ms; raise --timeout");
  assertExits(run("big", "--max-alloc", "64KB"), 1, "65536 bytes; raise --max-alloc");
  assertExits(run("deep", "--max-depth", "50"), 1, "--max-depth");
  assertMatch(run("big", "--stats").stderr, /^steps +[\d,]+\nallocated +[\d,]+ bytes\n/);
});

test("bad usage exits 2 and names the remedy", () => {
  using folder = project({ "a.iris": "let main = 1" });
  const cases = [
    [["run"], "FILE is missing"],
    [["a.iris"], "iris run a.iris"],
    [["run", "a.iris", "--entyr", "f"], "--entry"],
    [["run", "a.iris", "--timeout", "soon"], "such as 500 or 2s"],
    [["run", "a.iris", "--allow", "FileRaed"], "FileRead"],
    [["run", "a.iris", "--record", "a.iris"], "would overwrite"],
  ];
  for (const [args, includes] of cases) assertExits(folder.iris(args), 2, includes);
});

test("--record writes a log that --replay answers from", () => {
  using folder = project({
    "a.iris": 'let main = let _ = println "live" in (random (), file_read "data")',
    "b.iris": 'let main = println "other"',
    "data": "content",
    "notes.txt": "precious",
  });
  const recorded = folder.iris(["run", "a.iris", "--allow", "FileRead", "--record", "run.jsonl"]);
  rmSync(join(folder.path, "data"));
  assertEquals(`live\n${folder.iris(["run", "a.iris", "--replay", "run.jsonl"]).stdout}`, recorded.stdout);
  assertExits(folder.iris(["run", "b.iris", "--replay", "run.jsonl"]), 1, "departs from the log at line 2");

  assertEquals(folder.iris(["run", "b.iris", "--record", "run.jsonl"]).status, 0);
  assertExits(folder.iris(["run", "b.iris", "--record", "notes.txt"]), 2, "would overwrite");
  assertEquals(readFileSync(join(folder.path, "notes.txt"), "utf8"), "precious");
});

test("--watch follows imports, outlives errors and stops a stale run", async () => {
  using folder = project({ "a.iris": 'import "b.iris" as B\nlet main = value', "b.iris": "let value = 111" });
  const save = (text) => writeFileSync(join(folder.path, "b.iris"), text);
  await using watcher = folder.start(["run", "a.iris", "--watch"]);
  await watcher.sees("111\n");
  save("let value = (");
  await watcher.sees("error[SyntaxError]");
  save(`${SPIN}let value = let _ = println "going" in spin 0`);
  await watcher.sees("going\n");
  save("let value = 222");
  await watcher.sees("222\n");
});
