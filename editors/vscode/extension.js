// Starts `iris lsp` and `iris dap` for VS Code.
import process from "node:process";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { CommandNotFound, findCommand } from "./find-command.js";

const OPEN_SETTINGS = "Open Settings";

let client;
/** Starts and stops take their turns. */
let lastChange = Promise.resolve();

const localFolders = () =>
  (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === "file").map(({ uri }) => uri.fsPath);

const settings = () => vscode.workspace.getConfiguration("iris");

const commandFor = (folders) =>
  findCommand({
    setting: settings().get("path")?.trim(),
    folders,
    isTrusted: vscode.workspace.isTrusted,
    searchPath: process.env.PATH ?? "",
  });

async function showError(message) {
  if (await vscode.window.showErrorMessage(message, OPEN_SETTINGS) !== OPEN_SETTINGS) return;
  await vscode.commands.executeCommand("workbench.action.openSettings", "iris.path");
}

async function stopClient() {
  const stopping = client;
  client = undefined;
  // One that never started, or does not answer, refuses to stop; its process is ended all the same.
  await stopping?.dispose().catch(() => {});
}

async function startClient(outputChannel) {
  let command;
  try {
    command = commandFor(localFolders());
    const args = ["lsp", "--stdio", ...settings().get("edition") === 2 ? ["--edition", "2"] : []];
    const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "iris" }));
    client = new LanguageClient("iris", "IRIS", { command, args }, { documentSelector, outputChannel });
    await client.start();
  } catch (error) {
    const remedy = "It needs Bun or Deno on the PATH; the IRIS output has what it printed.";
    showError(
      error instanceof CommandNotFound ? error.message : `${command} lsp did not start (${error.message}). ${remedy}`,
    );
  }
}

const adapters = {
  /** VS Code shows what this throws. */
  createDebugAdapterDescriptor({ workspaceFolder }) {
    const own = workspaceFolder ? [workspaceFolder.uri.fsPath] : [];
    const folders = [...own, ...localFolders()];
    return new vscode.DebugAdapterExecutable(commandFor(folders), ["dap"], { cwd: folders[0] });
  },
};

const configurations = {
  resolveDebugConfiguration(folder, given) {
    const defaults = { edition: settings().get("edition"), ...folder && { cwd: folder.uri.fsPath } };
    if (given.type !== undefined) return { ...defaults, ...given };
    // There is no launch.json, so the file in view is meant.
    if (vscode.window.activeTextEditor?.document.languageId !== "iris") return null;
    return { ...defaults, ...given, type: "iris", request: "launch", name: "Debug this file", program: "${file}" };
  },
};

export function activate({ subscriptions }) {
  const output = vscode.window.createOutputChannel("IRIS", { log: true });
  const restart = () => lastChange = lastChange.then(stopClient).then(() => startClient(output));
  subscriptions.push(
    output,
    vscode.debug.registerDebugAdapterDescriptorFactory("iris", adapters),
    vscode.debug.registerDebugConfigurationProvider("iris", configurations),
    vscode.commands.registerCommand("iris.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("iris") && restart()),
  );
  return restart();
}

export function deactivate() {
  return lastChange = lastChange.then(stopClient);
}
