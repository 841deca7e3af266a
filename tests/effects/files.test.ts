import { spawnSync } from "node:child_process";
import { existsSync, linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { MOST_HANDLES } from "../../lib/effects/handles.ts";
import { PathTarget } from "../../lib/effects/paths.ts";
import { permits, Scope } from "../../lib/sandbox/gate.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, tempFolder } from "../support/harness.ts";
import { sandboxWith } from "./direct.ts";
import { assertDenied, assertIoError, guestWith, text } from "./support.ts";

const FILES = { "data/a.txt": "a", "data/sub/b.txt": "b", "data/keys/k.pem": "k", "out/secret": "s", "data2/c": "c" };

/** In rules and paths, `@` stands for the temporary folder. */
async function setUp(allow, deny = [], files = {}, options = {}) {
  const folder = tempFolder({ ...FILES, ...files });
  const at = (written) => typeof written === "string" ? written.replace("@", folder.path) : written;
  const guest = await guestWith(allow.map(at), { deny: deny.map(at), ...options });
  return {
    at,
    guest,
    use: (name, ...args) => guest(name, ...args.map(at)),
    link: (target, path) => symlinkSync(at(target), at(path)),
    async [Symbol.asyncDispose]() {
      await guest.runtime.close();
      folder[Symbol.dispose]();
    },
  };
}

test("* stays within a folder, ** crosses folders, and a prefix is no match", async () => {
  await using shallow = await setUp(['FileRead "@/data/*.t?t"']);
  assertEquals(await shallow.use("file_read", "@/data/a.txt"), "a");
  await assertDenied(shallow.use("file_read", "@/data/sub/b.txt"));
  await using deep = await setUp(['FileRead "@/data/**"']);
  assertEquals(await deep.use("file_read", "@/data/./sub//b.txt"), "b");
  assertEquals(await deep.use("dir_list", "@/data/"), ["a.txt", "keys", "sub"]);
  await assertDenied(deep.use("file_read", "@/data2/c"));
});

test("`..` is resolved, and a path outside is denied whether it exists or not", async () => {
  await using s = await setUp(['FileRead "@/data/**"']);
  assertEquals(await s.use("file_read", "@/data/sub/../a.txt"), "a");
  for (const path of ["../out/secret", "../out/missing", "none/../../out/secret", "a.txt/../../out/secret"]) {
    await assertDenied(s.use("file_read", `@/data/${path}`));
  }
  await assertIoError(s.use("file_read", "@/data/missing"), "no such file");
});

test("a link out of a grant is denied, dangling or not, and a link within it works", async () => {
  await using s = await setUp(['FileRead "@/data/**"', 'FileWrite "@/data/**"']);
  s.link("@/out/secret", "@/data/file");
  s.link("../out", "@/data/folder");
  s.link("../out/new", "@/data/dangling");
  s.link("dangling", "@/data/chain");
  s.link("folder/../escaped", "@/data/dots");
  s.link("sub/made", "@/data/inner");
  for (const path of ["file", "folder/secret", "folder/new", "dangling", "chain", "dots", "folder/../data2/c"]) {
    await assertDenied(s.use("file_read", `@/data/${path}`), "leads");
    await assertDenied(s.use("file_stat", `@/data/${path}`));
    await assertDenied(s.use("file_write", `@/data/${path}`, "x"));
    await assertDenied(s.use("file_open", `@/data/${path}`, 2));
  }
  await assertDenied(s.use("dir_list", "@/data/folder"));
  assertEquals([readdirSync(s.at("@/out")), readFileSync(s.at("@/out/secret"), "utf8")], [["secret"], "s"]);
  await s.use("file_write", "@/data/inner", "x");
  assertEquals(await s.use("file_read", "@/data/sub/made"), "x");
});

test("a grant through a link works in either spelling, and so does a deny", async () => {
  for (const granted of ["alias", "data"]) {
    await using s = await setUp([`FileRead "@/${granted}/**"`], [`FileRead "@/${granted}/keys/*"`]);
    s.link("data", "@/alias");
    for (const used of ["alias", "data"]) {
      assertEquals(await s.use("file_read", `@/${used}/a.txt`), "a");
      await assertDenied(s.use("file_read", `@/${used}/keys/k.pem`));
    }
  }
});

test("every spelling of a denied file is denied", async () => {
  const deny = ["café", "straße"].map((name) => `FileRead "@/data/${name}"`).concat('FileRead "*.pem"');
  await using s = await setUp(['FileRead "@/**"'], deny, { "data/café": "x" });
  s.link("café", "@/data/soft");
  s.link("a.txt", "@/data/link.pem");
  linkSync(s.at("@/data/café"), s.at("@/data/hard"));
  const spellings = ["café", "cafe\u0301", "CAFÉ", "ca\u200cfé", "STRASSE", "STRAẞE", "café/", "soft", "hard"];
  for (const name of [...spellings, "keys/k.pem", "keys/K.PEM", "link.pem"]) {
    await assertDenied(s.use("file_read", `@/data/${name}`), "is denied by");
  }
});

test("a grant on Data is no grant on data, where they are different folders", async () => {
  await using s = await setUp(['FileRead "@/Data/**"'], [], { "Data/own": "o" });
  assertEquals(await s.use("file_read", "@/Data/own"), "o");
  if (!existsSync(s.at("@/data/own"))) await assertDenied(s.use("file_read", "@/data/a.txt"));
});

test("a deny beats an exact allow, and leaves ancestors and siblings usable", async () => {
  for (const denied of ["@/data/keys/**", "@/data/keys"]) {
    await using s = await setUp(['FileRead "@/data/keys/k.pem"', 'FileRead "@/**"'], [`FileRead "${denied}"`]);
    await assertDenied(s.use("file_read", "@/data/keys/k.pem"));
    await assertDenied(s.use("file_open", "@/data/keys/k.pem", 0));
    await assertDenied(s.use("dir_list", "@/data/keys"));
    assertEquals((await s.use("file_stat", "@"))[2], 1);
    assertEquals(await s.use("dir_list", "@/data"), ["a.txt", "keys", "sub"]);
    assertEquals(await s.use("file_read", "@/data/a.txt"), "a");
  }
});

test("a read grant on one file allows neither writes nor siblings", async () => {
  await using s = await setUp(['FileRead "@/data/a.txt"', 'FileOpen "@/data/a.txt"']);
  const handle = await s.use("file_open", "@/data/a.txt", "r");
  await assertDenied(s.use("file_write_bytes", handle, "x"));
  await assertDenied(s.use("file_write", "@/data/a.txt", "x"));
  for (const mode of [1, 2]) await assertDenied(s.use("file_open", "@/data/a.txt", mode), "add `FileWrite");
  await assertDenied(s.use("file_read", "@/data/sub/b.txt"));
  await assertDenied(s.use("dir_list", "@/data"));
  assertEquals(text(await s.use("file_read_bytes", handle, 9)), "a");
  await s.use("file_close", handle);
});

test("a write grant covers its handles, and no reading", async () => {
  await using s = await setUp(['FileWrite "@/data/*"']);
  for (const [mode, content] of [[2, "ab"], [1, "b"]]) {
    const handle = await s.use("file_open", "@/data/a.txt", mode);
    assertEquals(await s.use("file_write_bytes", handle, "b"), 1);
    await assertDenied(s.use("file_read_bytes", handle, 1));
    await s.use("file_close", handle);
    assertEquals(readFileSync(s.at("@/data/a.txt"), "utf8"), content);
  }
  await assertDenied(s.use("file_open", "@/data/a.txt", 0));
  await assertDenied(s.use("file_stat", "@/data/a.txt"));
});

test("relative paths start where the runtime was made, even if the host moves", async () => {
  using folder = tempFolder({ "one/a": "1", "two/a": "2" });
  const home = process.cwd();
  process.chdir(`${folder.path}/one`);
  const pending = guestWith(['FileRead "./*"']);
  process.chdir(home);
  await using guest = await pending;
  assertEquals(await guest("file_read", "a"), "1");
  await assertDenied(guest("file_read", "../two/a"));
  await assertDenied(guest("dir_list", "."), 'add `FileRead "."`');
});

test("no wildcard covers /proc, /sys or /dev", () => {
  const allowed = (rule, path) => {
    const call = sandboxWith([rule]).begin();
    return permits(call, Scope.UNRESTRICTED, "FileRead", new PathTarget(call, path));
  };
  for (const path of ["/proc/iris-none", "/sys/iris-none", "/dev/iris-none"]) {
    assertEquals(["FileRead", 'FileRead "/**"', `FileRead "${path}"`].map((rule) => allowed(rule, path)), [
      false,
      false,
      true,
    ]);
  }
});

test("what is not a file, or not a path, is an IoError", async () => {
  await using s = await setUp(['FileRead "@/**"', 'FileWrite "@/**"']);
  s.link("loop", "@/loop");
  await assertIoError(s.use("file_read", "@/loop"), "loop");
  await assertIoError(s.use("file_read", "@/data"), "folder");
  await assertIoError(s.use("dir_list", "@/data/a.txt"), "not a folder");
  await assertIoError(s.use("file_write", "@/none/a", "x"), "no such file");
  for (const path of ["", "@/data/a.txt\0x", "@/" + "a".repeat(300), "@/" + "a/".repeat(1900), "a".repeat(5000)]) {
    await assertIoError(s.use("file_read", path));
  }
  await assertFails(() => s.use("file_open", "@/data/a.txt", 3), "TypeError", "no mode 3");
  if (spawnSync("mkfifo", [s.at("@/pipe")]).status !== 0) return;
  await assertIoError(s.use("file_read", "@/pipe"), "not a regular file");
  await assertIoError(s.use("file_write", "@/pipe", "x"));
});

test("handles belong to one plugin, are capped, are not reused and are released on close", async () => {
  await using s = await setUp(['FileRead "@/**"']);
  const openUnder = () =>
    readdirSync("/proc/self/fd").filter((fd) => new PathTarget(call, `/proc/self/fd/${fd}`).text.startsWith(s.at("@")));
  const call = sandboxWith([]).begin();
  for (let count = 0; count < MOST_HANDLES; count++) await s.use("file_open", "@/data/a.txt", 0);
  await assertIoError(s.use("file_open", "@/data/a.txt", 0), "close some");
  const other = await s.guest.runtime.load("let main h = file_read_bytes h 1");
  await assertIoError(other.call("main", [1]), "not an open file of this plugin");
  await s.use("file_close", 1);
  assertEquals(await s.use("file_open", "@/data/a.txt", 0), MOST_HANDLES + 1);
  await assertIoError(s.use("file_read_bytes", 1, 1), "has been closed");
  if (process.platform !== "linux") return;
  assertEquals(openUnder().length, MOST_HANDLES);
  await s.guest.plugin.close();
  assertEquals(openUnder(), []);
});

test("a large file is exact under call and callSync, and lets the event loop run", async () => {
  await using s = await setUp(['FileRead "@/**"', 'FileWrite "@/**"']);
  const content = new Uint8Array(3_500_000).map((_, index) => index % 251);
  const isExact = (bytes) => bytes.length === content.length && bytes.every((byte, index) => byte === content[index]);
  await s.use("file_write", "@/big", content);
  let turns = 0;
  setImmediate(() => turns++);
  assert(isExact(await s.use("file_read_all", "@/big")));
  assertEquals(turns, 1);
  s.guest.plugin.callSync("file_write", [s.at("@/big2"), content]);
  assert(isExact(s.guest.plugin.callSync("file_read_all", [s.at("@/big2")])));
});

test("reads and writes count against the allocation limit, before they happen", async () => {
  const source = `let whole p = file_read_all p
    let part p = file_read_bytes (file_open p 0) 1000000000000
    let flood p = let h = file_open p 1 in let b = random_bytes 10000 in map (\\_ -> file_write_bytes h b) (list_range 0 99)`;
  const options = { source, limits: { allocBytes: 100_000 } };
  await using s = await setUp(['FileRead "@/**"', 'FileWrite "@/**"', "RandomBytes"], [], {}, options);
  writeFileSync(s.at("@/big"), new Uint8Array(200_000));
  await assertFails(() => s.use("whole", "@/big"), "MemoryLimit");
  await assertFails(() => s.use("part", "@/big"), "MemoryLimit");
  assertEquals(text(await s.use("part", "@/data/a.txt")), "a");
  await assertFails(() => s.use("flood", "@/flood"), "MemoryLimit");
  assert(readFileSync(s.at("@/flood")).length < 100_000);
});
