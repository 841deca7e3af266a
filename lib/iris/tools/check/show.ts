import { clip } from "../../../sandbox/errors.ts";
import type { Edition } from "../../syntax/tree.ts";
import { type Bindings, fits } from "./conform.ts";
import {
  ANY,
  type BasicName,
  declared,
  EMPTY_LIST,
  FUNCTION,
  guessed,
  parameter,
  type TaggedType,
  type Type,
  type UnknownType,
} from "./types.ts";

const LONGEST_IN_MESSAGE = 120;
const STRICT_NAMES: Partial<Record<BasicName, string>> = { Unit: "null", State: "Record", Flag: "Int" };

const fieldName = (name: string): string => /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name);

/** A constructed value's type as it would be written: `Option<Int>` for `Some 1`. */
function asDeclared(type: TaggedType): Type {
  const variables = type.sum.params.map(({ name }) => parameter(name, false));
  const bindings: Bindings = new Map();
  fits(type, declared(type.sum, variables), bindings);
  return declared(type.sum, variables.map((variable) => bindings.get(variable) ?? ANY));
}

/** `Name<A, B>`, or the name alone. */
export const applied = (name: string, args: readonly string[]): string =>
  args.length > 0 ? `${name}<${args.join(", ")}>` : name;

/** In the syntax of annotations, with `|` between alternatives. */
export function showType(root: Type, edition: Edition = 1): string {
  const letters = new Map<UnknownType, string>();
  const all = (types: readonly Type[]): string => types.map(show).join(", ");
  const operand = (type: Type): string => {
    const loose = (type.kind === "function" && type !== FUNCTION) || type.kind === "forall" || type.kind === "exists";
    return loose ? `(${show(type)})` : show(type);
  };

  function show(type: Type): string {
    switch (type.kind) {
      case "any":
        return "Any";
      case "never":
        return "Never";
      case "basic":
        if (type.entries) return `${edition === 2 ? "Record" : "State"}<${show(type.entries)}>`;
        if (edition === 2) return STRICT_NAMES[type.name] ?? type.name;
        return type.name === "Flag" ? "Bool" : type.name;
      case "size":
        return String(type.value);
      case "parameter":
        return type.name;
      case "unknown":
        return letters.get(type) ?? show(guessed(type));
      case "tuple": {
        if (type.fields) return `{ ${type.fields.map((name, at) => `${name}: ${show(type.items[at])}`).join(", ")} }`;
        const items = type.items.map(show);
        if (edition === 2 && items.length !== 2 && new Set(items).size === 1) return `List<${items[0]}>`;
        return `(${items.join(", ")}${items.length === 1 ? "," : ""})`;
      }
      case "record": {
        const fields = [...type.fields].map(([name, field]) => `${fieldName(name)}: ${show(field)}`);
        if (type.others === "any") fields.push("…");
        return fields.length > 0 ? `{ ${fields.join(", ")} }` : "{}";
      }
      case "list":
        if (type === EMPTY_LIST) return "[]";
        return type.length ? `Vec<${all([type.item, type.length])}>` : `List<${show(type.item)}>`;
      case "tagged":
        return show(asDeclared(type));
      case "declared":
        return applied(type.declaration.name, type.args.map(show));
      case "union": {
        const texts = [...new Set(type.members.map(operand))];
        const isOptional = edition === 2 && texts.length === 2 && texts.includes("null");
        return isOptional ? `${texts.find((text) => text !== "null")}?` : texts.join(" | ");
      }
      case "function":
        if (type === FUNCTION) return "Function";
        for (const param of type.params) {
          const isFree = param.kind === "unknown" && param.likely === undefined && letters.size < 26;
          if (isFree && !letters.has(param)) letters.set(param, String.fromCharCode(97 + letters.size));
        }
        return [...type.params.map(operand), show(type.result)].join(" -> ");
      case "forall":
      case "exists":
        return `${type.kind} ${type.parameter.name}. ${show(type.body)}`;
      case "noted":
        if (type.form === "HWParam") return `HWParam<${show(type.base)}, ${type.note}>`;
        if (type.form !== "NeuralGuard") return `{ ${type.form}: ${show(type.base)} | ${type.note} }`;
        return `NeuralGuard<${
          type.base.kind === "function" ? all([...type.base.params, type.base.result]) : "Any, Any"
        }>`;
    }
  }
  return show(root);
}

/** A name in a message. Only a function may have none. */
export const nameOf = (name: string | undefined): string => name === undefined ? "the function" : `\`${clip(name)}\``;

/** For a message. */
export function quoted(type: Type, edition: Edition = 1): string {
  return `\`${clip(showType(type, edition), LONGEST_IN_MESSAGE)}\``;
}

/** Ends "but this is …". A parameter can only be at odds with its other uses. */
export const asMisfit = (type: Type, edition: Edition = 1): string =>
  type.kind === "unknown" ? `also used as ${type.need!.wanted}` : quoted(type, edition);
