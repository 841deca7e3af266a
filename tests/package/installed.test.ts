// The package as an application gets it, on the host that runs the tests.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync, unlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { OwnRedis } from "../../bench/remote/redis.ts";
import { installPacked, installSource } from "../../scripts/install-copy.mjs";
import { hasRedis, tool } from "../../scripts/tools.mjs";
import { Client } from "../debugger/client.ts";
import { at, startEditor } from "../editor/client.ts";
import { exampleFor } from "../remote/support.ts";
import { assertEquals, assertMatch } from "../support/assert.ts";
import { ROOT, tempFolder } from "../support/harness.ts";

const HOST = process.versions.bun ? "bun" : "deno";
const RECURSIVE = { recursive: true };
const SLOW = { timeout: 300_000 };
const TRACE = `import { createRuntime } from "iris-sandbox";
try {
  createRuntime({ limits: 1 });
} catch (error) {
  console.log(error.stack);
}`;

const environmentFor = (bin) => ({ ...process.env, NO_COLOR: "1", PATH: [bin, "/usr/bin", "/bin"].join(delimiter) });

function checkApplication(folder) {
  cpSync(join(ROOT, "tests/package/application"), folder, RECURSIVE);
  // The command must find this host, and no other.
  const bin = join(folder, "bin");
  mkdirSync(bin);
  symlinkSync(process.execPath, join(bin, HOST));
  symlinkSync(join(folder, "node_modules/iris-sandbox/bin/iris.js"), join(bin, "iris"));
  const env = environmentFor(bin);
  const output = (command, args, input = "") => {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd: folder, env, input, encoding: "utf8" });
    assertEquals(status, 0, `${command} ${args.join(" ")}\n${stdout}${stderr}`);
    return stdout;
  };

  assertEquals(JSON.parse(output(process.execPath, ["run", "pure.ts"])), {
    tool: [9, false],
    prompt: true,
    remote: "npm install bullmq@6 ioredis@6",
    host: [3, 0.5],
    checked: true,
    hot: 75025,
    large: 1000000,
    library: "Ok(1, 2.5)",
    hashed: 1,
    ivy: "ran",
    reversible: [2, -1],
    alan: [true, 0],
    refused: "PermissionDenied",
  });
  const powers = output(process.execPath, ["run", ...HOST === "deno" ? ["-A"] : [], "powers.ts"]);
  assertEquals(powers, "[[[42]],3,5,1,166167000]\n".repeat(2));

  // Deno runs no TypeScript under node_modules.
  const examples = HOST === "bun" ? "node_modules/iris-sandbox/examples" : "examples";
  if (HOST === "deno") cpSync(join(folder, "node_modules/iris-sandbox/examples"), join(folder, examples), RECURSIVE);
  const example = (name, ...permissions) =>
    output(process.execPath, ["run", ...HOST === "deno" ? permissions : [], `${examples}/${name}/host.ts`]);
  assertMatch(example("invoice", "--allow-read"), /total +93\.73/);
  assertMatch(example("csv-report", "--allow-read"), /2026-03-29,2,39\.10/);
  assertMatch(example("webhook", "--allow-read", "--allow-net"), /booked p_7/);

  writeFileSync(join(folder, "a.iris"), "let test_sum = 1 + 1 == 2\nlet main n = n * 2\n");
  const iris = join(bin, "iris");
  assertEquals(output(iris, ["run", "a.iris", "21"]), "42\n");
  assertMatch(output(iris, ["test", "a.iris"]), /1 passed, 0 failed/);
  assertEquals(output(iris, ["repl", "a.iris"], "main 4\n:type 1\n"), "8\nInt\n");
  assertMatch(output(iris, ["types", "a.iris"]), /TypedPlugin/);
  return output;
}

async function checkDebugger(folder) {
  writeFileSync(join(folder, "main.iris"), "edition 2\nlet main n =\n  let twice = n * 2 in\n  twice + 1\n");
  const bin = join(folder, "bin");
  await using client = new Client(folder, [join(bin, "iris")], environmentFor(bin));
  await client.launch({ args: [20] }, () => client.breakAt("main.iris", 4));
  assertEquals(await client.stop(), "breakpoint main:4");
  assertEquals(await client.evaluate("List.sum [n, twice]"), "60");
  assertEquals([await client.stop("continue"), client.output.stdout], ["exit 0", "41\n"]);
}

async function checkLanguageServer(folder) {
  const bin = join(folder, "bin");
  await using editor = await startEditor(folder, [join(bin, "iris")], environmentFor(bin));
  const [{ message }] = await editor.open(
    "new.iris",
    'edition 2\nimport "a.iris" as A\nlet n = List.summ [A.main 1]\n',
  );
  assertMatch(message, /did you mean `sum`/);
  assertEquals((await editor.ask("definition", "new.iris", at(2, 22))).uri, editor.uriOf("a.iris"));
  assertEquals(await editor.quit(), 0);
}

/** The peers are taken away again, since the types must do without them. */
async function checkRemoteCalls(folder, output) {
  await using redis = await OwnRedis.start();
  const peers = ["bullmq", "ioredis"].map((name) => join("node_modules", name));
  for (const peer of peers) symlinkSync(join(ROOT, peer), join(folder, peer));
  writeFileSync(join(folder, "remote.ts"), exampleFor(redis));
  assertEquals(output(process.execPath, ["run", ...HOST === "deno" ? ["-A"] : [], "remote.ts"]), "600\n");
  for (const peer of peers) unlinkSync(join(folder, peer));
}

test("from a tarball, it needs no permissions, survives bundling, and has its command and types", SLOW, async () => {
  using folder = tempFolder();
  installPacked(folder.path);
  const output = checkApplication(folder.path);
  const bundler = ["build", "pure.ts", "--target=bun", "--outfile=alone/app.js"];
  output(tool("bun"), HOST === "bun" ? bundler : bundler.with(2, "--target=node"));
  assertEquals(output(process.execPath, ["run", "alone/app.js"]), output(process.execPath, ["run", "pure.ts"]));

  await checkDebugger(folder.path);
  await checkLanguageServer(folder.path);
  if (hasRedis()) await checkRemoteCalls(folder.path, output);

  // Bun takes its bytecode, whose functions keep their names in a trace.
  writeFileSync(join(folder.path, "trace.js"), TRACE);
  const trace = output(process.execPath, ["run", "trace.js"]);
  assertMatch(trace, HOST === "bun" ? /at createRuntime .*dist.bun-\d/ : /at createRuntime .*dist.chunk/);

  if (HOST === "deno") return void output(process.execPath, ["check", "pure.ts"]);
  for (const [module, resolution] of [["nodenext", "nodenext"], ["preserve", "bundler"]]) {
    const options = [
      "--noEmit",
      "--strict",
      "--target",
      "es2022",
      "--module",
      module,
      "--moduleResolution",
      resolution,
    ];
    output(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), ...options, "pure.ts"]);
  }
});

test("Bun's install from git works with nothing built", { ...SLOW, skip: HOST !== "bun" }, () => {
  using folder = tempFolder();
  installSource(folder.path);
  checkApplication(folder.path);
});
