// Contracts and refinements become checks in the graph, so both engines enforce them like any other code.
import { clip } from "../../sandbox/errors.ts";
import { CONTRACT } from "../primitives/structure.ts";
import type { Expression, Type } from "../syntax/tree.ts";
import { forEachChild, type Node } from "../syntax/walk.ts";
import { lowerExpression } from "./lower-expression.ts";
import type { Lowering } from "./lowering.ts";
import type { TypeScope } from "./type-scope.ts";

const MOST_VALUES_SHOWN = 8;
const LONGEST_CLAUSE_SHOWN = 200;

function collectNames(expression: Node, names: Set<string>): Set<string> {
  if (expression.kind === "name") names.add(expression.name);
  forEachChild(expression, (child) => void collectNames(child, names));
  return names;
}

/** A node that raises ContractError unless the clause holds, showing the locals that it mentions. */
export function lowerClause(lowering: Lowering, keyword: string, clause: Expression): number {
  const { graph, locals, module } = lowering;
  const holds = lowerExpression(lowering, clause);
  const shown = [...collectNames(clause, new Set())].filter((name) => locals.get(name)).slice(0, MOST_VALUES_SHOWN);
  const values = shown.map((name) => locals.get(name)!.read(clause.start));
  const text = clip(module.source.text.slice(clause.start, clause.end).replace(/\s+/g, " "), LONGEST_CLAUSE_SHOWN);
  const note = [`${keyword} \`${text}\``, ...shown].join("\n");
  return graph.amend(graph.primitive(CONTRACT, [holds, ...values], clause.start), { note });
}

export function hasRefinement(types: TypeScope, type: Type | undefined): boolean {
  switch (type?.kind) {
    case "refined":
      return true;
    case "named":
      return types.lookUp(type)?.checker !== undefined;
    case "tuple":
      return type.items.some((item) => hasRefinement(types, item));
    case "struct":
      return type.fields.some((field) => hasRefinement(types, field.type));
    default:
      return false;
  }
}

/** Adds to `checks` what enforces the refinements of a type on a value, looking into tuples and structs. */
export function checkRefinements(
  lowering: Lowering,
  type: Type | undefined,
  read: () => number,
  checks: number[],
): void {
  const { graph, locals, module: { types } } = lowering;
  if (type === undefined || !hasRefinement(types, type)) return;
  const value = read();
  checks.push(value);
  const checkItem = (itemType: Type, index: number, name?: string): void =>
    checkRefinements(
      lowering,
      itemType,
      () => graph.add({ kind: "Project", index, name }, [value], itemType.start),
      checks,
    );

  if (type.kind === "named") {
    checks.push(graph.add({ kind: "Ref", target: types.lookUp(type)!.checker }, [value], type.start));
  } else if (type.kind === "tuple") {
    type.items.forEach((item, index) => checkItem(item, index));
  } else if (type.kind === "struct") {
    type.fields.forEach((field, index) => checkItem(field.type, index, field.name.text));
  } else if (type.kind === "refined") {
    checkRefinements(lowering, type.base, () => value, checks);
    locals.scoped(() => {
      locals.bind(type.name.text, { read: () => value, type: type.base });
      checks.push(lowerClause(lowering, "the refinement", type.predicate));
    });
  }
}
