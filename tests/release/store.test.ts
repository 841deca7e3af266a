import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { capturedIo, runCli, tempFolder } from "../support/harness.ts";
import { fixture, readJson, readText } from "./support.ts";

const names = readdirSync(fixture("store")).sort();
const records = Object.fromEntries(names.map((name) => [name, readText("store", name)]));
const recordsById = () => new Map(names.map((name) => [basename(name, ".json"), records[name]]));

const IMPORTER = "sources/import-hashes.iris";
const { value: RESULT } = readJson("calls.json").find(({ file }) => file === IMPORTER);
const PUBLISHED = ["modules/other.iris", "import-languages.iris", "import-library.iris"];

test("every record opens, in each of the languages", async () => {
  await using runtime = createRuntime({ store: fixture("store") });
  for (const id of recordsById().keys()) await runtime.load(`import #${id} as Stored`);
  const languages = new Set(names.map((name) => readJson("store", name).language));
  assertEquals([...languages].sort(), [".aga", ".agc", ".iris", ".iv", ".rev"]);
});

test("fragments run from a folder and from a Map, with none of their sources at hand", async () => {
  for (const store of [fixture("store"), recordsById()]) {
    const { io, stdout } = capturedIo();
    await using runtime = createRuntime({ store, io, manifest: { allow: ["Print"] } });
    const plugin = await runtime.load(readText(IMPORTER));
    assertEquals(await plugin.call("main", [], { show: true }), RESULT);
    assertEquals([await plugin.call("alan"), stdout()], [[3, 3], "Hello, AdaHello, world"]);
  }
});

test("iris run imports from the store", () => {
  const { stdout, stderr } = runCli(["run", fixture(IMPORTER), "--store", fixture("store")]);
  assertEquals([stdout, stderr], [`${RESULT}\n`, ""]);
});

test("publishing the sources again gives the same ids", async () => {
  const store = new Map();
  await using runtime = createRuntime({ store });
  for (const file of PUBLISHED) await (await runtime.loadFile(fixture("sources", file))).publish();
  assertEquals([...store.keys()].sort(), [...recordsById().keys()]);
});

test("iris store add takes the old records as sound, and leaves them be", () => {
  using copy = tempFolder(records);
  const { status, stderr } = runCli(["store", "add", ...PUBLISHED, "--store", copy.path], { cwd: fixture("sources") });
  assertEquals([status, stderr], [0, ""]);
  for (const name of names) assertEquals(readFileSync(join(copy.path, name), "utf8"), records[name]);
});
