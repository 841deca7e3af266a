import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { hashHex } from "../../lib/platform/blake3.ts";
import { createRuntime } from "../../mod.ts";
import { assert, assertEquals, assertMatch, assertStringIncludes } from "../support/assert.ts";
import { assertFails, ROOT, runCli, tempFolder } from "../support/harness.ts";

const FILES = {
  "units.iris": "type Unit2 = Metres(Int) | Unknown\nlet scale = 100",
  "shapes.iris": `import "units.iris" as U\nimport "stdlib/option.iris" as O
    let area w h = Metres(unwrap_or None (w * h * scale))`,
};

const hashOf = async (source, options) => await (await createRuntime(options).load(source)).hash();

test("the hash is BLAKE3", () => {
  assertEquals(hashHex(""), "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262");
});

// Stores and pins outlive releases. If this fails, the syntax tree has changed: map it back in module-encoding.ts.
test("a module that uses every form of syntax keeps its id", async () => {
  const source = `allow [Print, FileRead "a/*"] deny [Log]
    import "stdlib/option.iris" as O
    type P<a> = { x: a, y: Vec<Int, 3> }  type Q = { z: { n: Int | n > 0 } }  type R = P<Int> / Q
    type S = A | B(Int, Int)  type T = forall a. a -> ()
    val host : Int -> Int
    class C<a> where m : a -> a
    instance C<Int> where m = \\x -> x
    let rec f (a, _) n : Any -> Int -> Int [cost: Sum(Const(1), Linear(n))] requires n > 0 ensures result != -1 =
      let (b, c) = (1.5, "s") in let d = { z = 1 }.z in
      if !true then -n else match O.Some(a) with | Some(0) when false -> c.0 | B(p, ()) -> (+) p 1 | _ -> g b |> abs
    and g x = 9007199254740993`;
  assertEquals(await hashOf(source), "52181475855105b82fc2849a7ee3fd22548bd79cab74d2bcba969573dcee9968");
});

test("an id ignores comments and layout, and nothing else", async () => {
  const id = await hashOf("let f g = g -1");
  assertEquals(await hashOf("\uFEFF-- Note.\r\nlet f g =\r\n  (g   -1) -- more\r\n"), id);
  const others = [
    "let f g = g - 1",
    "let f g = g -1.0",
    "let h g = g -1",
    "let f g : Int = g -1",
    "deny [Log] let f g = g -1",
  ];
  assertEquals(new Set([id, ...await Promise.all(others.map((source) => hashOf(source)))]).size, others.length + 1);
});

test("a published module imports by id or prefix, from a folder or a Map, with its own imports", async () => {
  using folder = tempFolder(FILES);
  for (const [store, workers] of [[join(folder.path, "new/store"), 0], [new Map(), 1]]) {
    await using writer = createRuntime({ store });
    const original = await writer.loadFile(join(folder.path, "shapes.iris"));
    const id = await original.publish();
    assertEquals([await original.hash(), await original.publish()], [id, id]);

    await using reader = createRuntime({ store, workers, modules: { "stdlib/option.iris": "let unwrap_or a b = 0" } });
    const hashes = [];
    for (const address of [`#${id}`, `#${id.slice(0, 8)}`, `0x${id.slice(0, 10)}`]) {
      const plugin = await reader.load(`import ${address} as S let main = match S.area 2 3 with | Metres(n) -> n`);
      assertEquals(await plugin.call("main"), 600);
      hashes.push(await plugin.hash());
    }
    assertEquals(new Set(hashes).size, 1);
  }
  assertEquals(readdirSync(join(folder.path, "new/store")).length, 2);
});

test("a fragment keeps its own limits and its importer's, and may be in another language", async () => {
  await using runtime = createRuntime({ manifest: { allow: ["Timestamp"] } });
  const [own, open] = await Promise.all(
    ["deny [Timestamp]", ""].map(async (rule) => (await runtime.load(`${rule} let now = timestamp 0`)).publish()),
  );
  for (const source of [`import #${own} as T`, `deny [Timestamp] import #${open} as T`]) {
    await assertFails(async () => (await runtime.load(source)).call("now"), "PermissionDenied");
  }
  const original = await runtime.loadFile(join(ROOT, "examples/ivy/fractions.iris"));
  const copy = await runtime.load(`import #${await original.publish()} as F`);
  assertEquals(await copy.call("gcd", [84, 36]), 12);
});

