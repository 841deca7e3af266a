// Contracts become checks in the graph, so both engines enforce them like any other code.
import { clip } from "../../sandbox/errors.ts";
import type { Expression } from "../syntax/tree.ts";
import { lowerCondition } from "./condition.ts";
import type { Lowering } from "./lowering.ts";

const MOST_VALUES_SHOWN = 8;
const LONGEST_CLAUSE_SHOWN = 200;

/** A node that raises ContractError unless the clause holds, showing the locals that it mentions. */
export function lowerClause(lowering: Lowering, keyword: string, clause: Expression): number {
  const { graph, borrowed, module } = lowering;
  const holds = lowerCondition(lowering, clause, keyword);
  const shown = (borrowed?.mentionedBy(clause) ?? module.resolution.mentionedBy(clause)!).slice(0, MOST_VALUES_SHOWN);
  const values = shown.map((local) => lowering.placeOf(local).read(clause.start));
  const text = clip(module.source.text.slice(clause.start, clause.end).replace(/\s+/g, " "), LONGEST_CLAUSE_SHOWN);
  const note = [`${keyword} \`${text}\``, ...shown.map(({ name }) => name)].join("\n");
  return graph.amend(lowering.call("contract", [holds, ...values], clause.start), { note });
}
