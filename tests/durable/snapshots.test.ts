import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { tool } from "../../scripts/tools.mjs";
import { assert, assertEquals, assertStringIncludes } from "../support/assert.ts";
import { assertFails, ROOT, runCli, tempFolder } from "../support/harness.ts";
import { answering, finish, service } from "./support.ts";

const SOURCE = "let main n = let _ = note n in let a = ask n in note a";
const FIXTURES = join(ROOT, "tests/release/fixtures/snapshots");

for (const snapshotKey of [undefined, "secret"]) {
  test(`a ${snapshotKey ? "signed" : "plain"} snapshot is refused for any change, before any effect`, async () => {
    await using host = service(SOURCE, { snapshotKey });
    const plugin = await host.load();
    const { snapshot, pending } = await plugin.start("main", [1]);
    const resume = (text) => plugin.resume(text, answering(pending, () => 2));
    for (let at = 0; at < snapshot.length - 1; at++) {
      await assertFails(() => resume(snapshot.slice(0, at)), "ReplayError");
      const other = snapshot[at] === "2" ? "3" : "2";
      await assertFails(() => resume(snapshot.slice(0, at) + other + snapshot.slice(at + 1)), "ReplayError");
    }
    await assertFails(() => resume(snapshot.replace('"version":1', '"version":2')), "ReplayError", "version 2");
    await assertFails(() => resume('{"format":"iris-recording","version":2}\n'), "ReplayError", "not a snapshot");
    await assertFails(() => plugin.resume(snapshot, { 2: { value: 1 } }), "ReplayError", pending[0].id);
    const changed = await host.load(SOURCE.replace("note a", "note [a]"));
    await assertFails(() => changed.resume(snapshot), "ReplayError", await plugin.hash());
    assertEquals(host.notes, [1]);

    for (const saved of [snapshot.trimEnd(), `\ufeff${snapshot.replaceAll("\n", "\r\n")}\r\n`]) {
      assert((await resume(saved)).done);
    }
    assert((await (await host.load(`-- Reworded.\n${SOURCE}`)).resume(snapshot, answering(pending, () => 2))).done);
  });
}

test("a snapshot needs the key that it was made with, or none", async () => {
  const keys = [undefined, "one", new TextEncoder().encode("two")];
  const plugins = await Promise.all(keys.map((snapshotKey) => service(SOURCE, { snapshotKey }).load()));
  const [plain, signed] = await Promise.all(plugins.map(async (plugin) => (await plugin.start("main", [1])).snapshot));
  await assertFails(() => plugins[1].resume(plain), "ReplayError", "not signed");
  await assertFails(() => plugins[0].resume(signed), "ReplayError", "is signed");
  await assertFails(() => plugins[2].resume(signed), "ReplayError", "another `snapshotKey`");
});

for (const [file, snapshotKey] of [["plain-1.snapshot", undefined], ["signed-1.snapshot", "fixture"]]) {
  test(`the stored ${file} goes on`, async () => {
    await using host = service(readFileSync(join(FIXTURES, "refund.iris"), "utf8"), { snapshotKey });
    const turn = await (await host.load()).resume(readFileSync(join(FIXTURES, file), "utf8"));
    assertEquals(turn.pending.map(({ args }) => args), [["tea"], ["cup"]]);
    const { value } = await finish(host, turn, (sku) => sku.toUpperCase());
    assertEquals(value, { id: 2n ** 60n, first: 1, answers: ["TEA", "refused", "CUP"] });
    assertEquals(host.notes, ["done"]);
  });
}

const SHELL_SOURCE = `edition 2
val approve : Decimal -> Bool
val sign : String -> String
let main cents : Decimal -> String =
  let _ = println "asking" in
  let ok = approve cents in
  let _ = println "signing" in
  if ok then sign "\${cents}" else "refused"`;

test(
  "a call starts on Deno, resumes on Bun and finishes on Deno, from a shell",
  { skip: !process.versions.deno },
  () => {
    using folder = tempFolder({ "refund.iris": SHELL_SOURCE });
    const [source, saved] = ["refund.iris", "call.snapshot"].map((name) => join(folder.path, name));
    const env = { ...process.env, IRIS_SNAPSHOT_KEY: "secret" };
    const lines = ({ stdout, status }) => [status, stdout.replace(/"id":"[^"]+",/, "").split("\n")];

    const first = runCli(["run", source, "0.1234567890123456789", "--pause-on", "approve", "--snapshot", saved], {
      env,
    });
    assertEquals(lines(first), [3, ["asking", '{"name":"approve","args":["0.1234567890123456789"]}', ""]]);
    assertEquals(statSync(saved).mode & 0o777, 0o600);
    const { id } = JSON.parse(first.stdout.split("\n")[1]);
    const args = [join(ROOT, "lib/cli/main.ts"), "resume", source, saved, "--answer", `${id}=true`];
    const second = spawnSync(tool("bun"), args, { encoding: "utf8", env });
    assertEquals(lines(second), [3, ["signing", '{"name":"sign","args":["0.1234567890123456789"]}', ""]]);
    assertEquals(lines(runCli(["resume", source, saved, "--answer", '"signed"'], { env })), [0, ["signed", ""]]);
  },
);

test("the command line loses nothing by a mistake", () => {
  using folder = tempFolder({ "refund.iris": SHELL_SOURCE, "notes.txt": "mine" });
  const [source, saved, notes] = ["refund.iris", "call.snapshot", "notes.txt"].map((name) => join(folder.path, name));
  const refused = (args, status, message) => {
    const outcome = runCli(args);
    assertEquals([outcome.status, outcome.stdout], [status, ""], outcome.stderr);
    assertStringIncludes(outcome.stderr, message);
  };
  const run = ["run", source, "1", "--pause-on"];
  refused([...run, "approve"], 2, "--snapshot");
  refused([...run, "aprove", "--snapshot", saved], 2, "`approve`");
  refused([...run, "approve", "--snapshot", notes], 2, "notes.txt");
  refused([...run, "approve", "--snapshot", join(saved, "deeper")], 1, "cannot write");
  assert(!existsSync(saved));
  assertEquals(runCli([...run, "approve", "--snapshot", saved]).status, 3);
  const snapshot = readFileSync(saved, "utf8");
  writeFileSync(notes, Buffer.from(`\ufeff${snapshot}`, "utf16le"));
  refused(["resume", source, notes, "--fail", "too old"], 1, "too old");
  refused(["resume", source, saved, "--answer", "yes"], 1, "JSON");
  assertEquals(readFileSync(saved, "utf8"), snapshot);
});
