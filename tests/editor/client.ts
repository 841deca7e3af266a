// An editor, as far as a language server can tell.
import { spawn } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver/node";
import { ROOT } from "../support/harness.ts";

const LAUNCHER = process.versions.bun ? ["run"] : ["run", "-A", "--no-check", "--config", join(ROOT, "deno.json")];
export const FROM_SOURCE = [process.execPath, ...LAUNCHER, join(ROOT, "lib/cli/main.ts")];

export async function startEditor(folder, [command, ...args] = FROM_SOURCE, env = process.env) {
  const child = spawn(command, [...args, "lsp", "--stdio"], { cwd: folder, env, stdio: ["pipe", "pipe", "inherit"] });
  const exited = new Promise((resolve) => child.on("close", resolve));
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const uriOf = (name) => name.includes(":") ? name : pathToFileURL(join(folder, name)).href;
  const waiting = new Map();
  let version = 0;
  connection.onNotification("textDocument/publishDiagnostics", (published) => {
    const wanted = waiting.get(published.uri);
    if (wanted && (wanted.version ?? published.version) === published.version) wanted.resolve(published.diagnostics);
  });
  connection.onClose(() => connection.dispose());
  connection.listen();

  const ask = (method, name, params = {}) =>
    connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uriOf(name) }, ...params });
  const diagnosticsOf = (name, version?) => new Promise((resolve) => waiting.set(uriOf(name), { version, resolve }));
  /** Gives the diagnostics that follow. */
  function tell(method, name, textDocument, params = {}) {
    const diagnostics = diagnosticsOf(name, textDocument.version);
    const about = { uri: uriOf(name), ...textDocument };
    connection.sendNotification(`textDocument/${method}`, { textDocument: about, ...params });
    return diagnostics;
  }

  const workspaceFolders = [{ uri: pathToFileURL(folder).href, name: "project" }];
  const { capabilities } = await connection.sendRequest("initialize", {
    processId: null,
    capabilities: {},
    workspaceFolders,
  });
  await connection.sendNotification("initialized", {});
  return {
    capabilities,
    uriOf,
    ask,
    diagnosticsOf,
    open: (name, text) => tell("didOpen", name, { languageId: "iris", version: ++version, text }),
    change: (name, change) => tell("didChange", name, { version: ++version }, { contentChanges: [change] }),
    close: (name) => tell("didClose", name, {}),
    /** Gives the exit code. */
    async quit() {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      return await exited;
    },
    async [Symbol.asyncDispose]() {
      child.stdin.end();
      await exited;
    },
  };
}

export const at = (line, character) => ({ position: { line, character } });
export const range = (line, from, to) => ({ start: { line, character: from }, end: { line, character: to } });
