import { chmodSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { exec } from "../../lib/effects/exec.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, tempFolder } from "../support/harness.ts";
import { sandboxWith } from "./direct.ts";
import { assertDenied, assertIoError, text, until } from "./support.ts";

function scripts(bodies) {
  const folder = tempFolder(
    Object.fromEntries(Object.entries(bodies).map(([name, body]) => [name, `#!/bin/sh\n${body}`])),
  );
  for (const name of Object.keys(bodies)) chmodSync(`${folder.path}/${name}`, 0o755);
  return folder;
}

test("a program gets its arguments with no shell, and only the granted variables", async () => {
  Object.assign(process.env, { IRIS_TEST_SHOWN: "yes", IRIS_HIDDEN: "no" });
  await using sandbox = sandboxWith(['Exec "echo"', 'Exec "env"', 'EnvGet "IRIS_TEST_SHOWN"']);
  assertEquals(text((await sandbox.perform(exec, "echo", ["$HOME;", "*"])).stdout), "$HOME; *\n");
  assertEquals(text((await sandbox.perform(exec, "env", [])).stdout), "IRIS_TEST_SHOWN=yes\n");
});

test("a name grants that name, a path that path, and a deny covers both", async () => {
  using folder = scripts({ "echo": "echo planted", "tools/fail": "echo oops >&2; exit 3", "tools/banned": "" });
  symlinkSync("banned", `${folder.path}/tools/alias`);
  const allow = ['Exec "echo"', 'Exec "iris-none"', `Exec "${folder.path}/tools/*"`];
  await using sandbox = sandboxWith(allow, ['Exec "banned"']);
  const { code, stderr } = await sandbox.perform(exec, `${folder.path}/tools/fail`, []);
  assertEquals([code, text(stderr)], [3, "oops\n"]);
  for (const path of ["echo", "tools/../echo", "tools/banned", "tools/alias"]) {
    await assertDenied(sandbox.perform(exec, `${folder.path}/${path}`, []));
  }
  await assertDenied(sandbox.perform(exec, "true", []), 'add `Exec "true"`');
  await assertDenied(sandboxWith(["FileRead", "FfiCall"]).perform(exec, "echo", []));
  await assertIoError(sandbox.perform(exec, "iris-none", []), "no such program");
  await assertIoError(sandbox.perform(exec, `${folder.path}/tools/none`, []), "no such file");
  await assertIoError(sandbox.perform(exec, "echo", ["a\0"]));
});

test("a program and its children end with the call, and its output is budgeted", async () => {
  using folder = scripts({
    parent: '(while :; do echo >> "$1"; /bin/sleep 0.01; done) & wait',
    loud: "while :; do echo 0123456789012345678901234567890123456789; done",
  });
  await using sandbox = sandboxWith([`Exec "${folder.path}/*"`]);
  const beat = `${folder.path}/beat`;
  const call = sandbox.begin();
  const running = assertFails(
    () => exec.run(call, call.sandbox.gate.scope, `${folder.path}/parent`, [beat]),
    "Aborted",
  );
  await until(() => existsSync(beat));
  call.finish();
  await running;
  await assertFails(() => sandbox.within({ timeMs: 100 }, exec, `${folder.path}/parent`, [`${beat}2`]), "TimeLimit");
  const beats = readFileSync(beat).length;
  await assertFails(() => sandbox.within({ allocBytes: 1e5 }, exec, `${folder.path}/loud`, []), "MemoryLimit");
  await new Promise((resolve) => setTimeout(resolve, 100));
  assert(readFileSync(beat).length === beats);
});
