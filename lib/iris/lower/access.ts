// Edition 2's chains of fields and indexes, such as `a.b?.[i].c`.
import type { Access, Expression } from "../syntax/tree.ts";
import { isAccess } from "../syntax/walk.ts";
import { annotationOf, withoutOptional } from "./annotations.ts";
import { lowerExpression } from "./expression.ts";
import type { Lowering } from "./lowering.ts";

/** Not `Alias.name`. */
function isLink(lowering: Lowering, expression: Expression): expression is Access {
  return isAccess(expression) && lowering.meaningOf(expression) === undefined;
}

/** Directly before `??` and beside `null`, an absent part is null. */
export function lowerLeniently(lowering: Lowering, expression: Expression): number {
  return isLink(lowering, expression) ? lowerLinks(lowering, expression, true) : lowerExpression(lowering, expression);
}

/** Whether an annotation says that the field may be absent. */
function isDeclaredOptional(lowering: Lowering, link: Access): boolean {
  const { types } = lowering.module;
  const struct = types.structOf(withoutOptional(lowering, annotationOf(lowering, link.target)));
  return struct !== undefined && types.expand(annotationOf(lowering, link))?.kind === "optional";
}

export function lowerLinks(lowering: Lowering, last: Access, isLenient: boolean): number {
  const { graph } = lowering;
  const links = [last];
  for (let link = last; !link.startsChain && isLink(lowering, link.target); links.push(link)) link = link.target;
  links.reverse();

  const lowerFrom = (index: number, target: number): number => {
    if (index === links.length) return target;
    const link = links[index];
    const { at } = link;
    const isLast = index === links.length - 1;
    const orNull = (condition: number, value: number): number =>
      graph.plain("Guard", [condition, value, graph.constant(null, at)], at);
    const key = link.kind === "index" ? lowerExpression(lowering, link.index) : graph.constant(link.key, at);
    const read = (name: string): number =>
      graph.amend(lowering.call(name, [target, key], at), { note: lowering.textOf(link.target) });
    const endsAtNull = isLast || links[index + 1].isOptional === true;
    if (!link.isOptional) {
      const mayLack = (isLast ? isLenient : endsAtNull) || isDeclaredOptional(lowering, link);
      return lowerFrom(index + 1, read(mayLack ? "part_or_null" : "part"));
    }
    const rest = endsAtNull
      ? lowerFrom(index + 1, read("optional_part"))
      : orNull(read("has_part"), lowerFrom(index + 1, read("part")));
    // An index is not worked out for a null.
    if (link.kind === "access") return rest;
    return orNull(lowering.call("not", [lowering.call("is_unit", [target], at)], at), rest);
  };
  const [first] = links;
  return lowerFrom(0, (first.isOptional ? lowerLeniently : lowerExpression)(lowering, first.target));
}
