// A pretty-printer in Wadler's manner: a group goes on one line if it fits, and otherwise breaks at each of its lines.

export type Doc =
  | string
  | readonly Doc[]
  /** A line end, or `flat` when its group is on one line. */
  | { readonly kind: "line"; readonly flat: string }
  /** Always a line end, or an empty line; no group round it is on one line. */
  | { readonly kind: "break" | "blank" }
  | { readonly kind: "comment"; readonly text: string; readonly ownLine: boolean }
  /** Text of several lines, which are not indented. */
  | { readonly kind: "verbatim"; readonly text: string }
  | { readonly kind: "group" | "indent" | "hang"; readonly doc: Doc }
  | { readonly kind: "hug"; readonly doc: Doc; readonly prefersWhole?: boolean };

export const LINE: Doc = { kind: "line", flat: " " };
export const SOFT_LINE: Doc = { kind: "line", flat: "" };
export const BREAK: Doc = { kind: "break" };
export const BLANK: Doc = { kind: "blank" };

export const verbatim = (text: string): Doc => ({ kind: "verbatim", text });
export const group = (...doc: Doc[]): Doc => ({ kind: "group", doc });
export const indent = (...doc: Doc[]): Doc => ({ kind: "indent", doc });
/** After a space if all of it fits there; otherwise indented on the next line. */
export const hang = (...doc: Doc[]): Doc => ({ kind: "hang", doc });
/** After a space if its first line fits there; otherwise indented on the next line. */
export const hug = (...doc: Doc[]): Doc => ({ kind: "hug", doc });
/** As `hug`, unless all of it fits on the next line. */
export const hangOrHug = (...doc: Doc[]): Doc => ({ kind: "hug", doc, prefersWhole: true });

const INDENT = 2;

interface Frame {
  readonly docs: readonly Doc[];
  readonly margin: number;
  readonly flat: boolean;
  next: number;
}

const isList = (doc: Doc): doc is readonly Doc[] => Array.isArray(doc);

/** Measures whether text fits in what is left of a line; `undefined` means that it does so far. */
class Ruler {
  #room: number;
  #afterComment = false;

  constructor(room: number) {
    this.#room = room;
  }

