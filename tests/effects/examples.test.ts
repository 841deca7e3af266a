import { spawn } from "node:child_process";
import { connect } from "node:net";
import process from "node:process";
import { test } from "node:test";
import { assertEquals, assertMatch } from "../support/assert.ts";
import { ROOT, runScript } from "../support/harness.ts";
import { until } from "./support.ts";

test("the plugin host runs each plugin under its own manifest", () => {
  const { status, stdout, stderr } = runScript("examples/plugin-host/host.ts", [], { env: { GREETER_NAME: "tests" } });
  assertEquals([status, stderr], [0, ""]);
  const [endless, greeter, hoarder, nosy, wordCount, summary] = stdout.split(/^(?=\S)/m);
  assertMatch(endless, /may use: nothing\n {2}fails: .*100000 steps/);
  assertMatch(greeter, /"GREETER_NAME".*\n {2}greeter notes for request 7: greeting\n {2}gives: "Hello, tests"/);
  assertMatch(hoarder, /fails: .*heldBytes/);
  assertMatch(nosy, /audit: nosy.iris was refused FileRead .*salaries.txt\n {2}fails: .* is denied by/);
  assertMatch(wordCount, /gives: 10 in \d+ steps\n/);
  assertEquals(summary, "0 plugins are still loaded\n");
});

test("the SQLite report reads the host's database and cannot change it", () => {
  const { status, stdout } = runScript("examples/sqlite-report/host.ts");
  const table = "region\torders\tsales\nsouth\t1\t40.05\nnorth\t2\t15.50\nwest\t1\t7.99\n";
  assertEquals([status, stdout], [0, `${table}total in cents: 6354\ntampering: PermissionDenied\n`]);
});

test("the echo server serves one client while another is idle", async () => {
  const launcher = process.versions.bun ? ["run"] : ["run", "-A"];
  const server = spawn(process.execPath, [...launcher, "examples/echo-server/host.ts", "0"], { cwd: ROOT });
  let output = "";
  server.stdout.on("data", (chunk) => output += chunk);
  try {
    await until(() => output.includes("\n"));
    const client = () => connect({ host: "127.0.0.1", port: Number(/:(\d+)/.exec(output)[1]), allowHalfOpen: true });
    const exchange = async (socket, content) => (await Array.fromAsync(socket.end(content))).join("");
    const idle = client();
    assertEquals(await exchange(client(), "hello"), "hello");
    assertEquals((await exchange(idle, "x".repeat(300_000))).length, 300_000);
    await until(() => output.includes("echoed 300000 bytes"));
  } finally {
    server.kill();
    await new Promise((resolve) => server.on("close", resolve));
  }
});
