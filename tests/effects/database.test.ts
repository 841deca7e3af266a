import { readdirSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { test } from "node:test";
import { float } from "../../mod.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, tempFolder } from "../support/harness.ts";
import { assertDenied, assertIoError, guestWith } from "./support.ts";

const source = `let query sql values = db_query sql values
  let execute sql values = db_execute sql values
  let each statements = map (\\sql -> db_execute sql) statements
  let slow_transaction _ =
    let _ = db_execute "begin; insert into t values ('undone')" in let _ = sleep 50 in db_execute "rollback"`;
const ENDLESS = "with recursive c(x) as (select 1 union all select x + 1 from c)";

const open = (allow = ["DbQuery", "DbExecute", "Sleep"], options = {}) => guestWith(allow, { source, ...options });

test("values make the round trip exactly, and parameters are never SQL", async () => {
  await using guest = await open();
  await guest("execute", "create table t(a)");
  const values = [2n ** 63n - 1n, -(2n ** 63n), 2n ** 53n + 1n, -1, 0.1, Infinity, "é😀\n'); --", "", null];
  for (const value of [...values, Uint8Array.of(0, 255), new Uint8Array()]) {
    assertEquals(await guest("execute", "insert into t values (?)", [value]), 1);
    assertEquals(await guest("query", "select a from t order by rowid desc limit 1"), [[value]]);
  }
  const types = await guest("query", "select typeof(?1), typeof(?2), typeof(?3)", [2, float(2), true]);
  assertEquals(types, [["integer", "real", "integer"]]);
  assertEquals(await guest.plugin.call("query", ["select 2.0 as a, 2 as a"], { show: true }), "((2.0, 2),)");
  assertEquals(await guest("query", "select ?", "bare"), [["bare"]]);
  assertEquals((await guest("query", `${ENDLESS} select x from c limit 20000`)).flat().at(-1), 20000);

  assertEquals(await guest("execute", "create table u(a); insert into u values (1); insert into u values (2);"), 2);
  assertEquals(await guest("execute", "create index i on u(a)"), 0);
  await assertIoError(guest("query", "selec 1"), "syntax error");
  await assertIoError(guest("query", "select abs(-9223372036854775807 - a) from u"), "overflow");
  await assertIoError(guest("query", "select 1; select 2"), "one statement");
  await assertIoError(guest("query", "select ?", [1, 2]), "fewer marks");
  for (const nothing of ["", " ; ", "-- a", "/* a"]) await assertIoError(guest("query", nothing), "no statement");
  await assertFails(() => guest("query", "select ?", [[1]]), "TypeError");
  await assertFails(() => guest.plugin.callSync("query", ["select 1"]), "HostError", "callSync");
  const other = await guest.runtime.load(source);
  await assertIoError(other.call("query", ["select * from t"]), "no such table");
});

test("DbQuery cannot write, and no statement reaches another file", async () => {
  using folder = tempFolder();
  await using guest = await open(["DbQuery", "DbExecute", "FileRead", "FileWrite"]);
  await guest("execute", "create table t(a); insert into t values (1)");
  const writes = [
    "delete from t",
    "insert into t values (2) returning a",
    "with x as (select 1) update t set a = 3",
    "drop table t",
    "create temp table x(a)",
    "pragma user_version = 3",
    "begin immediate",
  ];
  for (const sql of writes) await assertDenied(guest("query", sql), "DbQuery cannot change");
  const escapes = [
    `attach '${folder.path}/a.db' as a`,
    `attach '${folder.path}/' || 'b.db' as b`,
    `vacuum into '${folder.path}/c.db'`,
    `pragma temp_store_directory = '${folder.path}'`,
    `select load_extension('${folder.path}/none')`,
    "pragma query_only = off",
    "pragma writable_schema = on",
    "pragma max_page_count = 999999",
  ];
  for (const sql of escapes) {
    await assertDenied(guest("query", sql));
    await assertDenied(guest("execute", sql), "never allowed");
    await assertDenied(guest("execute", `select 1; ${sql}`), "never allowed");
  }
  assertEquals(readdirSync(folder.path), []);
  assertEquals(await guest("query", "select a from t"), [[1]]);
  assertEquals(await guest("query", "select name from pragma_table_info('t')"), [["a"]]);
});

test("a grant may name a file, which a query neither creates nor changes", async () => {
  using folder = tempFolder();
  const path = `${folder.path}/shop.db`;
  await using reader = await open([`DbQuery "${path}"`]);
  await assertIoError(reader("query", "select 1"), path);
  assertEquals(readdirSync(folder.path), []);
  await using writer = await open([`DbExecute "${path}"`]);
  await writer("execute", "create table t(a); insert into t values (7)");
  await assertDenied(writer("query", "select 1"), `add \`DbQuery "${path}"\``);
  await assertDenied(reader("execute", "delete from t"));
  assertEquals(await reader("query", "select a from t"), [[7]]);
  const own = new DatabaseSync(path);
  assertEquals(own.prepare("select a from t").get().a, 7);
  own.close();
});

test("a plugin's manifest chooses a file only among those that the host allows", async () => {
  using folder = tempFolder();
  const create = async (guest, name) => {
    const plugin = await guest.runtime.load(source, { manifest: { allow: [`DbExecute "${folder.path}/${name}"`] } });
    return await plugin.call("execute", ["create table t(a)"]);
  };
  await using bare = await open(["DbExecute"]);
  await assertDenied(create(bare, "a.db"));
  await using glob = await open([`DbExecute "${folder.path}/*.db"`]);
  await assertDenied(create(glob, "a.txt"));
  await create(glob, "b.db");
  assertEquals(readdirSync(folder.path), ["b.db"]);
});

test("a runaway statement ends at the time limit, with the host running and earlier data kept", async () => {
  await using guest = await open();
  await guest("execute", "create table t(a); insert into t values (1)");
  const runaways = [["query", `${ENDLESS} select count(*) from c`], [
    "execute",
    `${ENDLESS} insert into t select x from c`,
  ]];
  for (const [name, sql] of runaways) {
    let turns = 0;
    const timer = setTimeout(() => turns++, 1);
    await assertFails(() => guest.plugin.call(name, [sql], { limits: { timeMs: 200 } }), "TimeLimit");
    clearTimeout(timer);
    assertEquals(turns, 1);
    assertEquals(await guest("query", "select a from t"), [[1]]);
  }
  const pending = assertFails(() => guest("query", runaways[0][1]), "Aborted");
  await guest.runtime.close();
  await pending;
});

test("rows, working memory and growth count against the allocation limit", async () => {
  await using guest = await open(undefined, { limits: { allocBytes: 1e6 } });
  await guest("execute", "create table t(a)");
  await assertFails(() => guest("query", `${ENDLESS} select x from c limit 50000`), "MemoryLimit");
  await assertFails(() => guest("query", `${ENDLESS} select zeroblob(1e5) from c`), "MemoryLimit");
  await assertFails(() => guest("execute", `${ENDLESS} insert into t select zeroblob(1e4) from c`), "MemoryLimit");
  await assertFails(() => guest("each", Array(30).fill("insert into t values (zeroblob(1e5))")), "MemoryLimit");
  assert((await guest("query", "select count(*) from t"))[0][0] < 11);
});

test("a transaction belongs to its call, and is rolled back if the call leaves it open", async () => {
  await using guest = await open();
  await guest("each", ["create table t(a)", "begin", "insert into t values ('kept')", "commit"]);
  await guest("each", ["begin", "insert into t values ('left open')"]);
  await assertIoError(guest("each", ["begin", "insert into t values ('failed')", "nonsense"]));
  await Promise.all([guest("slow_transaction"), guest("execute", "insert into t values ('meanwhile')")]);
  assertEquals(await guest("query", "select a from t"), [["kept"], ["meanwhile"]]);
});
