// The language service's answers, in the protocol's form.
import type { TextDocument } from "vscode-languageserver-textdocument";
import * as lsp from "vscode-languageserver/node";
import type {
  Completion,
  CompletionItem,
  Description,
  Diagnostic,
  OutlineEntry,
  SignatureHelp,
} from "../../iris/tools/editor/editor.ts";
import { rangeIn } from "./files.ts";

const SEVERITIES: Readonly<Record<Diagnostic["severity"], lsp.DiagnosticSeverity>> = {
  error: lsp.DiagnosticSeverity.Error,
  warning: lsp.DiagnosticSeverity.Warning,
  note: lsp.DiagnosticSeverity.Information,
};

const COMPLETION_KINDS: Readonly<Record<CompletionItem["kind"], lsp.CompletionItemKind>> = {
  variable: lsp.CompletionItemKind.Variable,
  constant: lsp.CompletionItemKind.Constant,
  function: lsp.CompletionItemKind.Function,
  constructor: lsp.CompletionItemKind.Constructor,
  type: lsp.CompletionItemKind.Struct,
  namespace: lsp.CompletionItemKind.Module,
  field: lsp.CompletionItemKind.Field,
  capability: lsp.CompletionItemKind.EnumMember,
  keyword: lsp.CompletionItemKind.Keyword,
  file: lsp.CompletionItemKind.File,
};

const SYMBOL_KINDS: Readonly<Record<OutlineEntry["kind"], lsp.SymbolKind>> = {
  function: lsp.SymbolKind.Function,
  constant: lsp.SymbolKind.Constant,
  type: lsp.SymbolKind.Struct,
  class: lsp.SymbolKind.Interface,
  namespace: lsp.SymbolKind.Module,
  constructor: lsp.SymbolKind.Constructor,
  field: lsp.SymbolKind.Field,
};

/** Only code spans are markup. A comment may be a stranger's, and an editor would fetch an image that it names. */
function markdown(doc: string): lsp.MarkupContent {
  const value = doc.replace(/(?<!`)`[^`\n]+`(?!`)|[\\`*_<[]/g, (mark) => mark.length > 1 ? mark : `\\${mark}`);
  return { kind: "markdown", value: value.replaceAll("\n", "  \n") };
}

export function asDiagnostic(buffer: TextDocument, diagnostic: Diagnostic): lsp.Diagnostic {
  const { severity, code, message } = diagnostic;
  return { range: rangeIn(buffer, diagnostic), severity: SEVERITIES[severity], code, message, source: "iris" };
}

export function asQuickFixes(buffer: TextDocument, diagnostic: Diagnostic): lsp.CodeAction[] {
  return [diagnostic.fix, diagnostic.otherFix].filter((fix) => fix !== undefined).map((fix, _, all) => ({
    title: fix.title,
    kind: lsp.CodeActionKind.QuickFix,
    diagnostics: [asDiagnostic(buffer, diagnostic)],
    isPreferred: all.length === 1,
    edit: { changes: { [buffer.uri]: [{ range: rangeIn(buffer, fix), newText: fix.text }] } },
  }));
}

export function asHoverText({ signature, doc }: Description): lsp.MarkupContent {
  const fence = "`".repeat(Math.max(2, ...(signature.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return { kind: "markdown", value: `${fence}iris\n${signature}\n${fence}${doc && `\n\n${markdown(doc).value}`}` };
}

export function asCompletions(buffer: TextDocument, { start, items }: Completion, end: number): lsp.CompletionItem[] {
  const range = rangeIn(buffer, { start, end: Math.max(start, end) });
  return items.map(({ label, kind, detail, doc }, index) => ({
    label,
    kind: COMPLETION_KINDS[kind],
    detail,
    documentation: doc && markdown(doc),
    sortText: String(index).padStart(String(items.length).length, "0"),
    textEdit: { range, newText: label },
  }));
}

export function asSignatureHelp({ signature, doc, parameters, active }: SignatureHelp): lsp.SignatureHelp {
  const signatures = [{
    label: signature,
    documentation: doc ? markdown(doc) : undefined,
    parameters: parameters.map(({ start, end, name }): lsp.ParameterInformation => ({
      label: [start, end],
      documentation: name,
    })),
  }];
  return { signatures, activeSignature: 0, activeParameter: active };
}

export function asSymbol(buffer: TextDocument, entry: OutlineEntry): lsp.DocumentSymbol {
  return {
    name: entry.name,
    kind: SYMBOL_KINDS[entry.kind],
    range: rangeIn(buffer, entry),
    selectionRange: rangeIn(buffer, entry.nameSpan),
    children: entry.children.map((child) => asSymbol(buffer, child)),
  };
}
