// CodeMirror, set up for the source and for the input.
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { EditorState, type Extension } from "@codemirror/state";
import { Decoration, EditorView, highlightSpecialChars, keymap } from "@codemirror/view";
import { marksOf, type Syntax } from "./highlight.ts";
import { LANGUAGES } from "./program.ts";

/** Tab is left to the browser, so that a keyboard can leave the editor, and Mod-Enter to the page. */
const KEYS = [...closeBracketsKeymap, ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap];

function colours(syntax: Syntax): Extension {
  return EditorView.decorations.compute(["doc"], ({ doc }) => {
    const marks = marksOf(doc.toString(), syntax);
    return Decoration.set(marks.map(({ start, end, style }) => Decoration.mark({ class: style }).range(start, end)));
  });
}

export class Editor {
  readonly view: EditorView;

  constructor(parent: HTMLElement, private readonly label: string, private readonly onEdit: () => void) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** This is no edit, and cannot be undone into the text before it. */
  open(doc: string, syntax: Syntax, extras: Extension): void {
    const line = syntax === "json" ? undefined : LANGUAGES[syntax].comment;
    const data = { commentTokens: { line }, closeBrackets: { brackets: ["(", "[", "{", '"'] } };
    const extensions = [
      history(),
      highlightSpecialChars(),
      bracketMatching(),
      closeBrackets(),
      colours(syntax),
      keymap.of(KEYS),
      EditorState.languageData.of(() => [data]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": this.label }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && this.onEdit()),
      extras,
    ];
    this.view.setState(EditorState.create({ doc, extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  /** Both count from 1. The text may have changed since they were taken. */
  goTo(line: number, column: number): void {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.min(line, doc.lines));
    this.view.focus();
    this.view.dispatch({ selection: { anchor: Math.min(from + column - 1, to) }, scrollIntoView: true });
  }
}
