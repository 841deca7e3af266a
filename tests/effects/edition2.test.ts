// The effects that edition 2 inherits take what was meant, or refuse it.
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { assertEquals } from "../support/assert.ts";
import { assertFails, ENGINES, tempFolder } from "../support/harness.ts";
import { assertFailure, assertTypeError, evaluator, guestWith, httpServer, mirror, text } from "./support.ts";

const latin1 = (text) => Uint8Array.from(Buffer.from(text, "latin1"));

test("file_read drops a byte-order mark, and refuses what is not UTF-8", async () => {
  const files = {
    marked: "\uFEFFa\uFFFD\r\n",
    legacy: latin1("a\nn\xe9e"),
    wide: latin1("\xff\xfea\0"),
    cut: latin1("ab\xef\xbf"),
  };
  using folder = tempFolder(files);
  await using run = evaluator([`FileRead "${folder.path}/**"`]);
  const read = (name) => run("file_read a", `${folder.path}/${name}`);
  assertEquals(await read("marked"), "a\uFFFD\r\n");
  await assertFailure(read("legacy"), 'legacy" is not UTF-8: it has the byte 0xE9 at offset 3, on line 2');
  await assertFailure(read("wide"), "UTF-16");
  await assertFailure(read("cut"), "0xEF at offset 2");
  await using first = await guestWith([`FileRead "${folder.path}/**"`]);
  assertEquals(await first("file_read", `${folder.path}/legacy`), "a\nn\uFFFDe");
});

test("read_line does the same, and goes on after a bad line", async () => {
  const stdin = latin1("\xef\xbb\xbfa\n\xe9\n\xef\xbb\xbfb");
  await using run = evaluator(["ReadLine"], { io: { stdin } });
  assertEquals(await run("read_line ()"), "a\n");
  await assertFailure(run("read_line ()"), "not UTF-8");
  await assertTypeError(run('read_line "Name? "'), "`print`");
  assertEquals(await run("[read_line (), read_line ()]"), ["\uFEFFb", ""]);
});

test("names that are not UTF-8 are refused", { skip: process.platform !== "linux" }, async () => {
  using folder = tempFolder({ "sound/\uFFFD": "", "broken/a": "" });
  await using run = evaluator([`FileRead "${folder.path}/**"`, 'EnvGet "IRIS_TEST_*"']);
  assertEquals(await run("dir_list a", `${folder.path}/sound`), ["\uFFFD"]);
  // Deno cannot make such a file.
  if (process.versions.bun) {
    writeFileSync(Buffer.from(`${folder.path}/broken/\xe9`, "latin1"), "");
    await assertFailure(run("dir_list a", `${folder.path}/broken`), "not UTF-8");
  }
  process.env.IRIS_TEST_MENDED = "n\uFFFDe";
  await assertFailure(run('env_get "IRIS_TEST_MENDED"'), "not UTF-8");
  assertEquals(await run('env_get "IRIS_TEST_UNSET" ?? "none"'), "none");
});

test("files take whole floats, and give Bools and empty lists", async () => {
  for (const engine of ENGINES) {
    using folder = tempFolder();
    await using run = evaluator([`FileRead "${folder.path}/**"`, `FileWrite "${folder.path}/**"`], { engine });
    const path = `${folder.path}/out`;
    assertEquals(await run("[dir_list a, (file_stat a)[2]]", folder.path), [[], true]);
    assertEquals(await run('file_write_bytes (file_open a 1.0 * 1.0) "né"', path), 3);
    assertEquals(await run("[file_read_bytes (file_open a 0d) (4 / 4), (file_stat a)[2]]", path), [latin1("n"), false]);
    for (const mode of ['"w"', "true", "null", "1.5", "3"]) {
      await assertTypeError(run(`file_open a ${mode}`, path), "1 writes");
    }
    await assertTypeError(run("file_write a null", path), "a String or Bytes, but got null");
    await assertTypeError(run("file_write a { n = 1 }", path), "the record { n = 1 }");
    await assertTypeError(run("file_write_bytes 1 [65]"), "the list [65]");
    await assertTypeError(run("file_read (file_read_all a)", path), "needs a String");
    assertEquals(readFileSync(path, "utf8"), "né");
  }
});

test("an argument is never guessed at", async () => {
  await using run = evaluator(["Sleep", "SleepMs", "Random", "RandomBytes", "ThreadSpawn", "SendMessage"]);
  const accepted = '[sleep 0.5, sleep_ms 0.5d, effect (16 / 2) 0.5, perform_effect "sleep" [1], random_bytes 0.0]';
  assertEquals(await run(accepted), [null, null, null, null, new Uint8Array()]);
  const refusals = {
    "sleep true": "a number",
    'sleep "1"': "a number",
    "sleep a": "milliseconds",
    "random 1 6": "modulo",
    "perform_effect 10 [1, 6]": "modulo",
    "effect (9 + 1) 1 6": "takes 1 argument",
    "effect true 1": "tag or name",
    "perform_effect 8.5 1": "tag or name",
    "perform_effect 8 [1, 2]": "takes 1 argument",
    "random_bytes true": "an Int",
    "tcp_write 1 5": "a String or Bytes",
    "thread_spawn null": "but got null",
    "thread_spawn (\\x y -> x)": "one parameter",
    "send_message (random_bytes 1) 1": "as a key",
    'mmap_exec "text"': "Bytes",
    "call_native 1 [true]": "an Int",
  };
  for (const [source, message] of Object.entries(refusals)) await assertTypeError(run(source, NaN), message);
});

