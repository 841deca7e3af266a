// As much of VS Code as the extension and its client library touch. What a test does not look at accepts anything.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";

/** Can be called, constructed, extended and read from. */
const anything = () =>
  lenient(function () {
    return new.target ? lenient(this) : anything();
  });

function lenient(known) {
  return new Proxy(known, {
    get: (target, key) =>
      key in target || typeof key === "symbol" || key === "then" ? target[key] : target[key] = anything(),
  });
}

function parseUri(text) {
  return { scheme: "file", fsPath: fileURLToPath(text), toString: () => text };
}

const fileUri = (path) => parseUri(pathToFileURL(path).href);

/** Loads the built extension in a window on `folder`, which has a document with `text` open. */
export function openWindow(bundle, { folder, settings = {}, isTrusted = true, text = "" }) {
  const document = { uri: fileUri(`${folder}/a.iris`), languageId: "iris", version: 1, getText: () => text };
  const diagnostics = Promise.withResolvers();
  const seen = { errors: [], commands: {}, adapters: {}, configurations: {}, diagnostics: diagnostics.promise };
  const registerIn = (table) => (name, value) => (table[name] = value, anything());
  const recording = (...names) =>
    class {
      constructor(...values) {
        for (const [index, name] of names.entries()) this[name] = values[index];
      }
    };
  const vscode = {
    version: "1.91.0",
    Uri: { parse: parseUri, file: fileUri },
    Range: recording("line", "column"),
    Diagnostic: recording("range", "message"),
    DebugAdapterExecutable: recording("command", "args", "options"),
    CancellationTokenSource: class {
      token = { isCancellationRequested: false };
      cancel() {}
      dispose() {}
    },
    env: { appName: "test", language: "en" },
    commands: lenient({ registerCommand: registerIn(seen.commands) }),
    debug: {
      registerDebugAdapterDescriptorFactory: registerIn(seen.adapters),
      registerDebugConfigurationProvider: registerIn(seen.configurations),
    },
    languages: lenient({
      match: (_, { languageId }) => languageId === "iris" ? 10 : 0,
      createDiagnosticCollection: () => lenient({ set: (_, found) => diagnostics.resolve(found) }),
    }),
    window: lenient({
      activeTextEditor: { document },
      visibleTextEditors: [{ document }],
      tabGroups: lenient({ all: [] }),
      showErrorMessage: (message) => Promise.resolve(void seen.errors.push(message)),
    }),
    workspace: lenient({
      isTrusted,
      workspaceFolders: [{ uri: fileUri(folder), name: "project" }],
      textDocuments: [document],
      notebookDocuments: [],
      getConfiguration: () => ({ get: (name, otherwise) => settings[name] ?? otherwise }),
    }),
  };
  // The bundle copies the names that the module has, so those that it mentions must be there from the start.
  const code = readFileSync(bundle, "utf8");
  for (const [, name] of code.matchAll(/\.([A-Z]\w+)/g)) vscode[name] ??= anything();

  const module = { exports: {} };
  const require = (name) => name === "vscode" ? vscode : createRequire(bundle)(name);
  new Function("module", "require", code)(module, require);
  return { ...seen, vscode, extension: module.exports };
}
