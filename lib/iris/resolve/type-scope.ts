// What the names of types mean, and which struct a field belongs to.
import type { SourceFile } from "../../sandbox/source.ts";
import type { Binding } from "../graph/binding.ts";
import type { ClassItem, Field, FieldValue, Name, NamedType, Span, Type, TypeItem } from "../syntax/tree.ts";
import { forEachChild, type Node } from "../syntax/walk.ts";
import type { Variant } from "../values/value.ts";
import { BUILT_IN_TYPES, type BuiltInType } from "./built-in-types.ts";

/** Ends an alias that leads back to itself. */
export const LONGEST_ALIAS_CHAIN = 64;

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

/** In an annotation, a class is the struct of its methods. That guides the checker, and not the lowering. */
export interface ClassDeclaration {
  readonly item: ClassItem;
  readonly scope: TypeScope;
}

export type Declaration = TypeDeclaration | ClassDeclaration;

export type TypeMeaning =
  /** `definedAt` points into the source of the declaration's scope. */
  | { readonly kind: "declared"; readonly declaration: Declaration; readonly definedAt: Span }
  /** A parameter of a declaration, or the variable of a `forall` or an `exists`. */
  | { readonly kind: "variable"; readonly definedAt: Name }
  | { readonly kind: "builtIn"; readonly builtIn: BuiltInType };

export interface Struct {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly names: readonly string[];
  readonly indexes: ReadonlyMap<string, number>;
}

export class TypeScope {
  readonly declarations = new Map<string, TypeDeclaration>();
  readonly classes = new Map<string, ClassDeclaration>();
  /** Names that were declared where they are written, which a later declaration does not change. */
  #settled: Map<Type, TypeDeclaration> | undefined;
  /** Names that are variables or classes where they are written. */
  #others: Map<Type, TypeMeaning> | undefined;
  readonly #structsByField = new Map<string, Struct>();
  readonly #structs = new Set<Struct>();
  readonly #structsByFields = new Map<string, Struct>();
  /** The sets of fields that two structs list in different orders. */
  #reordered: Set<string> | undefined;
  readonly #inline = new Map<readonly Field[], Struct>();

  constructor(readonly source?: SourceFile, private readonly modules?: ReadonlyMap<string, { types: TypeScope }>) {}

  include(other: TypeScope): void {
    for (const [name, declaration] of other.declarations) this.declarations.set(name, declaration);
    for (const [name, declaration] of other.classes) this.classes.set(name, declaration);
    for (const struct of other.#structs) this.#register(struct);
  }

  /** Undefined for a built-in type or a variable. A name that is declared further down is found once it has been. */
  lookUp(type: Type): TypeDeclaration | undefined {
    if (type.kind !== "named") return undefined;
    return this.#settled?.get(type) ?? this.scopeOf(type)?.declarations.get(type.name);
  }

  /** The scope that a name is sought in: this one, or for `Alias.Name` that module's, if there is one. */
  scopeOf({ module }: NamedType): TypeScope | undefined {
    return module === undefined ? this : this.modules?.get(module)?.types;
  }

  /** Fixes what a name means where it is written. `variable` is the one of that name that is in scope there. */
  settle(type: NamedType, variable: Name | undefined): void {
    const declaration = this.lookUp(type);
    if (declaration !== undefined) (this.#settled ??= new Map()).set(type, declaration);
    const asClass = declaration === undefined ? this.scopeOf(type)?.classes.get(type.name) : undefined;
    if (variable && type.module === undefined) {
      (this.#others ??= new Map()).set(type, { kind: "variable", definedAt: variable });
    } else if (asClass) {
      (this.#others ??= new Map()).set(type, declaredAs(asClass));
    }
  }

  /** Undefined for a name that nothing defines, such as the `a` of `a -> a`. Any value passes for it. */
  meaningOf(type: NamedType): TypeMeaning | undefined {
    const declaration = this.lookUp(type);
    const builtIn = type.module === undefined ? BUILT_IN_TYPES.get(type.name) : undefined;
    return this.#others?.get(type) ?? (declaration ? declaredAs(declaration) : builtIn && { kind: "builtIn", builtIn });
  }

  /** Sees through aliases, refinements and quantifiers, but not through `?`. */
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

  /** The struct of a literal that no annotation speaks for. The first literal of an undeclared one makes it known. */
  structOfLiteral(values: readonly FieldValue[]): Struct {
    const untyped = ({ name }: FieldValue): Field => ({
      name,
      type: { ...name, kind: "named", name: "Any", args: [] },
    });
    return this.structWithFields(values.map(({ name }) => name.text)) ?? this.addStruct("", values.map(untyped));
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
    const struct = { name, fields, names: [...indexes.keys()], indexes };
    this.#register(struct);
    return struct;
  }

  /** The struct with exactly these fields, in any order. */
  structWithFields(names: readonly string[]): Struct | undefined {
    return this.#structsByFields.get(keyOf(names));
  }

  /** The order in which a literal with these fields is stored, unless that depends on where it stands. */
  orderOf(names: readonly string[]): readonly string[] | undefined {
    if (this.#reordered?.has(keyOf(names))) return undefined;
    return this.structWithFields(names)?.names ?? names;
  }

  /** When the value's type is not known, a field belongs to the alphabetically first struct that has it. */
  structWithField(name: string): Struct | undefined {
    return this.#structsByField.get(name);
  }

  /** Its place in that struct, or -1. */
  indexOfField(name: string): number {
    return this.#structsByField.size === 0 ? -1 : this.structWithField(name)?.indexes.get(name) ?? -1;
  }

  #register(struct: Struct): void {
    if (this.#structs.has(struct)) return;
    this.#structs.add(struct);
    const key = keyOf(struct.names);
    const other = this.#structsByFields.get(key);
    const isReordered = other?.fields.some(({ name }, index) => struct.indexes.get(name.text) !== index);
    if (isReordered) (this.#reordered ??= new Set()).add(key);
    if (precedes(struct, other)) this.#structsByFields.set(key, struct);
    for (const field of struct.indexes.keys()) {
      if (precedes(struct, this.structWithField(field))) this.#structsByField.set(field, struct);
    }
  }
}

const keyOf = (fields: readonly string[]): string => fields.toSorted().join();

function declaredAs(declaration: Declaration): TypeMeaning {
  return { kind: "declared", declaration, definedAt: declaration.item.name };
}

/** Named structs come first, and a later one shadows an earlier one of the same name. */
function precedes(struct: Struct, other: Struct | undefined): boolean {
  return other === undefined || (struct.name !== "" && (other.name === "" || struct.name <= other.name));
}
