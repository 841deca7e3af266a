// Refinements are enforced on the data that parameters and results hold. This points out those that are elsewhere.
import { checkedParts } from "../../lower/refinement.ts";
import type { TypeScope } from "../../resolve/type-scope.ts";
import { MOST_PARAMETERS, partsOf } from "../../syntax/functions.ts";
import type { Module, Type } from "../../syntax/tree.ts";
import { forEachChild, forEachNode } from "../../syntax/walk.ts";
import type { Findings } from "./findings.ts";

const NOT_DATA = "only the data in parameters and results is checked, and not what a function among them is given";
const TOO_EARLY = "its type is declared further down, so move that up";

export function noteUnenforced(findings: Findings, { source, items }: Module, types: TypeScope): void {
  const reached = new Set<Type>();
  const reach = (type: Type | undefined): void => {
    if (type === undefined || reached.has(type)) return;
    reached.add(type);
    checkedParts(types, type).forEach(reach);
  };
  const reachSignature = (type: Type | undefined, count: number): void => {
    const { parameters, result } = types.split(type, count);
    [...parameters, result].forEach(reach);
  };
  const note = (span: Type, why: string): void => {
    const message = `this refinement is not enforced here: ${why}`;
    findings.add({ severity: "note", code: "Contract", message, source, span });
  };
  forEachNode(items, (node) => {
    if (node.kind === "type") forEachChild(node, (part) => reach(part as Type));
    if (node.kind === "val") reachSignature(node.type, types.split(node.type, MOST_PARAMETERS).parameters.length);
    for (const definition of "definitions" in node ? node.definitions : []) {
      reachSignature(definition.type, partsOf(definition).params.length);
    }
    if (node.kind === "refined" && !reached.has(node)) note(node, NOT_DATA);
    const declaration = node.kind === "named" ? types.lookUp(node) : undefined;
    if (node.kind === "named" && declaration?.isRefined) {
      if (!reached.has(node)) note(node, NOT_DATA);
      else if (declaration.scope === types && declaration.item.start > node.start) note(node, TOO_EARLY);
    }
  });
}
