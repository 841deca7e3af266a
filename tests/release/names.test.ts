import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import * as api from "../../mod.ts";
import { assertEquals, assertMatch, assertThrows } from "../support/assert.ts";
import { assertFails, ROOT, runCli, tempFolder } from "../support/harness.ts";
import { runApplication } from "./application.ts";
import { readJson } from "./support.ts";

const { createRuntime } = api;
const names = readJson("names.json");

const missingFrom = (object, keys) => keys.filter((key) => !(key in object));
const unset = (keys) => Object.fromEntries(keys.map((key) => [key, undefined]));

test("mod.ts exports its values", () => {
  assertEquals(missingFrom(api, names.values), []);
});

test("the types, their members and an application's use of them compile", { skip: !process.versions.deno }, () => {
  const urlOf = (path) => JSON.stringify(pathToFileURL(join(ROOT, path)));
  const uses = Object.entries(names.types).flatMap(([type, members]) => [
    `Api.${type}`,
    ...members.map((member) => `Api.${type}["${member}"]`),
  ]);
  using folder = tempFolder({
    "uses.ts": `
      import ${urlOf("tests/release/application.ts")};
      import type * as Api from ${urlOf("mod.ts")};
      export type Uses = [${uses.join(",\n")}];
      export const codes: Api.ErrorCode[] = ${JSON.stringify(names.errorCodes)};`,
  });
  const args = ["check", "--config", join(ROOT, "deno.json"), join(folder.path, "uses.ts")];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" });
  assertEquals(status, 0, stderr);
});

test("an application written for the release works", runApplication);

test("runtimes, plugins, channels and Programs have their members", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load("let main = self_graph");
  const objects = {
    Runtime: runtime,
    Plugin: plugin,
    Channel: plugin.channel("a"),
    Program: await plugin.call("main"),
  };
  for (const [type, object] of Object.entries(objects)) assertEquals(missingFrom(object, names.types[type]), []);
});

test("every option is known, where an unknown one is refused", async () => {
  const { RuntimeOptions, LoadOptions, CallOptions, Limits } = names.types;
  await using runtime = createRuntime({ ...unset(RuntimeOptions), limits: unset(Limits) });
  const plugin = await runtime.load("let main = 1", unset(LoadOptions));
  assertEquals(await plugin.call("main", [], unset(CallOptions)), 1);

  const unknown = unset(["unheardOf"]);
  assertThrows(() => createRuntime(unknown), api.IrisError, "unheardOf");
  assertThrows(() => createRuntime({ limits: unknown }), api.IrisError, "unheardOf");
  await assertFails(() => runtime.load("", unknown), "TypeError", "unheardOf");
  await assertFails(() => plugin.call("main", [], unknown), "TypeError", "unheardOf");
});

test("every capability and C type is known", async () => {
  const ffi = { libc: { every: { parameters: [], result: "void" } } };
  for (const type of names.nativeTypes) ffi.libc[type] = { parameters: [type], result: "void" };
  await using runtime = createRuntime({ ffi, manifest: { deny: names.capabilities } });
  const plugin = await runtime.load(`allow [${names.capabilities.join(", ")}] let main = 1`);
  assertEquals(await plugin.call("main"), 1);
});

// In the list, a flag that takes a value ends in `=`.
for (const [command, flags] of Object.entries(names.commands)) {
  test(`iris ${command} takes its flags`, () => {
    // A flag may not be given in both its forms. The help is shown only once all the flags have been read.
    for (const form of Map.groupBy(flags, (flag) => flag.startsWith("--")).values()) {
      const given = form.flatMap((flag) => flag.endsWith("=") ? [flag.slice(0, -1), "1"] : [flag]);
      const { status, stdout, stderr } = runCli([command, ...given]);
      assertEquals(status, 0, stderr);
      assertMatch(stdout, new RegExp(`^Usage: iris ${command} `));
    }
  });
}

test("iris itself takes its flags", () => {
  for (const flag of ["--version", "-V", "-v"]) assertMatch(runCli([flag]).stdout, /^iris \d+\./);
  for (const flag of ["help", "--help", "-h"]) assertMatch(runCli([flag]).stdout, /^Usage: iris COMMAND/);
});

test("every primitive exists, under the same opcode or effect tag", async () => {
  await using runtime = createRuntime();
  const plugin = await runtime.load(`
    let all u = (${names.primitives.join(", ")})
    let opcode name = let (program, node) = graph_add_node_rt graph_new 0 name in graph_get_prim_op program node
    let tag name = let (program, node) = graph_add_node_rt graph_new 10 name in graph_get_effect_tag program node`);
  for (const [entry, codes] of [["opcode", names.opcodes], ["tag", names.effectTags]]) {
    assertEquals(Object.fromEntries(Object.keys(codes).map((name) => [name, plugin.callSync(entry, [name])])), codes);
  }
});

for (const [module, members] of Object.entries(names.library)) {
  test(`stdlib/${module}.iris has its functions and constructors`, async () => {
    await using runtime = createRuntime();
    const plugin = await runtime.load(`
      import "stdlib/${module}.iris" as Module
      let count = list_len (${members.map((member) => `Module.${member}`).join(", ")})`);
    assertEquals(await plugin.call("count"), members.length);
  });
}
