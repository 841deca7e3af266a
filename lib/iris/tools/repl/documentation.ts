import { clip, IrisError } from "../../../sandbox/errors.ts";
import { didYouMean } from "../../../sandbox/suggest.ts";
import type { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { Primitive } from "../../graph/primitive.ts";

const signature = (name: string, { type }: Primitive): string => `${name} : ${type}`;

function unknown(primitives: PrimitiveTable, name: string): IrisError {
  const members = primitives.namespaceNames().flatMap((
    each,
  ) => [each, ...primitives.namespace(each).map(({ name }) => name)]);
  const replacement = primitives.remedyFor(name);
  const remedy = replacement ? `; ${replacement}` : didYouMean(name, [...primitives.names(), ...members]);
  return new IrisError("NameError", `there is no primitive \`${clip(name)}\`${remedy}`);
}

/** A primitive's type and description, or the functions of a namespace. The namespaces must be loaded. */
export function documentationOf(primitives: PrimitiveTable, name: string): string {
  const members = primitives.namespace(name.replace(/\.$/, ""));
  if (members.length > 0) return members.map((member) => signature(member.name, member)).join("\n");
  const primitive = primitives.named(name);
  if (primitive === undefined) throw unknown(primitives, name);
  return `${signature(name, primitive)}\n${descriptionOf(primitive)}`;
}

export function descriptionOf({ doc, capability, example }: Primitive): string {
  const needs = [capability ?? []].flat().join(" or ");
  return `${doc}${needs && ` Needs ${needs}.`}${example ? `\n${example[0]} gives ${example[1]}` : ""}`;
}
