// Effects that a module's own `allow` and `deny` rule out, whatever the host grants.
import { children, nodesOf } from "../../graph/graph.ts";
import type { LinkedModule } from "../../lower/linked-module.ts";
import { usesOf } from "../../guest/requirement-targets.ts";
import { narrowed } from "../../guest/requirements.ts";
import type { Findings } from "./findings.ts";

export function checkPermissions(findings: Findings, { syntax, origin, bindings }: LinkedModule): void {
  if (syntax === undefined || syntax.capabilities.length === 0) return;
  const own = origin.scope.layers.slice(-1);
  for (const { graph } of bindings) {
    for (const node of nodesOf(graph)) {
      if ((node.kind !== "Prim" && node.kind !== "Effect") || !node.primitive || node.edges.length === 0) continue;
      const uses = usesOf(node.primitive, { graph }, children(node));
      // Only the capability's name is judged, since matching a target may take the disk or the network.
      if (uses.length === 0 || uses.some((use) => narrowed({ ...use, pattern: "" }, own).length > 0)) continue;
      const { name } = node.primitive;
      const message = `\`${name}\` needs ${uses[0].name}, which the module's own \`allow\` and \`deny\` rule out`;
      const span = { start: node.at, end: node.at + name.length };
      findings.add({ severity: "error", code: "PermissionDenied", message, source: syntax.source, span });
    }
  }
}
