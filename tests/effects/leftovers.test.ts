// A call that fails leaves files and databases as they were, and says why.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { writeFile } from "../../lib/effects/files.ts";
import { Scope } from "../../lib/sandbox/gate.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, ROOT, runCli, runScript, tempFolder } from "../support/harness.ts";
import { sandboxWith } from "./direct.ts";
import { assertIoError, guestWith, until } from "./support.ts";

const onLinux = { skip: process.platform !== "linux" };
const IMPORT = `import { createRuntime } from ${JSON.stringify(`${ROOT}/mod.ts`)};`;
const namesIn = ({ path }) => fs.readdirSync(path).sort();
const contentOf = ({ path }, name) => fs.readFileSync(`${path}/${name}`, "utf8");

test("a write that finds no room keeps the old content, and leaves no draft", onLinux, () => {
  const old = { plain: "old", linked: "old", large: "o".repeat(3e6) };
  using folder = tempFolder(old);
  fs.linkSync(`${folder.path}/linked`, `${folder.path}/twin`);
  fs.linkSync(`${folder.path}/large`, `${folder.path}/large-twin`);
  using host = tempFolder({
    "host.ts": `${IMPORT}
      const plugin = await createRuntime({ manifest: { allow: ["FileWrite"] } }).load("let put a b = file_write a b");
      for (const name of ["plain", "linked", "large", "new"]) {
        await plugin.call("put", ["${folder.path}/" + name, "x".repeat(2.5e6)]).catch(({ code }) => console.log(code));
      }`,
  });
  const flags = process.versions.bun ? [] : ["-A", "--no-check", "--no-code-cache", "--config", `${ROOT}/deno.json`];
  const limited = ["-c", `trap "" XFSZ; ulimit -f 2000; exec "$@"`, "sh", process.execPath, "run", ...flags];
  const { stdout } = spawnSync("sh", [...limited, `${host.path}/host.ts`], { encoding: "utf8" });
  assertEquals(stdout, "IoError\n".repeat(4));
  assertEquals(namesIn(folder), ["large", "large-twin", "linked", "plain", "twin"]);
  for (const [name, content] of Object.entries(old)) assert(contentOf(folder, name) === content, name);
});

test("a written file keeps its mode, owner, links and handles", onLinux, async () => {
  using folder = tempFolder({ own: "old", linked: "old and long", log: "old" });
  const at = (name) => `${folder.path}/${name}`;
  fs.chmodSync(at("own"), 0o640);
  if (process.getuid() === 0) fs.chownSync(at("own"), 12, 34);
  fs.symlinkSync("own", at("pointer"));
  fs.linkSync(at("linked"), at("twin"));
  const identity = () => (({ mode, uid, gid }) => [mode, uid, gid])(fs.statSync(at("own")));
  const before = identity();
  await using guest = await guestWith(["own", "linked", "log"].map((name) => `FileWrite "${at(name)}"`));
  const handle = await guest("file_open", at("log"), 2);
  for (const name of ["pointer", "linked", "log"]) await guest("file_write", at(name), "new");
  await guest("file_write_bytes", handle, Uint8Array.of(33));
  assertEquals(["own", "twin", "log"].map((name) => contentOf(folder, name)), ["new", "new", "new!"]);
  assertEquals([identity(), fs.readlinkSync(at("pointer"))], [before, "own"]);
  assertEquals(namesIn(folder), ["linked", "log", "own", "pointer", "twin"]);
});

test("a file is written in a closed folder, and a closed file is not", { skip: !process.getuid?.() }, async () => {
  using folder = tempFolder({ "closed/open": "old", "fixed": "old" });
  fs.chmodSync(`${folder.path}/fixed`, 0o444);
  fs.chmodSync(`${folder.path}/closed`, 0o555);
  using _ = { [Symbol.dispose]: () => fs.chmodSync(`${folder.path}/closed`, 0o755) };
  await using guest = await guestWith(["FileWrite"]);
  await guest("file_write", `${folder.path}/closed/open`, "new");
  await assertIoError(guest("file_write", `${folder.path}/fixed`, "new"), "denies");
  assertEquals([contentOf(folder, "closed/open"), contentOf(folder, "fixed")], ["new", "old"]);
});

