// What the names of types mean, and which struct a field belongs to.
import type { SourceFile } from "../../sandbox/source.ts";
import type { Binding } from "../graph/binding.ts";
import type { Field, Type, TypeItem } from "../syntax/tree.ts";
import { forEachChild, type Node } from "../syntax/walk.ts";
import type { Variant } from "../values/value.ts";

const LONGEST_ALIAS_CHAIN = 64;

export interface TypeDeclaration {
  readonly item: TypeItem;
  /** Where the names in its body are looked up. */
  readonly scope: TypeScope;
  /** What it stands for, unless it is a sum. */
  readonly meaning?: Type;
  /** For a struct or a merge of structs. */
  readonly struct?: Struct;
  /** For a sum. */
  readonly variants?: readonly Variant[];
  /** Set by the lowering: whether it has refinements, whatever its arguments are. */
  isRefined?: boolean;
  /** For a type with refinements or parameters: the function that checks a value of it. */
  checker?: Binding;
}

export interface Struct {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly indexes: ReadonlyMap<string, number>;
}

export class TypeScope {
  readonly declarations = new Map<string, TypeDeclaration>();
  /** Names that were declared where they are written, which a later declaration does not change. */
  #settled: Map<Type, TypeDeclaration> | undefined;
  readonly #structsByField = new Map<string, Struct>();
  readonly #structs = new Set<Struct>();
  readonly #structsByFields = new Map<string, Struct>();
  readonly #inline = new Map<readonly Field[], Struct>();

  constructor(readonly source?: SourceFile, private readonly modules?: ReadonlyMap<string, { types: TypeScope }>) {}

  include(other: TypeScope): void {
    for (const [name, declaration] of other.declarations) this.declarations.set(name, declaration);
    for (const struct of other.#structs) this.#register(struct);
  }

  /** Undefined for a built-in type or a variable. A name that is declared further down is found once it has been. */
  lookUp(type: Type): TypeDeclaration | undefined {
    if (type.kind !== "named") return undefined;
    const scope = type.module === undefined ? this : this.modules?.get(type.module)?.types;
    return this.#settled?.get(type) ?? scope?.declarations.get(type.name);
  }

  settle(type: Type): void {
    const declaration = this.lookUp(type);
    if (declaration !== undefined) (this.#settled ??= new Map()).set(type, declaration);
  }

  /** Sees through aliases, refinements and quantifiers. */
  expand(type: Type | undefined): Type | undefined {
    for (let hops = 0; type !== undefined && hops < LONGEST_ALIAS_CHAIN; hops++) {
      const declaration = this.lookUp(type);
      if (type.kind === "refined") type = type.base;
      else if (type.kind === "forall" || type.kind === "exists") type = type.body;
      else if (declaration?.meaning && !declaration.struct) type = declaration.meaning;
      else return type;
    }
    return undefined;
  }

  /** The types of the first `count` parameters, and of the result after them, as far as the annotation goes. */
  split(type: Type | undefined, count: number): { parameters: (Type | undefined)[]; result: Type | undefined } {
    const parameters: (Type | undefined)[] = [];
    let rest = type;
    while (parameters.length < count) {
      const arrow = this.expand(rest);
      // `let f x : Int = …` names only the result.
      if (arrow?.kind !== "arrow") return { parameters, result: parameters.length === 0 ? rest : undefined };
      parameters.push(arrow.from);
      rest = arrow.to;
    }
    return { parameters, result: rest };
  }

  structOf(type: Type | undefined): Struct | undefined {
    const expanded = this.expand(type);
    if (expanded?.kind !== "struct") return expanded && this.lookUp(expanded)?.struct;
    let struct = this.#inline.get(expanded.fields);
    if (struct === undefined) this.#inline.set(expanded.fields, struct = this.addStruct("", expanded.fields));
    return struct;
  }

  /** Makes known the fields of the structs that are written out below `node`, at any depth. */
  addInlineStructs(node: Node): void {
    forEachChild(node, (child) => {
      const isType = child.kind === "struct" && child.fields.every((field) => "type" in field);
      if (isType) this.structOf(child as Type);
      this.addInlineStructs(child);
    });
  }

  /** An empty name marks a struct that no declaration names. */
  addStruct(name: string, fields: readonly Field[]): Struct {
    const indexes = new Map<string, number>();
    for (const field of fields) {
      if (indexes.has(field.name.text)) {
        throw this.source!.error("SyntaxError", `the field \`${field.name.text}\` occurs twice`, field.name.start);
      }
      indexes.set(field.name.text, indexes.size);
    }
    const struct = { name, fields, indexes };
    this.#register(struct);
    return struct;
  }

  /** The struct with exactly these fields, in any order. */
  structWithFields(names: readonly string[]): Struct | undefined {
    return this.#structsByFields.get(names.toSorted().join());
  }

  /** When the value's type is not known, a field belongs to the alphabetically first struct that has it. */
  structWithField(name: string): Struct | undefined {
    return this.#structsByField.get(name);
  }

  #register(struct: Struct): void {
    if (this.#structs.has(struct)) return;
    this.#structs.add(struct);
    const key = [...struct.indexes.keys()].sort().join();
    if (precedes(struct, this.#structsByFields.get(key))) this.#structsByFields.set(key, struct);
    for (const field of struct.indexes.keys()) {
      if (precedes(struct, this.structWithField(field))) this.#structsByField.set(field, struct);
    }
  }
}

/** Named structs come first, and a later one shadows an earlier one of the same name. */
function precedes(struct: Struct, other: Struct | undefined): boolean {
  return other === undefined || (struct.name !== "" && (other.name === "" || struct.name <= other.name));
}
