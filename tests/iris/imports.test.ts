import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { assertFails, capturedIo, tempFolder } from "../support/harness.ts";

test("a plugin imports files under its own folder", async () => {
  using folder = tempFolder({
    "main.iris": 'import "parts/tax.iris" as Tax\nlet main = Tax.gross 100',
    "parts/tax.iris": 'import "../rate.iris" as Rate\nlet gross net = net + net * Rate.percent / 100',
    "rate.iris": "let percent = 19",
  });
  const plugin = await createRuntime().loadFile(join(folder.path, "main.iris"));
  assertEquals((await plugin.run()).value, 119);
});

test("an import cannot leave the folder, read data or go in a circle", async () => {
  using folder = tempFolder({
    "secret.iris": "let key = 1",
    "plugin/up.iris": 'import "../secret.iris" as S',
    "plugin/linked.iris": 'import "link.iris" as S',
    "plugin/data.iris": 'import "notes.txt" as N',
    "plugin/notes.txt": "let key = 1",
    "plugin/a.iris": 'import "b.iris" as B',
    "plugin/b.iris": 'import "a.iris" as A',
  });
  symlinkSync(join(folder.path, "secret.iris"), join(folder.path, "plugin/link.iris"));
  const load = (name) => () => createRuntime().loadFile(join(folder.path, "plugin", name));
  await assertFails(load("up.iris"), "PermissionDenied", "outside the plugin's folder");
  await assertFails(load("linked.iris"), "PermissionDenied", "outside the plugin's folder");
  await assertFails(load("data.iris"), "PermissionDenied", "not a program");
  await assertFails(load("a.iris"), "NameError", "circle");
  await assertFails(load("missing.iris"), "IoError", "missing.iris");
});

test("source given as a string imports only the library and the host's modules", async () => {
  const runtime = createRuntime({ modules: { "shop/rates.iris": "let percent = 7" } });
  const plugin = await runtime.load('import "shop/rates.iris" as R\nlet main = R.percent');
  assertEquals((await plugin.run()).value, 7);
  await assertFails(() => runtime.load('import "examples/invoice/invoice.iris" as P'), "NameError", "has no folder");
  await assertFails(() => runtime.load('import "shop/rate.iris" as R'), "NameError", "shop/rates.iris");
});

test("an imported module has no more power than its importer", async () => {
  const { io, stdout } = capturedIo();
  const modules = { "loud.iris": 'let shout _ = print "hey"' };
  const runtime = createRuntime({ manifest: { allow: ["Print"] }, modules, io });
  const body = 'import "loud.iris" as L\nlet main = L.shout ()';
  await (await runtime.load(body)).run();
  const quiet = await runtime.load(`deny [Print]\n${body}`);
  await assertFails(() => quiet.run(), "PermissionDenied", "Print");
  assertEquals(stdout().trim(), "hey");
});

test("loads of one source share code, but not constants, host functions or imports", async () => {
  const source = 'import "rate.iris" as R\nval base : Int -> Int\nlet start = base 0\nlet main = start + R.percent';
  for (const number of [1, 2, 3]) {
    const runtime = createRuntime({
      engine: "compiler",
      functions: { base: () => 100 * number },
      modules: { "rate.iris": `let percent = ${number % 2}` },
    });
    assertEquals((await (await runtime.load(source)).run()).value, 100 * number + number % 2);
  }
});
