// Runs the tests on Deno and on Bun at once. Arguments narrow the run to some files or folders.
import { spawn } from "node:child_process";
import process from "node:process";
import { stripVTControlCharacters } from "node:util";
import { root, tool } from "./tools.mjs";

const paths = process.argv.length > 2 ? process.argv.slice(2) : ["tests"];
// The tests reach nothing beyond this machine.
process.env.DENO_NO_UPDATE_CHECK = "1";

const hosts = [
  {
    name: "deno",
    args: ["test", "-A", "--no-check", "--reporter=dot", ...paths],
    counts: /(\d+) passed.*?\| (\d+) failed/g,
  },
  {
    name: "bun",
    args: ["test", "--timeout=120000", "--only-failures", ...paths.map((path) => `./${path}`)],
    counts: /(\d+) pass\n(?:.*\n)*? *(\d+) fail\n/g,
  },
];

function runOn(host) {
  return new Promise((resolve, reject) => {
    const child = spawn(tool(host.name), host.args, { cwd: root, stdio: ["ignore", "pipe", "pipe"] });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => output += text);
    child.on("error", reject);
    child.on("close", (status) => {
      const text = stripVTControlCharacters(output);
      const [, passed = 0, failed = 0] = [...text.matchAll(host.counts)].at(-1) ?? [];
      const broke = status !== 0 || Number(passed) === 0;
      if (broke) console.log(text);
      const result = { passed: Number(passed), failed: Math.max(Number(failed), broke ? 1 : 0) };
      console.log(`On ${host.name}, ${result.passed} tests pass and ${result.failed} fail.`);
      resolve(result);
    });
  });
}

const results = await Promise.all(hosts.map(runOn));
const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
console.log(`${total("passed")} passed, ${total("failed")} failed`);
process.exitCode = total("failed") > 0 ? 1 : 0;