test("no guest sees a draft, which goes when its call ends", async () => {
  using folder = tempFolder({ file: "old" });
  await using sandbox = sandboxWith(["FileWrite"]);
  await using guest = await guestWith(["FileRead"]);
  const call = sandbox.begin();
  const writing = writeFile.run(call, Scope.UNRESTRICTED, `${folder.path}/file`, new Uint8Array(3e6));
  const [draft] = namesIn(folder);
  assertEquals([namesIn(folder).length, guest.plugin.callSync("dir_list", [folder.path])], [2, ["file"]]);
  const refused = assertIoError(guest("file_read", `${folder.path}/${draft}`), "draft");
  call.finish();
  await Promise.all([refused, assertFails(() => writing, "Aborted")]);
  assertEquals([namesIn(folder), contentOf(folder, "file")], [["file"], "old"]);
});

test("a full stdout or stderr is an IoError, in the library and on the command line", onLinux, () => {
  using folder = tempFolder({
    "say.iris": 'let main u = println "hello"',
    "host.ts": `${IMPORT}
      const plugin = await createRuntime({ manifest: { allow: ["Print"] } }).load("let main u = print 1");
      for (const _ of [1, 2]) await plugin.call("main").catch(({ code, message }) => console.error(code, message));`,
  });
  const full = fs.openSync("/dev/full", "w");
  using _ = { [Symbol.dispose]: () => fs.closeSync(full) };
  const stdio = ["ignore", full, "pipe"];
  const message = "cannot write to stdout: the disk is full";
  assertEquals(runScript(`${folder.path}/host.ts`, [], { stdio }).stderr, `IoError ${message}\n`.repeat(2));
  const saying = ["run", `${folder.path}/say.iris`, "--allow", "Print"];
  for (const words of [saying, ["--version"]]) {
    const { status, stderr } = runCli(words, { stdio });
    assert(status === 1 && stderr.includes("IoError") && stderr.includes(message), stderr);
  }
  assertEquals(runCli(saying, { stdio: ["ignore", full, full] }).status, 1);
});

const FLOOD =
  "with recursive c(i) as (select 1 union all select i + 1 from c) insert into t select zeroblob(200) from c";
const IDLE =
  "insert into t values (2); with recursive c(i) as (select 1 union all select i + 1 from c) select count(*) from c";

test("a write that is cut short leaves no journal, and a reader gets past one that a crash left", async () => {
  using folder = tempFolder({});
  const path = `${folder.path}/shop.db`;
  await using writer = await guestWith([`DbExecute "${path}"`]);
  await writer("db_execute", "create table t(x); insert into t values (1)");
  const { size } = fs.statSync(path);
  const hasSpilled = () => fs.statSync(path).size > size;

  const controller = new AbortController();
  const aborted = writer.plugin.call("db_execute", [FLOOD], { signal: controller.signal });
  await until(hasSpilled);
  using crashed = tempFolder({});
  for (const name of ["shop.db", "shop.db-journal"]) {
    fs.copyFileSync(`${folder.path}/${name}`, `${crashed.path}/${name}`);
  }
  controller.abort();
  await assertFails(() => aborted, "Aborted");
  await until(() => namesIn(folder).length === 1);
  assertEquals(fs.statSync(path).size, size);

  const closed = assertFails(() => writer("db_execute", `begin; ${IDLE}`), "Aborted");
  await until(() => namesIn(folder).length === 2);
  await writer.plugin.close();
  assertEquals(namesIn(folder), ["shop.db"]);
  await closed;

  await using reader = await guestWith([`DbQuery "${crashed.path}/shop.db"`]);
  assertEquals(await reader("db_query", "select count(*) from t"), [[1]]);
  await assertFails(() => reader("db_query", "insert into t values (3)"), "PermissionDenied");
  assertEquals(namesIn(crashed), ["shop.db"]);
});
