// The JSON data that a module's hash is made from. Users pin those hashes, so every key, its place and each `kind`
// here is fixed for good, whatever the syntax tree comes to call them. Positions and comments are left out.
import type {
  Access,
  CapabilityDeclaration,
  Definition,
  Field,
  FieldValue,
  Module,
  Name,
  TypeItem,
} from "../../iris/syntax/tree.ts";
import type { Node } from "../../iris/syntax/walk.ts";
import type { Stages } from "../../sandbox/stages.ts";

type Data = string | boolean | undefined | readonly Data[] | { readonly [key: string]: Data };

const number = (value: number | bigint): Data => ({ number: Object.is(value, -0) ? "-0" : String(value) });
const name = ({ text }: Name): Data => ({ text });
const optional = (part: Node | undefined): Data => part && node(part);
const nodes = (parts: readonly Node[]): Data => parts.map(node);

function field(part: Field | FieldValue): Data {
  return "type" in part
    ? { name: name(part.name), type: node(part.type) }
    : { name: name(part.name), value: node(part.value) };
}

function link({ target, isOptional, startsChain }: Access): Record<string, Data> {
  return { target: node(target), optional: isOptional, starts: startsChain };
}

function definition(part: Definition): Data {
  return {
    body: node(part.body),
    cost: optional(part.cost),
    ensures: nodes(part.ensures),
    name: name(part.name),
    params: nodes(part.params),
    requires: nodes(part.requires),
    type: optional(part.type),
  };
}

function typeBody(body: TypeItem["body"]): Data {
  if (body.kind === "alias") return { kind: "alias", type: node(body.type) };
  if (body.kind === "merge") return { kind: "merge", parts: nodes(body.parts) };
  return {
    kind: "sum",
    variants: body.variants.map((each) => ({ name: name(each.name), payload: optional(each.payload) })),
  };
}

/** The parser bounds how deep this goes. */
function node(part: Node): Data {
  switch (part.kind) {
    case "let":
      if ("bindings" in part) return { bindings: nodes(part.bindings), body: node(part.body), kind: "let" };
      return { definitions: part.definitions.map(definition), kind: "let", recursive: part.recursive };
    case "destructure":
      return { kind: "destructure", pattern: node(part.pattern), value: node(part.value) };
    case "type":
      return { body: typeBody(part.body), kind: "type", name: name(part.name), params: part.params.map(name) };
    case "import":
      // The fragment lists the id of what it imports.
      return { alias: name(part.alias), kind: "import" };
    case "val":
      return { kind: "val", name: name(part.name), type: node(part.type) };
    case "class":
      return {
        kind: "class",
        methods: part.methods.map(field),
        name: name(part.name),
        params: part.params.map(name),
        parents: nodes(part.parents),
      };
    case "instance":
      return { args: nodes(part.args), kind: "instance", methods: part.methods.map(field), name: name(part.name) };

    case "named":
      return { args: nodes(part.args), kind: "named", module: part.module, name: part.name };
    case "arrow":
      return { from: node(part.from), kind: "arrow", to: node(part.to) };
    case "refined":
      return { base: node(part.base), kind: "refined", name: name(part.name), predicate: node(part.predicate) };
    case "forall":
    case "exists":
      return { body: node(part.body), kind: part.kind, name: name(part.name) };
    case "size":
      return { kind: "size", value: number(part.value) };

    case "Unknown":
    case "Zero":
      return { kind: part.kind };
    case "Const":
      return { amount: number(part.amount), kind: "Const" };
    case "Linear":
    case "NLogN":
      return { kind: part.kind, of: name(part.of) };
    case "Polynomial":
      return { degree: number(part.degree), kind: "Polynomial", of: name(part.of) };
    case "Sum":
      return { kind: "Sum", left: node(part.left), right: node(part.right) };

    case "int":
    case "float":
      return { kind: part.kind, value: number(part.value) };
    case "string":
    case "bool":
      return { kind: part.kind, value: part.value };
    case "unit":
    case "wildcard":
      return { kind: part.kind };
    case "variable":
    case "name":
      return { kind: part.kind, name: part.name };
    case "constructor":
      return { kind: "constructor", module: part.module, name: part.name, payload: optional(part.payload) };
    case "tuple":
      return { items: nodes(part.items), kind: "tuple" };
    case "struct":
      return { fields: part.fields.map(field), kind: "struct" };

    case "section":
      return { kind: "section", operator: part.operator };
    case "access":
      return {
        key: typeof part.key === "number" ? number(part.key) : part.key,
        kind: "access",
        ...link(part),
      };
    case "index":
      return { index: node(part.index), kind: "index", ...link(part) };
    case "decimal":
      return { kind: "decimal", value: `${part.value.coefficient}e${part.value.exponent}` };
    case "optional":
      return { base: node(part.base), kind: "optional" };
    case "list":
      return { items: nodes(part.items), kind: "list" };
    case "spread":
      return { kind: "spread", list: node(part.list) };
    case "record":
      return { fields: part.fields.map(field), kind: "record" };
    case "update": {
      const fields = part.fields.map(({ path, value }) => ({ path: path.map(name), value: node(value) }));
      return { fields, kind: "update", target: node(part.target) };
    }
    case "template":
      return { kind: "template", texts: part.texts, values: nodes(part.values) };
    case "try":
      return { body: node(part.body), kind: "try" };
    case "listPattern":
      return { items: nodes(part.items), kind: "listPattern", rest: optional(part.rest) };
    case "recordPattern": {
      const fields = part.fields.map((each) => ({ name: name(each.name), pattern: node(each.pattern) }));
      return { fields, kind: "recordPattern" };
    }
    case "either":
      return { alternatives: nodes(part.alternatives), kind: "either" };
    case "apply":
      return { args: nodes(part.args), callee: node(part.callee), kind: "apply" };
    case "unary":
      return { kind: "unary", operand: node(part.operand), operator: part.operator };
    case "chain": {
      const rest = part.rest.map(({ operand, operator }) => ({ operand: node(operand), operator }));
      return { first: node(part.first), kind: "chain", rest };
    }
    case "lambda":
      return { body: node(part.body), kind: "lambda", params: nodes(part.params) };
    case "if": {
      const branches = part.branches.map(({ body, condition }) => ({ body: node(body), condition: node(condition) }));
      return { branches, kind: "if", otherwise: node(part.otherwise) };
    }
    case "match": {
      const arms = part.arms.map((arm) => ({
        body: node(arm.body),
        guard: optional(arm.guard),
        pattern: node(arm.pattern),
      }));
      return { arms, kind: "match", subject: node(part.subject) };
    }
    default:
      return part satisfies never;
  }
}

function capabilities({ entries, kind }: CapabilityDeclaration): Data {
  return { entries: entries.map((entry) => ({ name: name(entry.name), pattern: entry.pattern })), kind };
}

/** As JSON text. */
export function* encodingModule(module: Module): Stages<string> {
  const items: string[] = [];
  for (const item of module.items) {
    items.push(JSON.stringify(node(item)));
    yield;
  }
  const parts = [JSON.stringify(module.capabilities.map(capabilities)), `[${items.join()}]`];
  if (module.edition !== 1) parts.push(JSON.stringify({ edition: number(module.edition) }));
  return `[${parts.join()}]`;
}
