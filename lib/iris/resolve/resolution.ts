import type { Binding } from "../graph/binding.ts";
import type { Definition, Expression, InstanceItem, Item, LetItem, Pattern, ValItem } from "../syntax/tree.ts";
import type { Local, Meaning } from "./meaning.ts";
import type { Declaration } from "./type-scope.ts";

/** A name, `Alias.name` or a constructor pattern. */
export type Reference = Expression | Pattern;

/** The resolver's answers for some syntax. */
export class Resolution {
  /** An access has an entry only if it is `Alias.name`. */
  readonly meanings: Map<Reference, Meaning> = new Map();
  /** What each top-level definition, `val` and instance defines. */
  readonly bindings: Map<Definition | ValItem | InstanceItem, Binding> = new Map();
  /** What each `type` and `class` declares. What the name of a type means is for its `TypeScope` to say. */
  readonly declarations: Map<Item, Declaration> = new Map();
  /** The `let`s whose names are in scope in their own bodies. */
  #seeingThemselves: Set<LetItem> | undefined;
  #mentions: Map<Expression, readonly Local[]> | undefined;
  #borrowed: Map<Definition | Item, Resolution> | undefined;

  seesItself(item: LetItem): boolean {
    return this.#seeingThemselves?.has(item) ?? false;
  }

  letSeeItself(item: LetItem): void {
    (this.#seeingThemselves ??= new Set()).add(item);
  }

  /** The locals that a contract's clause or a refinement's predicate names. */
  mentionedBy(clause: Expression): readonly Local[] | undefined {
    return this.#mentions?.get(clause);
  }

  setMentioned(clause: Expression, locals: readonly Local[]): void {
    (this.#mentions ??= new Map()).set(clause, locals);
  }

  /**
   * A definition that is annotated with an alias of a function type, or a merge of structs, enforces refinements that
   * are written elsewhere. Their names mean what they do at the borrower, and have their answers here.
   */
  borrowedBy(borrower: Definition | Item): Resolution | undefined {
    return this.#borrowed?.get(borrower);
  }

  setBorrowed(borrower: Definition | Item, resolution: Resolution): void {
    (this.#borrowed ??= new Map()).set(borrower, resolution);
  }
}
