import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { CommandNotFound, findCommand } from "../../editors/vscode/find-command.js";
import { IRIS_SCRIPT } from "../cli/support.ts";
import { assert, assertEquals, assertStringIncludes, assertThrows } from "../support/assert.ts";
import { runScript, tempFolder } from "../support/harness.ts";
import { openWindow } from "./fake-vscode.ts";

const LOCAL = "node_modules/.bin/iris";

function folderOfCommands(...names) {
  const folder = tempFolder(Object.fromEntries(names.map((name) => [name, IRIS_SCRIPT])));
  for (const name of names) chmodSync(join(folder.path, name), 0o755);
  return folder;
}

test("the command is the setting, else a trusted workspace's own, else on the PATH", () => {
  using folder = folderOfCommands(LOCAL, "bin/iris", "tools/mine");
  const at = (path) => join(folder.path, path);
  const find = (options) => findCommand({ folders: [folder.path], isTrusted: true, searchPath: at("bin"), ...options });
  assertEquals(find({}), at(LOCAL));
  assertEquals(find({ isTrusted: false }), at("bin/iris"));
  assertEquals(find({ setting: "iris" }), at("bin/iris"));
  assertEquals(find({ setting: "tools/mine" }), at("tools/mine"));
  assertEquals(find({ setting: at("tools/mine"), isTrusted: false }), at("tools/mine"));
  assertThrows(() => find({ setting: "tools/mine", isTrusted: false }), CommandNotFound, "once you trust it");
  assertThrows(() => find({ setting: at("tools") }), CommandNotFound, "not an executable file");
  assertThrows(() => find({ folders: [], searchPath: "bin:" }), CommandNotFound, "is not on the PATH");
});

test("the built extension starts both servers, and says when it cannot", async () => {
  using folder = folderOfCommands(LOCAL);
  // IRIS_EXTENSION names the `extension` folder of an unzipped .vsix, to test that instead.
  const built = process.env.IRIS_EXTENSION ?? join(folder.path, "extension");
  if (!existsSync(built)) assertEquals(runScript("scripts/vsix.mjs", ["--unpacked", built]).stderr, "");
  const { main, contributes } = JSON.parse(readFileSync(join(built, "package.json"), "utf8"));
  for (const path of [contributes.grammars[0].path, contributes.languages[0].configuration]) {
    assert(existsSync(join(built, path)), path);
  }

  const settings = { path: "missing/iris", edition: 2 };
  const window = openWindow(join(built, main), { folder: folder.path, settings, text: "let main = [1] ++ totl" });
  try {
    await window.extension.activate({ subscriptions: [] });
    assertStringIncludes(window.errors.pop(), 'iris.path is "missing/iris", which is not an executable file');

    settings.path = "";
    await window.commands[contributes.commands[0].command]();
    assertEquals(window.errors, []);
    const [{ message, range }, ...others] = await window.diagnostics;
    assertStringIncludes(message, "`totl` is not defined");
    assertEquals([range.line, range.column, others], [0, 18, []]);
  } finally {
    await window.extension.deactivate();
  }

  const { type } = contributes.debuggers[0];
  const [workspaceFolder] = window.vscode.workspace.workspaceFolders;
  const { program, cwd, edition } = window.configurations[type].resolveDebugConfiguration(workspaceFolder, {});
  assertEquals([program, cwd, edition], ["${file}", folder.path, 2]);
  const { command, args, options } = window.adapters[type].createDebugAdapterDescriptor({ workspaceFolder });
  const adapter = spawn(command, args, { ...options, stdio: ["pipe", "pipe", "inherit"] });
  const request = JSON.stringify({
    seq: 1,
    type: "request",
    command: "initialize",
    arguments: { adapterID: type, pathFormat: "path" },
  });
  adapter.stdin.write(`Content-Length: ${request.length}\r\n\r\n${request}`);
  let reply = "";
  adapter.stdout.on("data", (bytes) => (reply += bytes).includes('"success"') && adapter.stdin.end());
  await once(adapter, "close");
  assertStringIncludes(reply, '"command":"initialize","success":true');
});
