// Whether a value that a program made is among those that an inferred type stands for.
import { ANY_NUMBER, Kinds, kindsOf } from "../../lib/iris/tools/check/kinds.ts";
import { typeName } from "../../lib/iris/values/dispatch.ts";
import { asList, itemAt } from "../../lib/iris/values/list.ts";

const KINDS = { ...Kinds, Float64: Kinds.Float, Float32: Kinds.Float, Tuple: Kinds.List, Range: Kinds.List };

export function covers(type, value, edition = 1) {
  const inner = (part, item) => covers(part, item, edition);
  if (type.kind === "never") return false;
  if (type.kind === "union") return type.members.some((member) => inner(member, value));
  const name = typeName(value);
  if (edition === 2 && KINDS[name] & ANY_NUMBER) {
    // No operation tells a whole float from an Int, and a Number may be a Decimal.
    const kinds = name === "Decimal" ? Kinds.Decimal : Kinds.Int | Kinds.Float;
    return (kindsOf(type) & kinds) !== 0 || type.name === "Number";
  }
  if (edition === 2 && (kindsOf(type) & KINDS[name]) === 0) return false;
  if (edition === 2 && value === null && type.kind === "list") return false;
  if (type.isFilled && value.length === 0) return false;
  if (name === "State" && (type.kind === "record" || type.entries)) return coversRecord(type, value, inner);
  // No operation tells a Bool from the Int that it counts as, but for those that ask.
  if ((kindsOf(type) & (name === "Bool" || name === "Int" ? Kinds.Bool | Kinds.Int : KINDS[name])) === 0) return false;
  const list = asList(value);
  const items = Array.from({ length: list?.length ?? 0 }, (_, index) => itemAt(list, index));
  if (type.kind === "tuple") {
    return items.length === type.items.length && items.every((item, at) => inner(type.items[at], item));
  }
  if (type.kind === "list") return items.every((item) => inner(type.item, item));
  if (type.kind === "tagged" && type.cases) {
    return type.cases.has(value.variant.tag) && inner(type.cases.get(value.variant.tag), value.payload);
  }
  if (type.kind === "basic" && type.name.startsWith("Float")) return type.name === name;
  return true;
}

function coversRecord({ fields = new Map(), partial, others, entries }, record, inner) {
  const held = new Map(record.orderedEntries({ charge() {}, allocate() {} }));
  return [...fields.keys()].every((name) => held.has(name) || partial?.has(name)) &&
    [...held].every(([name, value]) => {
      const type = fields.get(name) ?? entries;
      return type ? inner(type, value) : others !== "none";
    });
}
