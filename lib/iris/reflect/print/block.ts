// Straight-line code. Every result first gets a `let` of its own, in the order of evaluation; one that is used once,
// and would run at the same moment where it is used, then moves there.
import type { Edition } from "../../syntax/tree.ts";
import { letBlock, type Text, word } from "./text.ts";

/** Beyond this, a result keeps its `let`, so that a long chain of nodes neither nests deep nor makes a long line. */
const DEEPEST_INLINED = 12;

/** A value in the source: a constant's text, or a variable that gets its name when it is first written. */
export class Term {
  uses = 0;
  /** Whether it may be written in place of a variable at the head of a call, without changing what is called. */
  isCallee = true;
  isLambda = false;
  /** Whether it reads a part that must be there, which it would not insist on before `??` or `?.` or beside `null`. */
  insists = false;
  /** What its `let` binds in place of a name. */
  pattern: (() => string) | undefined = undefined;
  #text: Text | undefined;

  constructor(private readonly source: Text | (() => string)) {}

  get text(): Text {
    return this.#text ??= typeof this.source === "function" ? word(this.source()) : this.source;
  }

  isConstant({ text }: Text): boolean {
    return typeof this.source !== "function" && this.source.text === text;
  }

  /** Its name where it is bound. All its uses must have been counted. */
  get binder(): string {
    return this.uses === 0 ? "_" : this.text.text;
  }
}

interface Statement {
  readonly term: Term;
  readonly operands: readonly Term[];
  readonly write: (operands: Text[]) => Text;
}

/** Functions that may call each other, as heads and bodies. */
type Group = readonly (readonly [string, Text])[];

type Written = { readonly term: Term; readonly text: Text } | { readonly term?: undefined; readonly group: Group };

export class Block {
  readonly #statements: (Statement | { readonly group: Group })[] = [];
  /** Terms that must stay variables. */
  readonly #pinned = new Set<Term>();

  constructor(private readonly freshName: () => string, private readonly edition: Edition) {}

  add(operands: readonly Term[], write: (operands: Text[]) => Text): Term {
    const term = new Term(this.freshName);
    for (const operand of operands) operand.uses++;
    this.#statements.push({ term, operands, write });
    return term;
  }

  addGroup(group: Group): void {
    this.#statements.push({ group });
  }

  pin(term: Term): void {
    this.#pinned.add(term);
  }

  finish(result: Term): Text {
    result.uses++;
    const written: Written[] = [];
    for (const statement of this.#statements) {
      if ("group" in statement) written.push(statement);
      else written.push({ term: statement.term, text: statement.write(this.#take(statement.operands, written)) });
    }
    const [value] = this.#take([result], written, Infinity);
    return letBlock(
      written.map((each): Group => each.term ? [[this.#binder(each.term), each.text]] : each.group),
      value,
    );
  }

  /** Edition 2's `let _` refuses a function. */
  #binder(term: Term): string {
    return term.pattern?.() ?? (this.edition === 2 ? term.text.text : term.binder);
  }

  /** The text of each operand. Those that are the latest statements, in order, are taken off `written`. */
  #take(operands: readonly Term[], written: Written[], deepest = DEEPEST_INLINED): Text[] {
    const inlined: (Text | undefined)[] = [];
    for (let index = operands.length - 1; index >= 0; index--) {
      const term = operands[index];
      const last = written.at(-1);
      if (last?.term !== term || term.uses > 1 || this.#pinned.has(term) || last.text.depth > deepest) continue;
      if (last.text.hasLines && !term.isLambda && deepest !== Infinity) continue;
      inlined[index] = last.text;
      written.pop();
    }
    return operands.map((term, index) => inlined[index] ?? term.text);
  }
}
