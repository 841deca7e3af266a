// Refinements are enforced on parameters and results, and inside their tuples and structs. This points out the others.
import { asFunction } from "../graph/lower-function.ts";
import type { TypeScope } from "../graph/type-scope.ts";
import type { Module, Type } from "../syntax/tree.ts";
import { forEachChild, type Node } from "../syntax/walk.ts";
import type { Findings } from "./findings.ts";

const MESSAGE = "this refinement is not enforced here: only parameters and results are, with their tuples and structs";

export function noteUnenforced(findings: Findings, { source, items }: Module, types: TypeScope): void {
  const enforced = new Set<Type>();
  const enforce = (type: Type | undefined): void => {
    if (type === undefined || enforced.has(type)) return;
    enforced.add(type);
    if (type.kind === "refined") enforce(type.base);
    else if (type.kind === "tuple") type.items.forEach(enforce);
    else if (type.kind === "struct") type.fields.forEach((field) => enforce(field.type));
  };
  const visit = (node: Node): void => {
    if (node.kind === "type" && node.body.kind === "alias") enforce(node.body.type);
    if (node.kind === "type" && node.body.kind === "merge") node.body.parts.forEach(enforce);
    for (const definition of "definitions" in node ? node.definitions : []) {
      const { parameters, result } = types.split(definition.type, asFunction(definition)?.params.length ?? 0);
      [...parameters, result].forEach(enforce);
    }
    const isRefined = node.kind === "refined" || (node.kind === "named" && types.lookUp(node)?.checker !== undefined);
    if (isRefined && !enforced.has(node)) {
      findings.add({ severity: "note", code: "Contract", message: MESSAGE, source, span: node });
    }
    forEachChild(node, visit);
  };
  items.forEach(visit);
}
