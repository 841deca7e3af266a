import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertEquals, assertMatch } from "../support/assert.ts";
import { ROOT, runCli, runScript } from "../support/harness.ts";
import { onEachEngine, RULES, runMain } from "./support.ts";

const path = (name) => join(ROOT, "examples/ivy", name);
const example = (name) => readFileSync(path(name), "utf8");
const PRIMES = "2 3 5 7 11 13 17 19 23 29 31 37 41 43 47 53 59 61 67 71 73 79 83 89 97 ".replaceAll(" ", "\n");

test("primes.iv prints the primes below 100", async () => {
  assertEquals((await runMain(example("primes.iv"))).output, PRIMES);
});

test("shout.iv copies its input in upper case", async () => {
  assertEquals((await runMain(example("shout.iv"), "`az{ é\nend")).output, "`AZ{ é\nEND");
});

test("numbers.iv computes what it says", () =>
  onEachEngine(example("numbers.iv"), (plugin) => {
    assertEquals(plugin.callSync("::gcd", [4_000_000_000, 3_000_000_005]), 5);
    assertEquals(plugin.callSync("::fib", [15]), 610);
    assertEquals(plugin.callSync("::mean", [1, 2]), 1.5);
  }));

test("the host example calls nets directly and through IRIS", () => {
  assertMatch(runScript(path("host.ts")).stdout, /^fib 20 is 6765, in \d+ interactions\n84\/120 is 7\/10\n$/);
});

test("iris run --stats shows each rule, the heap and the speed", () => {
  const { stdout, stderr } = runCli(["run", path("primes.iv"), "--stats"]);
  assertEquals(stdout, PRIMES);
  for (const name of [...RULES, "heapBytes", "speed"]) assertMatch(stderr, new RegExp(`^${name} +[\\d,]+`, "m"));
});

test("iris run applies a net to its arguments, and reads standard input", () => {
  assertEquals(runCli(["run", path("numbers.iv"), "--entry", "::gcd", "12", "18"]).stdout, "6\n");
  assertEquals(runCli(["run", path("shout.iv")], { input: "quiet\n" }).stdout, "QUIET\n");
});
