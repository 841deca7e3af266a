// In edition 2 a condition must be a Bool. The check is left out where it cannot fail, which keeps tail calls so.
import { definitionOf } from "../resolve/meaning.ts";
import { callOfStage, partsOf } from "../syntax/functions.ts";
import type { BinaryOperator, Expression, LetItem } from "../syntax/tree.ts";
import { lowerExpression } from "./expression.ts";
import type { Lowering, ModuleScope } from "./lowering.ts";

const COMPARISONS: ReadonlySet<BinaryOperator> = new Set(["==", "!=", "<", ">", "<=", ">="]);

function callGivesBool(module: ModuleScope, callee: Expression, count: number): boolean {
  const meaning = module.resolution.meanings.get(callee);
  if (meaning?.kind === "primitive") {
    const { arity, type, edition, name } = meaning.primitive;
    return edition === 2 && count === arity && (type.endsWith("-> Bool") || name === "fail");
  }
  const definer = definitionOf(meaning);
  return definer !== undefined && module.predicates.has(definer) && partsOf(definer).params.length === count;
}

function givesBool(module: ModuleScope, expression: Expression): boolean {
  switch (expression.kind) {
    case "bool":
      return true;
    case "unary":
      return expression.operator === "!";
    case "chain": {
      const { operator, operand } = expression.rest.at(-1)!;
      if (operator !== "|>") return operator === "&&" || operator === "||" || COMPARISONS.has(operator);
      const { callee, args } = callOfStage(operand);
      return callGivesBool(module, callee, args.length + 1);
    }
    case "apply":
      return callGivesBool(module, expression.callee, expression.args.length);
    case "let":
      return givesBool(module, expression.body);
    case "if":
      return expression.branches.every(({ body }) => givesBool(module, body)) &&
        givesBool(module, expression.otherwise);
    case "match":
      return expression.arms.every(({ body }) => givesBool(module, body));
    default:
      return false;
  }
}

/** Call it before lowering a group. Each function may count on the others, since they stand or fall together. */
export function notePredicates(module: ModuleScope, { definitions }: LetItem): void {
  if (module.primitives.edition === 1) return;
  for (const definition of definitions) module.predicates.add(definition);
  if (definitions.every((definition) => givesBool(module, partsOf(definition).body))) return;
  for (const definition of definitions) module.predicates.delete(definition);
}

/** `user` names the construct in the message. */
export function checkBool(lowering: Lowering, node: number, user: string, at: number): number {
  return lowering.call("need_bool", [node, lowering.graph.constant(user, at)], at);
}

export function lowerCondition(lowering: Lowering, condition: Expression, user: string): number {
  const node = lowerExpression(lowering, condition);
  if (!lowering.isStrict || givesBool(lowering.module, condition)) return node;
  return lowering.noteFields(checkBool(lowering, node, user, condition.start), [condition]);
}
