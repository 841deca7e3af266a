// Types are interned, so two of them are equal exactly when they are the same object. `x.(…)` numbers its binder
// by distance (0 is the nearest), which makes `nat` and `y.(1 + y)` one type.
import { getOrCreate } from "../sandbox/get-or-create.ts";
import { MAX_CHECKING_WORK, MAX_DEPTH, MAX_TYPE_SIZE, MAX_TYPES, tooLarge, typeTooDeep } from "./limits.ts";

type LeafKind = "zero" | "one" | "binder" | "variable" | "unknown";
type BranchKind = "sum" | "product" | "negative" | "fraction" | "recursive";

export class Type {
  readonly depth: number = 1;
  readonly size: number = 1;
  /** Nested sums share one tag, which is below this number. A negative has the tags of what it negates. */
  readonly variants: number = 1;
  /** How many enclosing `x.(…)` it reaches out to. */
  readonly openBinders: number = 0;
  readonly hasVariable: boolean;
  readonly hasUnknown: boolean;
  readonly hasNegative: boolean;

  constructor(
    readonly id: number,
    readonly kind: LeafKind | BranchKind,
    /** Which binder, variable or unknown this is. */
    readonly index: number,
    readonly parts: readonly Type[],
  ) {
    this.hasVariable = kind === "variable" || parts.some((part) => part.hasVariable);
    this.hasUnknown = kind === "unknown" || parts.some((part) => part.hasUnknown);
    this.hasNegative = kind === "negative" || parts.some((part) => part.hasNegative);
    for (const part of parts) {
      this.depth = Math.max(this.depth, part.depth + 1);
      this.size += part.size;
      this.openBinders = Math.max(this.openBinders, part.openBinders - (kind === "recursive" ? 1 : 0));
    }
    if (kind === "binder") this.openBinders = index + 1;
    if (kind === "sum") this.variants = parts[0].variants + parts[1].variants;
    if (kind === "negative") this.variants = parts[0].variants;
  }
}

/** The type of a function or an instruction. Its variables are numbered in order of appearance. */
export interface Signature {
  readonly input: Type;
  readonly output: Type;
  readonly variables: readonly string[];
}

/** All the types of one program, and the budget for working on them. */
export class TypeTable {
  readonly #interned = new Map<string, Type>();
  readonly #unfolded = new Map<Type, Type>();
  #work = 0;
  readonly zero: Type = this.leaf("zero");
  readonly one: Type = this.leaf("one");
  readonly bool: Type = this.branch("sum", this.one, this.one);
  readonly nat: Type = this.branch("recursive", this.branch("sum", this.one, this.leaf("binder")));
  readonly int: Type = this.branch("sum", this.nat, this.nat);
  /** Stands where nothing in a definition decides the type. */
  readonly anything: Type = this.leaf("variable", -1);

  spend(work = 1): void {
    this.#work += work;
    if (this.#work <= MAX_CHECKING_WORK) return;
    throw tooLarge("the program's types take too many steps to check", MAX_CHECKING_WORK, "simplify them");
  }

  leaf(kind: LeafKind, index = 0): Type {
    return this.#intern(`${kind} ${index}`, kind, index, []);
  }

  branch(kind: BranchKind, ...parts: Type[]): Type {
    return this.#intern(`${kind} ${parts[0].id} ${parts[1]?.id}`, kind, 0, parts);
  }

  /** `element` counts the list's own binder among those around it. */
  list(element: Type): Type {
    return this.branch("recursive", this.branch("sum", this.one, this.branch("product", element, this.leaf("binder"))));
  }

  /** The element type, if `type` is a list. */
  elementOf(type: Type): Type | undefined {
    if (type.kind !== "recursive" || type.parts[0].kind !== "sum") return undefined;
    const [empty, node] = type.parts[0].parts;
    if (empty !== this.one || node.kind !== "product") return undefined;
    const [element, rest] = node.parts;
    return rest.kind === "binder" && rest.index === 0 && element.openBinders === 0 ? element : undefined;
  }

  /** A type of the same kind whose parts have gone through `change`. */
  rebuild(type: Type, change: (part: Type) => Type): Type {
    return this.branch(type.kind as BranchKind, ...type.parts.map(change));
  }

  /** A function that replaces each variable by what `replacement` gives at its first appearance. */
  substitution(replacement: (variable: number) => Type): (type: Type) => Type {
    const done = new Map<Type, Type>();
    const substitute = (type: Type): Type => {
      if (!type.hasVariable) return type;
      let result = done.get(type);
      if (result === undefined) {
        result = type.kind === "variable" ? replacement(type.index) : this.rebuild(type, substitute);
        done.set(type, result);
      }
      return result;
    };
    return substitute;
  }

  /** The body of a recursive type, with the type itself in place of its binder. */
  unfold(recursive: Type): Type {
    const replace = (type: Type, distance: number): Type => {
      if (type.openBinders <= distance) return type;
      if (type.kind === "binder") return recursive;
      return this.rebuild(type, (part) => replace(part, type.kind === "recursive" ? distance + 1 : distance));
    };
    return getOrCreate(this.#unfolded, recursive, () => replace(recursive.parts[0], 0));
  }

  #intern(key: string, kind: Type["kind"], index: number, parts: readonly Type[]): Type {
    this.spend();
    const known = this.#interned.get(key);
    if (known) return known;
    const type = new Type(this.#interned.size, kind, index, parts);
    if (type.depth > MAX_DEPTH) throw typeTooDeep();
    if (type.size > MAX_TYPE_SIZE) throw tooLarge("a type has too many parts", MAX_TYPE_SIZE, "use a list");
    if (type.id >= MAX_TYPES) throw tooLarge("the program has too many different types", MAX_TYPES, "split it");
    this.#interned.set(key, type);
    return type;
  }
}
