// The one way to walk a syntax tree. A new form of syntax does not compile until it is here.
import type { Access, Arm, Cost, Expression, Item, LocalBinding, Pattern, Spread, Type, Variable } from "./tree.ts";

export type Node = Item | LocalBinding | Expression | Spread | Pattern | Type | Cost;

/** Visits the nodes directly below `node`. */
export function forEachChild(node: Node, visit: (child: Node) => void): void {
  switch (node.kind) {
    case "let":
      if ("bindings" in node) {
        for (const binding of node.bindings) visit(binding);
        return visit(node.body);
      }
      for (const { params, type, cost, requires, ensures, body } of node.definitions) {
        for (const param of params) visit(param);
        if (type) visit(type);
        if (cost) visit(cost);
        for (const clause of requires) visit(clause);
        for (const clause of ensures) visit(clause);
        visit(body);
      }
      return;
    case "destructure":
      visit(node.pattern);
      return visit(node.value);
    case "type":
      if (node.body.kind === "alias") return visit(node.body.type);
      if (node.body.kind === "merge") return node.body.parts.forEach((part) => visit(part));
      for (const { payload } of node.body.variants) if (payload) visit(payload);
      return;
    case "val":
      return visit(node.type);
    case "class":
      for (const parent of node.parents) visit(parent);
      for (const method of node.methods) visit(method.type);
      return;
    case "instance":
      for (const arg of node.args) visit(arg);
      for (const method of node.methods) visit(method.value);
      return;
    case "named":
      for (const arg of node.args) visit(arg);
      return;
    case "arrow":
      visit(node.from);
      return visit(node.to);
    case "refined":
      visit(node.base);
      return visit(node.predicate);
    case "forall":
    case "exists":
    case "try":
      return visit(node.body);
    case "Sum":
      visit(node.left);
      return visit(node.right);
    case "optional":
      return visit(node.base);
    case "tuple":
    case "list":
      for (const item of node.items) visit(item);
      return;
    case "spread":
      return visit(node.list);
    case "listPattern":
      for (const item of node.items) visit(item);
      if (node.rest) visit(node.rest);
      return;
    case "recordPattern":
      for (const { pattern } of node.fields) visit(pattern);
      return;
    case "either":
      for (const alternative of node.alternatives) visit(alternative);
      return;
    case "update":
      visit(node.target);
      for (const { value } of node.fields) visit(value);
      return;
    case "template":
      for (const value of node.values) visit(value);
      return;
    case "index":
      visit(node.target);
      return visit(node.index);
    case "struct":
    case "record":
      for (const field of node.fields) visit("value" in field ? field.value : field.type);
      return;
    case "constructor":
      if (node.payload) visit(node.payload);
      return;
    case "access":
      return visit(node.target);
    case "apply":
      visit(node.callee);
      for (const arg of node.args) visit(arg);
      return;
    case "unary":
      return visit(node.operand);
    case "chain":
      visit(node.first);
      for (const { operand } of node.rest) visit(operand);
      return;
    case "lambda":
      for (const param of node.params) visit(param);
      return visit(node.body);
    case "if":
      for (const { condition, body } of node.branches) {
        visit(condition);
        visit(body);
      }
      return visit(node.otherwise);
    case "match":
      visit(node.subject);
      for (const arm of node.arms) forEachInArm(arm, visit);
      return;
    case "import":
    case "size":
    case "Unknown":
    case "Zero":
    case "Const":
    case "Linear":
    case "NLogN":
    case "Polynomial":
    case "int":
    case "float":
    case "decimal":
    case "string":
    case "bool":
    case "unit":
    case "wildcard":
    case "variable":
    case "name":
    case "section":
      return;
    default:
      return node satisfies never;
  }
}

export function forEachInArm({ pattern, guard, body }: Arm, visit: (child: Node) => void): void {
  visit(pattern);
  if (guard) visit(guard);
  visit(body);
}

/** Visits each root and all below it, parents first. */
export function forEachNode(roots: Node | readonly Node[], visit: (node: Node) => void): void {
  const descend = (node: Node): void => {
    visit(node);
    forEachChild(node, descend);
  };
  if ("kind" in roots) descend(roots);
  else roots.forEach(descend);
}

/** Those that a pattern binds, in order. Of alternatives, which bind the same names, the first stands for all. */
export function variablesOf(pattern: Pattern): Variable[] {
  const variables: Variable[] = [];
  const visit = (node: Node): void => {
    if (node.kind === "variable") variables.push(node);
    else if (node.kind === "either") visit(node.alternatives[0]);
    else forEachChild(node, visit);
  };
  visit(pattern);
  return variables;
}

/** Whether a chain of accesses, which ends in `expression`, has a `?.` that can skip the rest. */
export function hasOptionalLink(expression: Expression): boolean {
  for (let link = expression; link.kind === "access" || link.kind === "index"; link = link.target) {
    if (link.isOptional) return true;
    if (link.startsChain) break;
  }
  return false;
}

export function isAccess(expression: Expression | undefined): expression is Access {
  return expression?.kind === "access" || expression?.kind === "index";
}