  /** All of `doc` on this line. A comment may only be the last thing in it. */
  flat(doc: Doc): boolean {
    if (typeof doc === "string") {
      return doc === "" || (!this.#afterComment && (this.#room -= doc.length) >= 0 && !doc.includes("\n"));
    }
    if (isList(doc)) return doc.every((part) => this.flat(part));
    switch (doc.kind) {
      case "line":
        return !this.#afterComment && this.flat(doc.flat);
      case "break":
      case "blank":
      case "verbatim":
        return false;
      case "comment":
        this.#afterComment = true;
        return !doc.ownLine;
      case "hang":
      case "hug":
        return this.flat(" ") && this.flat(doc.doc);
      default:
        return this.flat(doc.doc);
    }
  }

  /** `doc` up to its first chance to break. With `hugging`, a hang or a hug is no such chance. */
  firstLine(doc: Doc, hugging: boolean): boolean | undefined {
    if (this.#afterComment) return true;
    if (typeof doc === "string") return this.flat(doc) ? undefined : false;
    if (isList(doc)) return this.firstLineOfList(doc, 0, hugging);
    if (doc.kind === "verbatim") return this.flat(doc.text.slice(0, doc.text.indexOf("\n")));
    if (doc.kind === "group" || doc.kind === "indent") return this.firstLine(doc.doc, hugging);
    if (hugging && doc.kind === "hang") return this.flat(doc) ? undefined : false;
    if (hugging && doc.kind === "hug") return this.firstLine([" ", doc.doc], hugging);
    return true;
  }

  firstLineOfList(docs: readonly Doc[], from: number, hugging: boolean): boolean | undefined {
    for (let index = from; index < docs.length; index++) {
      const verdict = this.firstLine(docs[index], hugging);
      if (verdict !== undefined) return verdict;
    }
  }

  /** What must follow on the same line, such as closing brackets. */
  rest(stack: readonly Frame[]): boolean {
    for (let level = stack.length - 1; level >= 0; level--) {
      const verdict = this.firstLineOfList(stack[level].docs, stack[level].next, false);
      if (verdict !== undefined) return verdict;
    }
    return true;
  }
}

/** Line ends are owed, not written, so that no line ends in spaces and a comment's line end is never doubled. */
class Page {
  readonly #parts: string[] = [];
  #column = 0;
  #owedLineEnds = 0;

  get atLineStart(): boolean {
    return this.#owedLineEnds > 0;
  }

  column(margin: number): number {
    return this.#owedLineEnds > 0 ? margin : this.#column;
  }

  endLine(count = 1): void {
    if (this.#parts.length > 0) this.#owedLineEnds = Math.max(this.#owedLineEnds, count);
  }

  write(text: string, margin: number): void {
    if (text === "" || (text === " " && this.#owedLineEnds > 0)) return;
    if (this.#owedLineEnds > 0) {
      if (this.#parts.at(-1) === " ") this.#parts.pop();
      this.#parts.push("\n".repeat(this.#owedLineEnds) + " ".repeat(margin));
      this.#column = margin;
      this.#owedLineEnds = 0;
    }
    this.#parts.push(text);
    this.#column += text.length;
  }

  writeLines(text: string, margin: number): void {
    this.write(text, margin);
    this.#column = text.length - text.lastIndexOf("\n") - 1;
  }

  toString(): string {
    return this.#parts.length > 0 ? `${this.#parts.join("")}\n` : "";
  }
}

export function render(root: Doc, width: number): string {
  const page = new Page();
  const stack: Frame[] = [];
  const push = (doc: Doc, margin: number, flat: boolean): void => {
    stack.push({ docs: isList(doc) ? doc : [doc], margin, flat, next: 0 });
  };
  const ruler = (margin: number): Ruler => new Ruler(width - page.column(margin));
  const fitsFlat = (doc: Doc, measure: Ruler): boolean => measure.flat(doc) && measure.rest(stack);

  push(root, 0, false);
  while (stack.length > 0) {
    const frame = stack[stack.length - 1];
    if (frame.next === frame.docs.length) {
      stack.pop();
      continue;
    }
    const { margin, flat } = frame;
    const doc = frame.docs[frame.next++];
    if (typeof doc === "string") page.write(doc, margin);
    else if (isList(doc)) push(doc, margin, flat);
    else {
      switch (doc.kind) {
        case "line":
          if (flat) page.write(doc.flat, margin);
          else page.endLine();
          break;
        case "break":
        case "blank":
          page.endLine(doc.kind === "blank" ? 2 : 1);
          break;
        case "comment":
          if (doc.ownLine) page.endLine();
          page.write(doc.ownLine ? doc.text : ` ${doc.text}`, margin);
          page.endLine();
          break;
        case "verbatim":
          page.writeLines(doc.text, margin);
          break;
        case "indent":
          push(doc.doc, margin + INDENT, flat);
          break;
        case "group":
          push(doc.doc, margin, flat || fitsFlat(doc.doc, ruler(margin)));
          break;
        case "hang":
        case "hug": {
          const onOneLine = flat || (!page.atLineStart && fitsFlat(doc, ruler(margin)));
          const hugs = doc.kind === "hug" && !page.atLineStart && ruler(margin).firstLine(doc, true) !== false &&
            !(doc.prefersWhole && fitsFlat(doc.doc, new Ruler(width - margin - INDENT)));
          if (onOneLine || hugs) {
            page.write(" ", margin);
            push(doc.doc, margin, onOneLine);
          } else {
            page.endLine();
            push(doc.doc, margin + INDENT, false);
          }
        }
      }
    }
  }
  return page.toString();
}
