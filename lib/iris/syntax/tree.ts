// The syntax tree of an IRIS module. Offsets index `Module.source.text`; `end` is exclusive.
import type { SourceFile } from "../../sandbox/source.ts";
import { Decimal } from "../values/decimal.ts";

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Name extends Span {
  readonly text: string;
}

export type Edition = 1 | 2;

export interface Module {
  readonly source: SourceFile;
  readonly edition: Edition;
  /** Where it says `edition N`, if it does. */
  readonly header?: Span;
  /** The capitalised names that stand before a dot. The library's namespaces load by them. */
  readonly qualifiers: ReadonlySet<string>;
  readonly capabilities: readonly CapabilityDeclaration[];
  readonly items: readonly Item[];
  readonly comments: readonly Span[];
}

export interface CapabilityDeclaration extends Span {
  readonly kind: "allow" | "deny";
  readonly entries: readonly (Span & { readonly name: Name; readonly pattern?: string })[];
}

export type Item = LetItem | TypeItem | ImportItem | ValItem | ClassItem | InstanceItem;

/** `let f … = …`, or `let rec f … = … and g … = …`. */
export interface LetItem extends Span {
  readonly kind: "let";
  readonly recursive: boolean;
  readonly definitions: readonly Definition[];
}

export interface Definition extends Span {
  readonly name: Name;
  readonly params: readonly Pattern[];
  /** The type of the whole function. */
  readonly type?: Type;
  readonly cost?: Cost;
  readonly requires: readonly Expression[];
  readonly ensures: readonly Expression[];
  readonly body: Expression;
}

export interface TypeItem extends Span {
  readonly kind: "type";
  readonly name: Name;
  readonly params: readonly Name[];
  readonly body:
    /** `C(Int, Int)` has a tuple type as its payload. */
    | { readonly kind: "sum"; readonly variants: readonly { readonly name: Name; readonly payload?: Type }[] }
    /** `A / B`: a struct with the fields of each part. */
    | { readonly kind: "merge"; readonly parts: readonly Type[] }
    /** Another name for a type; a struct declaration is an alias of a struct type. */
    | { readonly kind: "alias"; readonly type: Type };
}

export interface ImportItem extends Span {
  readonly kind: "import";
  /** A hash is lower-case hex digits, without its `#` or `0x`. */
  readonly from: { readonly kind: "path" | "hash"; readonly text: string };
  readonly alias: Name;
}

/** `val name : Type`: a function that the host provides. */
export interface ValItem extends Span {
  readonly kind: "val";
  readonly name: Name;
  readonly type: Type;
}

export interface ClassItem extends Span {
  readonly kind: "class";
  readonly name: Name;
  readonly params: readonly Name[];
  /** The classes after `requires`. */
  readonly parents: readonly Type[];
  readonly methods: readonly Field[];
}

export interface InstanceItem extends Span {
  readonly kind: "instance";
  readonly name: Name;
  readonly args: readonly Type[];
  readonly methods: readonly FieldValue[];
}

export interface Field {
  readonly name: Name;
  readonly type: Type;
}

export interface FieldValue {
  readonly name: Name;
  readonly value: Expression;
}

export type Type =
  & Span
  & (
    /** `Int`, `Option<Int>` and `List Int`. `module` is the alias in `Opt.Option<Int>`. */
    | { readonly kind: "named"; readonly name: string; readonly module?: string; readonly args: readonly Type[] }
    /** With no items, Unit. */
    | { readonly kind: "tuple"; readonly items: readonly Type[] }
    | { readonly kind: "arrow"; readonly from: Type; readonly to: Type }
    | { readonly kind: "struct"; readonly fields: readonly Field[] }
    | { readonly kind: "refined"; readonly name: Name; readonly base: Type; readonly predicate: Expression }
    | { readonly kind: "forall" | "exists"; readonly name: Name; readonly body: Type }
    /** `String?`. */
    | { readonly kind: "optional"; readonly base: Type }
    /** A number among type arguments, as in `Vec<Int, 3>`. */
    | { readonly kind: "size"; readonly value: number }
  );

export type Cost =
  & Span
  & (
    | { readonly kind: "Unknown" | "Zero" }
    | { readonly kind: "Const"; readonly amount: number }
    | { readonly kind: "Linear" | "NLogN"; readonly of: Name }
    | { readonly kind: "Polynomial"; readonly of: Name; readonly degree: number }
    | { readonly kind: "Sum"; readonly left: Cost; readonly right: Cost }
  );

export type Literal =
  & Span
  & (
    /** A 64-bit value: a number when it is a safe integer (never -0), else a bigint. */
    | { readonly kind: "int"; readonly value: number | bigint }
    | { readonly kind: "float"; readonly value: number }
    | { readonly kind: "decimal"; readonly value: Decimal }
    | { readonly kind: "string"; readonly value: string }
    | { readonly kind: "bool"; readonly value: boolean }
    | { readonly kind: "unit" }
  );

