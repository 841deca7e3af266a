// Contracts become checks in the graph, so both engines enforce them like any other code.
import { clip } from "../../sandbox/errors.ts";
import { CONTRACT } from "../primitives/structure.ts";
import type { Expression } from "../syntax/tree.ts";
import { forEachChild, type Node } from "../syntax/walk.ts";
import { lowerExpression } from "./lower-expression.ts";
import type { Lowering } from "./lowering.ts";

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