test("slots treat 2.0 as 2, and do not wrap", async () => {
  await using run = evaluator(["AtomicRead", "AtomicWrite", "AtomicAdd"]);
  const sums = '[atomic_write 1.0 2.0, atomic_add "1" (-3.0), atomic_read 1, atomic_read true]';
  assertEquals(await run(sums), [null, 2, -1, null]);
  const overflow = 'let _ = atomic_write "k" a in atomic_add "k" b';
  await assertFails(() => run(overflow, 2n ** 63n - 1n, 1), "Overflow");
  await assertFails(() => run(overflow, -(2n ** 63n), -1), "Overflow");
});

test("http_get and http_post take a record of headers, and drop none", async () => {
  using server = await httpServer(mirror);
  await using run = evaluator([`HttpRequest "${server.host}"`]);
  for (const source of ['http_get a { key = "k" }', 'http_post a "x" [("Key", "k")]']) {
    assertEquals(JSON.parse(text(await run(source, server.url))).headers.key, "k");
  }
  await assertTypeError(run('http_get a { host = "other" }', server.url), "only the runtime sets");
  await assertTypeError(run("http_post a 5", server.url), "a String or Bytes");
});

test("SQL keeps its parameters and its text, or says why not", async () => {
  const source = `edition 2
    let query sql values = db_query sql values
    let execute sql values = db_execute sql values
    let bare sql = db_query sql
    let kinds () = db_query "select ?, ?, ?, typeof(?), ? < 20, ?" [true, null, 19.99d, 25.0, 19.99d, 1d / 3]
    let store sql = db_execute sql [12345678901234567890.123456789d]
    let prices () =
      let _ = db_execute "insert into t(exact, rough) values (?1, ?1)" 0.07d in
      db_query "select exact, rough from t" |> map (\\[exact, rough] -> [Decimal.from exact, rough == 0.07d])`;
  await using guest = await guestWith(["DbQuery", "DbExecute"], { source });
  assertEquals(await guest("kinds"), [[1, null, 19.99, "integer", 1, `0.${"3".repeat(34)}`]]);
  assertEquals(await guest("query", "select ?", null), [[null]]);
  assertEquals(await guest("query", "select '?' as [a?], 1 as a$b /* :c */ where 0 -- ?", null), []);
  await assertTypeError(guest("bare", "select ?"), "takes 1 parameter, but it was given 0");
  await assertTypeError(guest("query", "select ?2, ?", [1, 2]), "takes 3 parameters");
  await assertTypeError(guest("query", "select :id", [1]), "`:id`");
  await assertTypeError(guest("query", "select ?", { id: 1 }), "the record");
  await assertTypeError(guest("query", "select ?", [NaN]), "NULL");
  await assertTypeError(guest("query", "select ?", ["a\0b"]), "NUL");

  assertEquals(await guest("query", "select ?, x'ff' order by 1;", "\uFFFD"), [["\uFFFD", Uint8Array.of(255)]]);
  await assertFailure(
    guest("bare", "select 1, cast(x'61e9' as text) as name -- note"),
    "`name` has text that is not UTF-8",
  );

  await guest("execute", "create table t(exact text, rough decimal(38, 10))", []);
  assertEquals(await guest("store", "insert into t(exact) values (?);"), 1);
  for (const sql of ["insert into t(rough) values (?)", "update t set rough = ? returning exact"]) {
    await assertFailure(guest("store", sql), "would round 12345678901234567890.123456789");
  }
  assertEquals(await guest("prices"), [["12345678901234567890.123456789", false], ["0.07", true]]);
});

test("C takes whole floats for its integers, and its strings are UTF-8", async () => {
  const libc = {
    abs: { parameters: ["int"], result: "int" },
    strchr: { parameters: ["string", "int"], result: "string" },
  };
  const steps = [];
  for (const engine of ENGINES) {
    await using run = evaluator(['FfiCall "libc"'], { ffi: { libc }, engine });
    assertEquals(await run('[ffi_call "libc" "abs" (-6 / 2.0), ffi_call "libc" "strchr" ["ané", 110.0]]'), [3, "né"]);
    await assertFailure(run('ffi_call "libc" "strchr" [a, 110]', latin1("n\xe9")), "not UTF-8");
    await assertTypeError(run('ffi_call "libc" "abs" 1.5'), "an Int");
    await assertTypeError(run('ffi_call "libc" "abs" [null]'), "it is null");
    await assertTypeError(run('ffi_call "libc" "abs" {}'), "the record");
    const loop =
      'let main n = fold 0 (\\sum i -> sum + ffi_call "libc" "abs" (-i) + ffi_call "libc" "abs" (i * 1.0)) (List.range 0 n)';
    const { value, usage } = await (await run.runtime.load(loop)).run("main", [3000]);
    assertEquals(value, 2999 * 3000);
    steps.push(usage.steps);
  }
  assertEquals(steps[0], steps[1]);
});