export type Pattern =
  | Literal
  | (
    & Span
    & (
      | { readonly kind: "wildcard" }
      | { readonly kind: "variable"; readonly name: string }
      | { readonly kind: "tuple"; readonly items: readonly Pattern[] }
      /** `C(a, b)` and `C a b` have a tuple pattern as their payload. `module` is the alias in `Opt.Some(x)`. */
      | { readonly kind: "constructor"; readonly name: string; readonly module?: string; readonly payload?: Pattern }
      /** `[a, b, ...rest]`. */
      | { readonly kind: "listPattern"; readonly items: readonly Pattern[]; readonly rest?: Pattern }
      | { readonly kind: "recordPattern"; readonly fields: readonly FieldPattern[] }
      /** `a | b`. Each alternative binds the same names. */
      | { readonly kind: "either"; readonly alternatives: readonly Pattern[] }
    )
  );

export interface FieldPattern {
  readonly name: Name;
  readonly pattern: Pattern;
}

type Arithmetic = "+" | "-" | "*" | "/" | "//" | "%";
export type BinaryOperator = Arithmetic | "==" | "!=" | "<" | ">" | "<=" | ">=" | "&&" | "||" | "|>" | "??" | "++";

/** `...xs` among the items of a list. */
export interface Spread extends Span {
  readonly kind: "spread";
  readonly list: Expression;
}

/** `a.b = value` in `{ record with … }`. */
export interface FieldUpdate {
  readonly path: readonly Name[];
  readonly value: Expression;
}

/** One link of a chain such as `a.b?.[i].c`. `at` is the offset of its key. */
interface Link {
  readonly target: Expression;
  readonly at: number;
  /** Written with `?.`. */
  readonly isOptional?: true;
  /** The target is in parentheses, so a `?.` inside it does not skip this link. */
  readonly startsChain?: true;
}

/** One `let … in` of a chain. */
export type LocalBinding =
  | LetItem
  /** `let (a, b) = …` and `let _ = …`. */
  | (Span & { readonly kind: "destructure"; readonly pattern: Pattern; readonly value: Expression });

export interface Arm extends Span {
  readonly pattern: Pattern;
  readonly guard?: Expression;
  readonly body: Expression;
}

/**
 * Chains of `let`, of `else if` and of operators are lists, not nests, so that the tree is only as deep as the
 * source's brackets and every pass may recurse over it.
 */
export type Expression =
  | Literal
  | (
    & Span
    & (
      /** A variable, a constructor or a primitive. */
      | { readonly kind: "name"; readonly name: string }
      | { readonly kind: "section"; readonly operator: BinaryOperator }
      | { readonly kind: "tuple"; readonly items: readonly Expression[] }
      | { readonly kind: "struct"; readonly fields: readonly FieldValue[] }
      | { readonly kind: "list"; readonly items: readonly (Expression | Spread)[] }
      /** What braces make in edition 2. In `{ total }`, the value is a name with the span of the field's. */
      | { readonly kind: "record"; readonly fields: readonly FieldValue[] }
      | { readonly kind: "update"; readonly target: Expression; readonly fields: readonly FieldUpdate[] }
      /** `"a${x}b"`, with one more text than values. */
      | { readonly kind: "template"; readonly texts: readonly string[]; readonly values: readonly Expression[] }
      | { readonly kind: "try"; readonly body: Expression }
      /** `t.0`, `p.x` and `Alias.name`. */
      | (Link & { readonly kind: "access"; readonly key: number | string })
      | (Link & { readonly kind: "index"; readonly index: Expression })
      | { readonly kind: "apply"; readonly callee: Expression; readonly args: readonly Expression[] }
      | { readonly kind: "unary"; readonly operator: "-" | "!"; readonly operand: Expression }
      /** Operators of one precedence, applied from the left. `at` is the offset of the operator. */
      | {
        readonly kind: "chain";
        readonly first: Expression;
        readonly rest: readonly {
          readonly operator: BinaryOperator;
          readonly at: number;
          readonly operand: Expression;
        }[];
      }
      | { readonly kind: "lambda"; readonly params: readonly Pattern[]; readonly body: Expression }
      | { readonly kind: "let"; readonly bindings: readonly LocalBinding[]; readonly body: Expression }
      | {
        readonly kind: "if";
        readonly branches: readonly { readonly condition: Expression; readonly body: Expression }[];
        readonly otherwise: Expression;
      }
      | { readonly kind: "match"; readonly subject: Expression; readonly arms: readonly Arm[] }
    )
  );

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;
export type ConstructorPattern = Extract<Pattern, { kind: "constructor" }>;
export type Variable = Extract<Pattern, { kind: "variable" }>;
export type NamedType = Extract<Type, { kind: "named" }>;
export type Refinement = Extract<Type, { kind: "refined" }>;
export type Access = Extract<Expression, { kind: "access" | "index" }>;
