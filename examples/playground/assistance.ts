// Diagnostics, hover and completion, from the language service in a worker.
import { autocompletion, type CompletionSource } from "@codemirror/autocomplete";
import { type Diagnostic, linter, lintKeymap } from "@codemirror/lint";
import type { Extension, Text } from "@codemirror/state";
import { type EditorView, hoverTooltip, keymap } from "@codemirror/view";
import { Background } from "./background.ts";
import { button, byId, coloured, element, prose } from "./dom.ts";
import type { Editor } from "./editor.ts";
import type { Language } from "./program.ts";
import type { Problem } from "./worker.ts";

const DELAY_MS = 250;
const MOST_LISTED = 50;

const service = new Background();

/** A fix's offsets hold only for the text that was analysed. */
function applyFix(view: EditorView, analysed: Text, { start, end, text }: NonNullable<Problem["fix"]>): void {
  if (view.state.doc === analysed) view.dispatch({ changes: { from: start, to: end, insert: text } });
  view.focus();
}

function listItem(editor: Editor, doc: Text, { start, severity, message, fix }: Problem): HTMLElement {
  const { number, from } = doc.lineAt(Math.min(start, doc.length));
  const column = start - from + 1;
  const place = element("b", severity, `${severity} at ${number}:${column}  `);
  const item = element("li", "", button("place", () => editor.goTo(number, column), place, ...prose(message)));
  if (fix) item.append(button("fix", () => applyFix(editor.view, doc, fix), ...prose(fix.title)));
  return item;
}

function diagnosticOf(doc: Text, { start, end, severity, message, fix }: Problem): Diagnostic {
  return {
    from: Math.min(start, doc.length),
    to: Math.min(end, doc.length),
    severity: severity === "note" ? "info" : severity,
    message,
    renderMessage: () => element("span", "", ...prose(message)),
    actions: fix && [{ name: fix.title.replaceAll("`", ""), apply: (view) => applyFix(view, doc, fix) }],
  };
}

function diagnostics(editor: Editor, language: Language): Extension {
  return linter(async (view) => {
    const { doc } = view.state;
    const problems = await service.ask("problems", doc.toString(), language).catch(({ message }): Problem[] => [
      { start: 0, end: 0, severity: "note", code: "HostError", message: `the source was not checked: ${message}` },
    ]);
    if (view.state.doc !== doc) return [];
    byId("problems").replaceChildren(...problems.slice(0, MOST_LISTED).map((each) => listItem(editor, doc, each)));
    return problems.map((problem) => diagnosticOf(doc, problem));
  }, { delay: DELAY_MS });
}

const hover = hoverTooltip(async ({ state }, offset) => {
  const found = await service.ask("hover", state.doc.toString(), offset);
  if (found === undefined) return null;
  const dom = element("div", "hover", element("pre", "", coloured(found.signature, "iris")));
  if (found.doc) dom.append(element("p", "", ...prose(found.doc)));
  return { pos: found.start, end: found.end, above: true, create: () => ({ dom }) };
});

const complete: CompletionSource = async (context) => {
  if (!context.explicit && !context.matchBefore(/[A-Za-z_]\w*|[\w)\]?]\./)) return null;
  const { start, items } = await service.ask("complete", context.state.doc.toString(), context.pos);
  const options = items.map(({ label, detail, doc }) => ({
    label,
    detail,
    info: doc ? () => element("div", "", ...prose(doc)) : undefined,
  }));
  return { from: start, options, validFor: /^\w*$/ };
};

export function assistance(editor: Editor, language: Language): Extension {
  const forIris = [hover, autocompletion({ override: [complete], icons: false })];
  return [diagnostics(editor, language), keymap.of(lintKeymap), language === "iris" ? forIris : []];
}
