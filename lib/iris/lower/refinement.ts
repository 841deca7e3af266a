// A refinement becomes code that walks a value as its type describes it. A declared type has that code in a function,
// its checker, which takes the value and then a function that checks each of its type arguments.
import { edgesTo } from "../graph/builder.ts";
import { FIRST_LOCAL_INPUT, Label, type Test } from "../graph/graph.ts";
import { PAYLOAD } from "../graph/structure.ts";
import { BUILT_IN_TYPES, heldArguments } from "../resolve/built-in-types.ts";
import type { TypeDeclaration, TypeScope } from "../resolve/type-scope.ts";
import type { NamedType, Type } from "../syntax/tree.ts";
import { makeStr } from "../values/text.ts";
import type { Variant } from "../values/value.ts";
import { lowerClause } from "./contract.ts";
import type { Lowering } from "./lowering.ts";
import { ANYTHING } from "./pattern.ts";

/** A constructor, and the type of what it holds. */
export type Case = readonly [Variant, Type | undefined];

const NO_VARIABLES: readonly string[] = [];

/** The types directly within `type` that checking a value of it reaches. */
export function checkedParts(types: TypeScope, type: Type): readonly Type[] {
  switch (type.kind) {
    case "refined":
    case "optional":
      return [type.base];
    case "tuple":
      return type.items;
    case "struct":
      return type.fields.map((field) => field.type);
    case "forall":
    case "exists":
      return [type.body];
    case "named": {
      const declaration = types.lookUp(type);
      if (declaration) return type.args.slice(0, declaration.item.params.length);
      return heldArguments(BUILT_IN_TYPES.get(type.name), type.args);
    }
    default:
      return [];
  }
}

/** `variables` are type parameters, which may stand for refined types. */
export function hasRefinement(types: TypeScope, type: Type | undefined, variables = NO_VARIABLES): boolean {
  if (type === undefined) return false;
  if (type.kind === "refined") return true;
  if (type.kind === "named" && (variables.includes(type.name) || types.lookUp(type)?.isRefined)) return true;
  return checkedParts(types, type).some((part) => hasRefinement(types, part, variables));
}

/** Adds to `checks` what enforces the refinements of a type on a value. */
export function checkRefinements(
  lowering: Lowering,
  type: Type | undefined,
  read: () => number,
  checks: number[],
): void {
  if (hasRefinement(lowering.module.types, type)) new Refinements(lowering).check(type, read, checks);
}

/** The root of a declaration's checker. `body` is its cases, if it is a sum. */
export function lowerChecker(lowering: Lowering, declaration: TypeDeclaration, body: Type | readonly Case[]): number {
  const refinements = new Refinements(lowering, declaration);
  const at = declaration.item.name.start;
  const read = (): number => lowering.graph.input(0, at);
  return "kind" in body ? refinements.alone(body, read, null) : refinements.cases(body, read(), at);
}

class Refinements {
  readonly #variables: readonly string[];

  /** `owner` is the declaration whose checker is being made. */
  constructor(private readonly lowering: Lowering, private readonly owner?: TypeDeclaration) {
    this.#variables = owner?.item.params.map(({ text }) => text) ?? NO_VARIABLES;
  }

  #isNeeded(type: Type | undefined): type is Type {
    return hasRefinement(this.lowering.module.types, type, this.#variables);
  }

