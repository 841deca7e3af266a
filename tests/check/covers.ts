// Whether a value that a program made is among those that an inferred type stands for.
import { Kinds, kindsOf } from "../../lib/iris/tools/check/kinds.ts";
import { typeName } from "../../lib/iris/values/dispatch.ts";
import { asList, itemAt } from "../../lib/iris/values/list.ts";

const KINDS = { ...Kinds, Float64: Kinds.Float, Float32: Kinds.Float, Tuple: Kinds.List, Range: Kinds.List };

export function covers(type, value) {
  if (type.kind === "never") return false;
  if (type.kind === "union") return type.members.some((member) => covers(member, value));
  const name = typeName(value);
  // No operation tells a Bool from the Int that it counts as, but for those that ask.
  if ((kindsOf(type) & (name === "Bool" || name === "Int" ? Kinds.Bool | Kinds.Int : KINDS[name])) === 0) return false;
  const list = asList(value);
  const items = Array.from({ length: list?.length ?? 0 }, (_, index) => itemAt(list, index));
  if (type.kind === "tuple") {
    return items.length === type.items.length && items.every((item, at) => covers(type.items[at], item));
  }
  if (type.kind === "list") return items.every((item) => covers(type.item, item));
  if (type.kind === "tagged" && type.cases) {
    return type.cases.has(value.variant.tag) && covers(type.cases.get(value.variant.tag), value.payload);
  }
  if (type.kind === "basic" && type.name.startsWith("Float")) return type.name === name;
  return true;
}
