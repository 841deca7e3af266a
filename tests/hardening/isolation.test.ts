// Two loads of one source share their compiled code, so that is where state could leak.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { echoServer } from "../effects/support.ts";
import { assert, assertEquals } from "../support/assert.ts";
import { assertFails, tempFolder } from "../support/harness.ts";
import { testOnEngines } from "./support.ts";

async function twins(start, source, options) {
  const runtime = start(options);
  return [await runtime.load(source), await runtime.load(source)];
}

testOnEngines("constants belong to one plugin, imported ones too", async (_load, start) => {
  let issued = 0;
  const [a, b] = await twins(
    start,
    'import "ids.iris" as Ids let own = next 0 let ids n = fold () (\\_ _ -> (own, id)) n',
    {
      modules: { "ids.iris": "val next : Int -> Int let id = next 0" },
      functions: { next: () => ++issued },
    },
  );
  assertEquals(await a.call("ids", [5000]), [1, 2]);
  assertEquals(await b.call("ids", [5000]), [3, 4]);
  assertEquals(await a.call("ids", [5000]), [1, 2]);
});

testOnEngines("nothing that one plugin or the host does to a literal shows in another", async (_load, start) => {
  const [a, b] = await twins(
    start,
    `let base = ((1, 2), 3)
     let grown x = (list_append (list_take base 1) x, list_concat base (x,), map_insert state_empty "k" x)
     let seen _ = (base, state_empty)`,
  );
  await a.call("grown", ["secret"]);
  const [base, state] = await a.call("seen", [0]);
  base[0].push("host");
  state.host = 1;
  assertEquals(await b.call("seen", [0]), [[[1, 2], 3], {}]);
});

testOnEngines("atomics, locks and channels of the same name are separate", async (_load, start) => {
  const [a, b] = await twins(
    start,
    `let put v = let _ = atomic_write "k" v in send_message "c" v
     let get _ = atomic_read "k"
     let receive _ = recv_message "c"
     let hold _ = let _ = rwlock_write "lock" 1 in recv_message "go"
     let lock _ = rwlock_read "lock"`,
    { manifest: { allow: ["AtomicRead", "AtomicWrite", "SendMessage", "RecvMessage", "RwLockRead", "RwLockWrite"] } },
  );
  await a.call("put", ["from a"]);
  assertEquals(await b.call("get", [0]), null);
  await b.call("put", ["from b"]);
  assertEquals([await b.call("receive", [0]), await a.call("receive", [0])], ["from b", "from a"]);
  assertEquals(await a.call("get", [0]), "from a");

  const go = a.channel("go");
  const holding = a.call("hold", [0]);
  assertEquals(await b.call("lock", [0]), null);
  await go.send(1);
  assertEquals(await holding, 1);
});

testOnEngines("a handle means nothing to another plugin", async (_load, start) => {
  using folder = tempFolder({ "a.txt": "secret" });
  using server = await echoServer();
  const [a, b] = await twins(
    start,
    `let open path port = (file_open path 0, tcp_connect "127.0.0.1" port, buf_push buf_new "a", thread_spawn (\\_ -> 1))
     let read h = str_len (file_read_bytes h 9)
     let close h = file_close h
     let write h = tcp_write h "abc"
     let finish h = buf_finish h
     let join h = thread_join h`,
    {
      manifest: { allow: [`FileRead "${folder.path}/*"`, `TcpConnect "${server.host}"`, "ThreadSpawn", "ThreadJoin"] },
    },
  );
  const [file, socket, builder, thread] = await a.call("open", [join(folder.path, "a.txt"), server.port]);
  for (const [name, handle] of [["read", file], ["close", file], ["write", socket]]) {
    await assertFails(() => b.call(name, [handle]), "IoError", "of this plugin");
  }
  await assertFails(() => b.call("finish", [builder]), "TypeError", "handle");
  await assertFails(() => b.call("join", [thread]), "IoError");
  await b.close();
  assertEquals([await a.call("read", [file]), await a.call("write", [socket])], [6, 3]);
});

testOnEngines("each plugin has its own private database", async (_load, start) => {
  const [a, b] = await twins(start, "let run sql = db_execute sql let ask sql = db_query sql", {
    manifest: { allow: ["DbQuery", "DbExecute"] },
  });
  await a.call("run", ["create table secrets (x)"]);
  assertEquals(await b.call("ask", ["select name from sqlite_master"]), []);
  assertEquals(await a.call("ask", ["select name from sqlite_master"]), [["secrets"]]);
}, ["auto"]);

testOnEngines("hot code keeps to the grants and host functions of the plugin that runs it", async (_load, start) => {
  const source = "val rate : Int -> Int let sum n = fold 0 (\\sum i -> sum + rate i + 0 * timestamp 0) n";
  const runtime = start({ manifest: { allow: ["Timestamp"] }, functions: { rate: () => 1 } });
  const other = start({ manifest: { allow: ["Timestamp"] }, functions: { rate: () => 2 } });
  assertEquals(await (await runtime.load(source)).call("sum", [5000]), 5000);
  assertEquals(await (await other.load(source)).call("sum", [5000]), 10_000);
  const narrowed = await runtime.load(source, { manifest: { allow: [] } });
  await assertFails(() => narrowed.call("sum", [5000]), "PermissionDenied", "Timestamp");
});

testOnEngines("what a call costs does not depend on what another plugin has run", async (_load, start) => {
  const [a, b] = await twins(
    start,
    `let table = map (\\i -> int_to_string i) (list_range 0 100)
     let work n = fold 0 (\\sum i -> sum + str_len (list_nth table (i % 100)) + random_int 0 9) n`,
  );
  const first = await a.run("work", [5000]);
  const second = await b.run("work", [5000]);
  assertEquals([second.value, second.usage.steps], [first.value, first.usage.steps]);
});

testOnEngines("closing or aborting one plugin leaves another's call running", async (_load, start) => {
  const reply = Promise.withResolvers();
  const [a, b] = await twins(start, "val ask : Int -> Int let f x = ask x", {
    functions: { ask: () => reply.promise },
  });
  const ended = assertFails(() => a.call("f", [0]), "Aborted");
  const running = b.call("f", [0]);
  await a.close();
  await ended;
  reply.resolve(7);
  assertEquals(await running, 7);
});

for (const closed of ["plugin", "runtime"]) {
  testOnEngines(`a ${closed} that a host function closes during the call does nothing more`, async (_load, start) => {
    using folder = tempFolder();
    for (const method of ["call", "callSync"]) {
      const runtime = start({
        manifest: { allow: [`FileWrite "${folder.path}/*"`] },
        functions: { quit: () => void { plugin, runtime }[closed].close() },
      });
      const plugin = await runtime.load(`
        val quit : Int -> Unit
        let rec spin n = spin (n + 1)
        let open path = let _ = quit 0 in file_open path 1
        let linger _ = let _ = quit 0 in spin 0`);
      const name = method === "call" ? "linger" : "open";
      await assertFails(() => plugin[method](name, [join(folder.path, "late.txt")]), "Aborted", "closed");
    }
    assert(readdirSync(folder.path).length === 0);
  });
}
