// `iris lsp`: the Language Server Protocol over the language service.
import process from "node:process";
import { TextDocument } from "vscode-languageserver-textdocument";
import {
  CodeActionKind,
  type Connection,
  createConnection,
  DidChangeWatchedFilesNotification,
  LSPErrorCodes,
  type Position,
  ResponseError,
  type ServerCapabilities,
  TextDocumentSyncKind,
  type TextEdit,
} from "vscode-languageserver/node";
import manifest from "../../../package.json" with { type: "json" };
import { IrisError } from "../../../mod.ts";
import type { Analysis } from "../../iris/tools/editor/editor.ts";
import { messageOf } from "../../iris/tools/messages.ts";
import { Files, rangeIn, type Settings } from "./files.ts";
import { asCompletions, asDiagnostic, asHoverText, asQuickFixes, asSignatureHelp, asSymbol } from "./shapes.ts";

/** Lets a burst of keystrokes, and the requests among them, go first. */
const QUIET_MS = 20;

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  completionProvider: { triggerCharacters: [".", '"', "/"] },
  signatureHelpProvider: { triggerCharacters: [" ", "("] },
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  documentFormattingProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

/** Gives the function to call after any change. It checks every open buffer again, the one that is named first. */
function publishDiagnostics(connection: Connection, files: Files): (changed?: string) => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let changes = 0;

  async function publish([uri, ...rest]: readonly string[]): Promise<void> {
    const seen = changes;
    const buffer = files.buffers.get(uri);
    if (buffer === undefined) return;
    try {
      const { diagnostics } = await files.analysisOf(buffer);
      if (seen !== changes) return;
      const { version } = buffer;
      await connection.sendDiagnostics({
        uri,
        version,
        diagnostics: diagnostics.map((each) => asDiagnostic(buffer, each)),
      });
    } catch (error) {
      connection.console.error(`cannot check ${uri}: ${messageOf(error)}`);
    }
    if (seen === changes) timer = setTimeout(() => publish(rest), 0);
  }

  return (changed) => {
    changes++;
    files.forget();
    clearTimeout(timer);
    const others = files.buffers.keys().filter((uri) => uri !== changed);
    timer = setTimeout(() => publish(changed === undefined ? others : [changed, ...others]), QUIET_MS);
  };
}

function followChanges(connection: Connection, files: Files): void {
  const refresh = publishDiagnostics(connection, files);
  files.buffers.onDidChangeContent(({ document }) => refresh(document.uri));
  files.buffers.onDidSave(() => refresh());
  files.buffers.onDidClose(({ document: { uri } }) => {
    connection.sendDiagnostics({ uri, diagnostics: [] });
    refresh();
  });
  connection.onDidChangeWatchedFiles(() => refresh());
  connection.onInitialize(({ workspaceFolders, rootUri, capabilities: { workspace } }) => {
    for (const { uri } of workspaceFolders ?? (rootUri ? [{ uri: rootUri }] : [])) files.addFolder(uri);
    connection.onInitialized(() => {
      if (workspace?.workspaceFolders) {
        connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
          for (const { uri } of removed) files.removeFolder(uri);
          for (const { uri } of added) files.addFolder(uri);
          refresh();
        });
      }
      if (!workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
      const watchers = [{ globPattern: "**/*.{iris,iv,aga,agc,rev}" }];
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers })
        .catch((error) => connection.console.warn(`cannot watch files: ${messageOf(error)}`));
    });
    return { capabilities: CAPABILITIES, serverInfo: { name: "iris", version: manifest.version } };
  });
}

interface Request {
  readonly textDocument: { readonly uri: string };
  readonly position?: Position;
}

interface Asked {
  readonly analysis: Analysis;
  readonly buffer: TextDocument;
  readonly offset: number;
}

function answerRequests(connection: Connection, files: Files): void {
  const answer = <Params extends Request, Result>(
    give: (asked: Asked, params: Params) => Result | undefined | Promise<Result | undefined>,
  ) =>
  async (params: Params): Promise<Result | null> => {
    const open = files.buffers.get(params.textDocument.uri);
    if (open === undefined) return null;
    // The open one changes in place, perhaps before the answer is ready.
    const buffer = TextDocument.create(open.uri, open.languageId, open.version, open.getText());
    const offset = params.position ? buffer.offsetAt(params.position) : 0;
    try {
      return await give({ analysis: await files.analysisOf(buffer), buffer, offset }, params) ?? null;
    } catch (error) {
      throw error instanceof IrisError ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
    }
  };
  /** For an answer that points into other files, of whose changes on the disk not every editor tells. */
  const answerAfresh: typeof answer = (give) => (params) => {
    files.forget();
    return answer(give)(params);
  };

  connection.onHover(answer(async ({ analysis, buffer, offset }) => {
    const hover = await analysis.hover(offset);
    return hover && { range: rangeIn(buffer, hover), contents: asHoverText(hover) };
  }));
  connection.onCompletion(answer(async ({ analysis, buffer, offset }, { context }) => {
    const completion = await analysis.complete(offset);
    // A quote and a slash ask for completion only in the path of an import.
    const isIdle = (context?.triggerCharacter ?? ".") !== "." && completion.items[0]?.kind !== "file";
    return isIdle ? [] : asCompletions(buffer, completion, offset);
  }));
  connection.onSignatureHelp(answer(async ({ analysis, offset }) => {
    const help = await analysis.signature(offset);
    return help && asSignatureHelp(help);
  }));
  connection.onDefinition(answerAfresh(({ analysis, offset }) => {
    const definition = analysis.definition(offset);
    return definition && files.locationOf(definition);
  }));
  connection.onReferences(answerAfresh(async ({ analysis, buffer, offset }, { context }) => {
    const references = await analysis.references(offset, files.pathsAround(buffer));
    return references.filter(({ isDefinition }) => context?.includeDeclaration || !isDefinition)
      .map((reference) => files.locationOf(reference));
  }));
  connection.onPrepareRename(answer(({ analysis, buffer, offset }) => rangeIn(buffer, analysis.renamable(offset))));
  connection.onRenameRequest(answerAfresh(async ({ analysis, buffer, offset }, { newName }) => {
    const changes: Record<string, TextEdit[]> = {};
    for (const edit of await analysis.rename(offset, newName, files.pathsAround(buffer))) {
      const { uri, range } = files.locationOf(edit);
      (changes[uri] ??= []).push({ range, newText: edit.text });
    }
    return { changes };
  }));
  connection.onDocumentSymbol(
    answer(({ analysis, buffer }) => analysis.outline().map((each) => asSymbol(buffer, each))),
  );
  connection.onDocumentFormatting(answer(({ analysis, buffer }) => {
    const text = buffer.getText();
    const newText = analysis.formatted() ?? text;
    return newText === text ? [] : [{ range: rangeIn(buffer, { start: 0, end: text.length }), newText }];
  }));
  connection.onCodeAction(answer(({ analysis, buffer }, { range, context }) => {
    if (context?.only?.includes(CodeActionKind.QuickFix) === false) return [];
    const [from, to] = [buffer.offsetAt(range.start), buffer.offsetAt(range.end)];
    return analysis.diagnostics.filter(({ start, end }) => start <= to && from <= end)
      .flatMap((diagnostic) => asQuickFixes(buffer, diagnostic));
  }));
}

/** Serves one editor on standard input and output. The process exits when that editor says so, or goes away. */
export function serve(settings: Settings): void {
  const connection = createConnection(process.stdin, process.stdout);
  const files = new Files(settings);
  followChanges(connection, files);
  answerRequests(connection, files);
  files.buffers.listen(connection);
  connection.listen();
}
