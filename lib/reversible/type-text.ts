import { clip } from "../sandbox/errors.ts";
import type { Type, TypeTable } from "./types.ts";

const SUM = 0;
const PRODUCT = 1;
const ATOM = 2;
const LONGEST_IN_MESSAGE = 300;

function variableName(index: number): string {
  if (index < 0) return "_";
  return index < 26 ? String.fromCharCode("a".charCodeAt(0) + index) : `t${index}`;
}

const binderName = (level: number): string => "xyz"[level] ?? `x${level}`;

/** Writes types in the syntax that the parser reads. Types not yet inferred show as `?1`, `?2` and so on. */
export class TypeWriter {
  readonly #unknowns = new Map<Type, number>();

  constructor(private readonly types: TypeTable, private readonly variables: readonly string[] = []) {}

  full(type: Type): string {
    return this.#write(type, SUM, 0);
  }

  /** As it goes after a colon. */
  atom(type: Type): string {
    return this.#write(type, ATOM, 0);
  }

  /** For a message. */
  quoted(type: Type): string {
    return `\`${clip(this.full(type), LONGEST_IN_MESSAGE)}\``;
  }

  #write(type: Type, place: number, binders: number): string {
    const types = this.types;
    if (type === types.nat) return "nat";
    if (type === types.int) return "int";
    if (type === types.bool) return "bool";
    const [first, second] = type.parts;
    switch (type.kind) {
      case "zero":
        return "0";
      case "one":
        return "1";
      case "binder":
        return binderName(binders - 1 - type.index);
      case "variable":
        return `?${this.variables[type.index] ?? variableName(type.index)}`;
      case "unknown":
        if (!this.#unknowns.has(type)) this.#unknowns.set(type, this.#unknowns.size + 1);
        return `?${this.#unknowns.get(type)}`;
      case "negative":
        return `-${this.#write(first, ATOM, binders)}`;
      case "fraction":
        return `1/${this.#write(first, ATOM, binders)}`;
      case "recursive": {
        const element = types.elementOf(type);
        if (element) return `list ${this.#write(element, ATOM, binders)}`;
        return `${binderName(binders)}.(${this.#write(first, SUM, binders + 1)})`;
      }
      default: {
        const [level, operator] = type.kind === "sum" ? [SUM, "+"] as const : [PRODUCT, "*"] as const;
        const text = `${this.#write(first, level + 1, binders)} ${operator} ${this.#write(second, level, binders)}`;
        return place > level ? `(${text})` : text;
      }
    }
  }
}