test("a missing, ambiguous, damaged or newer fragment is refused by name, and adding it again repairs it", async () => {
  using folder = tempFolder(FILES);
  const store = join(folder.path, "store");
  await using runtime = createRuntime({ store });
  await assertFails(() => runtime.load("import #abc123 as M"), "NameError", "no fragment #abc123");
  const plugin = await runtime.loadFile(join(folder.path, "shapes.iris"));
  const id = await plugin.publish();
  const inner = await hashOf(FILES["units.iris"]);
  const path = join(store, `${inner}.json`);
  const record = readFileSync(path, "utf8");
  const load = () => runtime.load(`import #${id} as S`);

  for (const damaged of [record.replace("100", "101"), record.slice(0, 30), ""]) {
    writeFileSync(path, damaged);
    await assertFails(load, "IoError", `#${inner} in the store ${store} is damaged`);
  }
  writeFileSync(path, record.replace('"format":1', '"format":3'));
  await assertFails(load, "IoError", "has format 3");
  await plugin.publish();
  assertEquals(await (await load()).call("scale"), 100);
  rmSync(path);
  await assertFails(load, "NameError", `no fragment #${inner}`);
  writeFileSync(join(store, `${id.slice(0, 6)}${"0".repeat(58)}.json`), record);
  await assertFails(() => runtime.load(`import #${id.slice(0, 6)} as S`), "NameError", "begins 2 fragments");

  await using misplaced = createRuntime({ store: join(folder.path, "units.iris") });
  await assertFails(async () => (await misplaced.load("let a = 1")).publish(), "IoError", "units.iris");
  await assertFails(() => createRuntime({ store: 7 }).load("import #ab as M"), "TypeError", "store must be");
});

test("a pin holds through comments, and breaks when an import changes", async () => {
  using folder = tempFolder(FILES);
  await using runtime = createRuntime();
  const load = (pin) => runtime.loadFile(join(folder.path, "shapes.iris"), { pin });
  const pin = await (await load()).hash();
  writeFileSync(join(folder.path, "units.iris"), `-- Reviewed.\n${FILES["units.iris"]}`);
  assertEquals(await (await load(`#${pin}`)).call("scale"), 100);
  await assertFails(() => load(pin.slice(0, 8)), "TypeError", "all 64 hex digits");
  writeFileSync(join(folder.path, "units.iris"), `${FILES["units.iris"]}0`);
  await assertFails(() => load(pin), "PermissionDenied", `pinned to #${pin}`);
});

test("iris hash, store, run and graph work together", () => {
  using folder = tempFolder(FILES);
  const iris = (...args) => runCli(args, { cwd: folder.path });
  const { stdout } = iris("store", "add", "shapes.iris");
  assertMatch(stdout, /^[0-9a-f]{64} {2}shapes\.iris\n$/);
  const lines = iris("hash", "shapes.iris", "--definitions").stdout;
  assert(lines.startsWith(stdout));
  writeFileSync(join(folder.path, "main.iris"), `import #${stdout.slice(0, 12)} as S\nlet main = area 1 2`);
  assertEquals(iris("run", "main.iris").stdout, "Metres(200)\n");
  assertStringIncludes(iris("run", "main.iris", "--store", "elsewhere").stderr, `no fragment #${stdout.slice(0, 12)}`);
  assertMatch(iris("graph", "main.iris").stdout, /^digraph "main" \{[^]*label="Ref area"[^]* -> /);
  const { hash } = JSON.parse(iris("graph", "shapes.iris", "--entry", "area", "--format", "json").stdout);
  assertStringIncludes(lines, `${hash}  shapes.iris:area`);
  assertEquals(iris("store", "shapes.iris").status, 2);
});
