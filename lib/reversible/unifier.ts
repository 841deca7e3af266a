import { MAX_DEPTH, typeTooDeep } from "./limits.ts";
import type { Type, TypeTable } from "./types.ts";

/** Infers the unknown types of one definition. A signature's variables are fixed: each equals only itself. */
export class Unifier {
  readonly #solutions: (Type | undefined)[] = [];
  readonly #trail: number[] = [];

  constructor(private readonly types: TypeTable) {}

  unknown(): Type {
    return this.types.leaf("unknown", this.#solutions.push(undefined) - 1);
  }

  /** Looks through solved unknowns, at the top only. */
  head(type: Type): Type {
    while (type.kind === "unknown") {
      const solution = this.#solutions[type.index];
      if (solution === undefined) break;
      this.types.spend();
      type = solution;
    }
    return type;
  }

  /** A function that puts in every solution so far, and `fallback`, if given, where there is none. */
  resolver(fallback?: Type): (type: Type) => Type {
    const done = new Map<Type, Type>();
    const resolve = (original: Type, depth: number): Type => {
      const type = this.head(original);
      if (!type.hasUnknown) return type;
      if (type.kind === "unknown") return fallback ?? type;
      if (depth > MAX_DEPTH) throw typeTooDeep();
      let result = done.get(type);
      if (result === undefined) done.set(type, result = this.types.rebuild(type, (part) => resolve(part, depth + 1)));
      return result;
    };
    return (type) => resolve(type, 1);
  }

  /** Makes two types equal. If they cannot be, nothing changes, so a message shows them as they were. */
  unify(a: Type, b: Type): boolean {
    return this.#keptIf(this.#unify(a, b, 1));
  }

  /** As `unify`, where `pattern` comes from another signature, whose variables are solved in `bindings`. */
  match(pattern: Type, type: Type, bindings: (Type | undefined)[]): boolean {
    return this.#keptIf(this.#match(pattern, type, bindings));
  }

  /** `pattern` with its variables replaced. Those still unbound become new unknowns. */
  instantiate(pattern: Type, bindings: (Type | undefined)[]): Type {
    return this.types.substitution((variable) => bindings[variable] ??= this.unknown())(pattern);
  }

  #keptIf(succeeded: boolean): boolean {
    if (!succeeded) this.#trail.forEach((index) => this.#solutions[index] = undefined);
    this.#trail.length = 0;
    return succeeded;
  }

  // Matching binds a variable without looking inside its type, so an instruction is as cheap on a wide type.
  #match(pattern: Type, original: Type, bindings: (Type | undefined)[]): boolean {
    this.types.spend();
    const type = this.head(original);
    if (pattern.kind === "variable" && bindings[pattern.index] === undefined) {
      bindings[pattern.index] = type;
      return type.openBinders === 0;
    }
    if (!pattern.hasVariable || pattern.kind === "variable" || type.kind === "unknown") {
      return this.#unify(this.instantiate(pattern, bindings), type, 1);
    }
    return pattern.kind === type.kind && pattern.parts.every((part, i) => this.#match(part, type.parts[i], bindings));
  }

  #unify(first: Type, second: Type, depth: number): boolean {
    this.types.spend();
    const a = this.head(first);
    const b = this.head(second);
    if (a === b) return true;
    if (b.kind === "unknown") return this.#solve(b, a, depth);
    if (a.kind === "unknown") return this.#solve(a, b, depth);
    if (a.kind !== b.kind || !(a.hasUnknown || b.hasUnknown)) return false;
    if (depth > MAX_DEPTH) throw typeTooDeep();
    return a.parts.every((part, i) => this.#unify(part, b.parts[i], depth + 1));
  }

  #solve(unknown: Type, solution: Type, depth: number): boolean {
    // A binder means nothing outside its own `x.(…)`.
    if (solution.openBinders > 0 || this.#occurs(unknown, solution, depth)) return false;
    this.#solutions[unknown.index] = solution;
    this.#trail.push(unknown.index);
    return true;
  }

  #occurs(unknown: Type, original: Type, depth: number): boolean {
    this.types.spend();
    const type = this.head(original);
    if (!type.hasUnknown) return false;
    if (depth > MAX_DEPTH) throw typeTooDeep();
    return type === unknown || type.parts.some((part) => this.#occurs(unknown, part, depth + 1));
  }
}
