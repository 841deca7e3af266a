// Runs the tests on Deno and on Bun. Arguments narrow the run to some files or folders.
import { spawn } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import process from "node:process";
import { stripVTControlCharacters } from "node:util";
import { findChromium, hasRedis, root, tool } from "./tools.mjs";

/** Each host's files are dealt into this many runs, so that no core is idle while the slower host finishes. */
const RUNS_PER_HOST = 6;
/** Some tests fill a 512 MB heap. */
const MOST_AT_ONCE = 4;

// The tests reach nothing beyond this machine.
process.env.DENO_NO_UPDATE_CHECK = "1";

const hosts = [
  {
    name: "deno",
    args: ["test", "-A", "--no-check", "--reporter=dot", "tests/support/together.ts", "--"],
    counts: /(\d+) passed.*?\| (\d+) failed/g,
  },
  {
    name: "bun",
    args: ["test", "--timeout=120000", "--only-failures"],
    counts: /(\d+) pass\n(?:.*\n)*? *(\d+) fail\n/g,
  },
].map((host) => ({ ...host, passed: 0, failed: 0 }));

function testFiles(given) {
  const path = resolve(root, given);
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true }).filter((name) => name.endsWith(".test.ts"));
  return names.sort().map((name) => resolve(path, name));
}

function runOn(host, files) {
  return new Promise((resolve, reject) => {
    const child = spawn(tool(host.name), [...host.args, ...files], { cwd: root, stdio: ["ignore", "pipe", "pipe"] });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => output += text);
    child.on("error", reject);
    child.on("close", (status) => {
      const text = stripVTControlCharacters(output);
      const [counted, passed = 0, failed = 0] = [...text.matchAll(host.counts)].at(-1) ?? [];
      const broke = status !== 0 || counted === undefined;
      if (broke) console.log(text);
      host.passed += Number(passed);
      host.failed += Math.max(Number(failed), broke ? 1 : 0);
      resolve();
    });
  });
}

const paths = process.argv.length > 2 ? process.argv.slice(2) : ["tests"];
const empty = paths.find((path) => testFiles(path).length === 0);
if (empty !== undefined) {
  console.error(`There are no tests at ${empty}.`);
  process.exit(2);
}

const shares = Array.from({ length: RUNS_PER_HOST }, () => []);
paths.flatMap(testFiles).forEach((file, index) => shares[index % RUNS_PER_HOST].push(file));
const runs = hosts.flatMap((host) => shares.filter((files) => files.length > 0).map((files) => ({ host, files })));

async function takeRuns() {
  for (let run = runs.shift(); run !== undefined; run = runs.shift()) await runOn(run.host, run.files);
}

await Promise.all(Array.from({ length: Math.min(availableParallelism(), MOST_AT_ONCE) }, takeRuns));

const includes = (folder) => shares.flat().some((file) => file.startsWith(resolve(root, folder)));
if (includes("tests/remote") && !hasRedis()) {
  console.log("Skipped the tests of remote calls in tests/remote, since there is no redis-server on PATH.");
  console.log("To run them, install Redis: `sudo apt-get install redis-server`, or `brew install redis`.");
}
if (includes("tests/playground") && !findChromium()) {
  console.log("Skipped the tests of the playground in tests/playground, since there is no chromium on PATH.");
  console.log("To run them: `sudo apt-get install chromium`, or set CHROMIUM to the path of Chromium or Chrome.");
}
for (const { name, passed, failed } of hosts) console.log(`On ${name}, ${passed} tests pass and ${failed} fail.`);
const total = (key) => hosts.reduce((sum, host) => sum + host[key], 0);
console.log(`${total("passed")} passed, ${total("failed")} failed`);
process.exitCode = total("failed") > 0 ? 1 : 0;