  check(type: Type | undefined, read: () => number, checks: number[]): void {
    if (!this.#isNeeded(type)) return;
    const { graph, places } = this.lowering;
    const value = read();
    checks.push(value);
    const checkItem = (item: Type, index: number, name?: string): void =>
      this.check(item, () => this.#part(value, item, index, name), checks);

    if (type.kind === "named") {
      checks.push(this.#named(type, value));
    } else if (type.kind === "tuple") {
      type.items.forEach((item, index) => checkItem(item, index));
    } else if (type.kind === "struct") {
      type.fields.forEach((field, index) => checkItem(field.type, index, field.name.text));
    } else if (type.kind === "forall" || type.kind === "exists") {
      this.check(type.body, () => value, checks);
    } else if (type.kind === "optional") {
      const isNull = this.lowering.call("is_unit", [value], type.start);
      const branches = [graph.constant(null, type.start), this.alone(type.base, () => value, null)];
      checks.push(graph.plain("Guard", [isNull, ...branches], type.start));
    } else if (type.kind === "refined") {
      this.check(type.base, () => value, checks);
      places.set(type, { read: () => value, type: type.base });
      checks.push(lowerClause(this.lowering, "the refinement", type.predicate));
    }
  }

  #part(value: number, type: Type, index: number, name: string | undefined): number {
    const { lowering } = this;
    const at = type.start;
    if (!lowering.isStrict) return lowering.graph.add({ kind: "Project", index, name }, [value], at);
    const mayLack = lowering.module.types.expand(type)?.kind === "optional";
    const key = lowering.graph.constant(name === undefined ? index : makeStr(name), at);
    return lowering.call(mayLack ? "part_or_null" : "part", [value, key], at);
  }

  /** One node that does the checks and gives `result`. */
  alone(type: Type | undefined, read: () => number, result: false | null): number {
    const { graph } = this.lowering;
    const start = graph.nodes.length;
    const checks: number[] = [];
    this.check(type, read, checks);
    return graph.sequence(checks, graph.constant(result, type?.start ?? -1), start);
  }

  /** A value of another constructor passes, as in edition 1 does one of none. */
  cases(cases: readonly Case[], value: number, at: number): number {
    const { graph } = this.lowering;
    const checked = cases.filter(([, payload]) => this.#isNeeded(payload));
    const tests = checked.map(([variant]): Test => ({ kind: "constructor", variant, payload: ANYTHING }));
    const arms = checked.map(([, payload]) => this.alone(payload, () => graph.primitive(PAYLOAD, [value], at), null));
    const edges = [
      ...edgesTo([value], Label.Scrutinee),
      ...edgesTo([...arms, graph.constant(null, at)], Label.Argument, 1),
    ];
    return graph.addWithEdges({ kind: "Match", tests: [...tests, ANYTHING] }, edges, at);
  }

  /** A function that checks one value. It gives false, so that `filter` walks a list with it and keeps nothing. */
  #asFunction(type: Type | undefined, at: number): number {
    const { lowering } = this;
    const { graph } = lowering;
    // Passed on as it is, since a wrapper at each level of a recursive type would pile up.
    const variable = this.#variable(type);
    if (variable !== undefined) return variable;
    const input = FIRST_LOCAL_INPUT + lowering.depth++;
    const body = this.alone(type, () => graph.input(input, at), false);
    lowering.depth--;
    return graph.addWithEdges({ kind: "Lambda", input, parameters: 1 }, edgesTo([body], Label.Continuation), at);
  }

  /** The function that the checker was given for a type parameter. */
  #variable(type: Type | undefined): number | undefined {
    const index = type?.kind === "named" ? this.#variables.indexOf(type.name) : -1;
    return index < 0 ? undefined : this.lowering.graph.input(1 + index, type!.start);
  }

  #named(type: NamedType, value: number): number {
    const { graph, module: { types } } = this.lowering;
    const at = type.start;
    const call = (name: string, ...args: number[]): number => this.lowering.call(name, args, at);
    const variable = this.#variable(type);
    if (variable !== undefined) return graph.plain("Apply", [variable, value], at);

    const declaration = types.lookUp(type);
    if (declaration) {
      const functions = declaration.item.params.map((_, index) => this.#asFunction(type.args[index], at));
      const check = graph.add({ kind: "Ref", target: declaration.checker }, [value, ...functions], at);
      // A struct that contains itself can only end in `()`.
      const mayEnd = declaration === this.owner && declaration.variants === undefined;
      return mayEnd ? graph.plain("Guard", [call("is_unit", value), graph.constant(null, at), check], at) : check;
    }
    const parts = checkedParts(types, type);
    const builtIn = BUILT_IN_TYPES.get(type.name);
    if (builtIn?.form === "sum") return this.cases(builtIn.variants.map((each, tag) => [each, parts[tag]]), value, at);
    if (builtIn?.form !== "list" && builtIn?.form !== "state") return this.alone(parts[0], () => value, null);
    const items = builtIn.form === "state" ? call("map_values", value) : value;
    const check = this.#asFunction(parts[0], at);
    return this.lowering.isStrict ? call("filter", check, items) : call("filter", items, check);
  }
}
