// Writes a graph, and every definition that it leads to, as one IRIS module.
import type { Scope } from "../../../sandbox/gate.ts";
import type { Rule } from "../../../sandbox/manifest.ts";
import type { Binding } from "../../graph/binding.ts";
import { quote } from "../../values/show.ts";
import { reachableNodes, recursiveGroups, referencedBindings } from "../reach.ts";
import { BodyPrinter } from "./body.ts";
import { Declarations } from "./declarations.ts";
import { StrictBodyPrinter } from "./strict-body.ts";
import { definitions, type Text, unprintable } from "./text.ts";

type Printable = Pick<Binding, "graph" | "name" | "arity" | "origin">;

/** A module has one `allow`, so of several that narrow the scope, this is the innermost. */
function capabilityLines({ layers }: Scope): string[] {
  const line = (keyword: string, rules: readonly Rule[]): string => {
    const entries = rules.map(({ name, pattern }) => pattern === undefined ? name : `${name} ${quote(pattern)}`);
    return `${keyword} [${entries.join(", ")}]`;
  };
  const allowed = layers.findLast(({ allow }) => allow !== undefined)?.allow;
  const denied = layers.flatMap(({ deny }) => deny);
  return [...allowed ? [line("allow", allowed)] : [], ...denied.length > 0 ? [line("deny", denied)] : []];
}

/** A `val`, or a tool, for which a `val` can stand. */
const isDeclared = ({ declaration, origin }: Binding): boolean =>
  declaration === undefined ? origin.isTool === true : !("body" in declaration);

/** A function outside IRIS, with no refinements to check around it. */
function isExternal({ graph }: Binding): boolean {
  const root = graph.node(graph.root);
  return root?.kind === "Extern" && root.before === undefined;
}

function definition(printable: Printable, name: string, declarations: Declarations): [string, Text] {
  const Printer = declarations.edition === 2 ? StrictBodyPrinter : BodyPrinter;
  const [parameters, body] = new Printer(printable.graph, declarations).print(printable.arity);
  return [[name, ...parameters].join(" "), body];
}

function groupText(group: readonly Binding[], declarations: Declarations): string {
  const isRecursive = group.length > 1 || referencedBindings(group[0].graph).includes(group[0]);
  return definitions(group.map((binding, index) => {
    const prefix = isRecursive && index === 0 ? "rec " : "";
    return definition(binding, prefix + declarations.nameOf(binding), declarations);
  }));
}

/** Edition 1 has no header unless `statesEdition` asks for one. */
export function printProgram(program: Printable, statesEdition = false): string {
  const declarations = new Declarations(program.origin.primitives);
  const { edition } = declarations;
  const used = recursiveGroups(referencedBindings(program.graph), (binding) => {
    const { name, origin: { primitives, isLibrary } } = binding;
    if (primitives.edition === edition || (isExternal(binding) && !isLibrary)) return false;
    if (!isLibrary) throw unprintable(`\`${name}\` is in edition ${primitives.edition}, and a module has one edition`);
    declarations.imported(binding);
    return true;
  });
  for (const binding of used.flat()) {
    const { name, arity } = binding;
    if (isDeclared(binding)) declarations.name(binding, declarations.hostFunction(name, arity, binding));
    else if (isExternal(binding)) throw unprintable(`\`${name}\` is written in another language`);
  }
  const groups = used.filter(([binding]) => !isExternal(binding));
  // Nothing follows the program's own definition, so it may hide a primitive.
  const name = declarations.claim(program.name, true);
  for (const binding of groups.flat()) declarations.name(binding, declarations.claim(binding.name));
  for (const { graph } of [...groups.flat(), program]) {
    for (const node of reachableNodes(graph).values()) if (node) declarations.survey(node);
  }
  const texts = groups.map((group) => groupText(group, declarations));
  texts.push(definitions([definition(program, name, declarations)]));
  const stated = statesEdition || edition === 2 ? [`edition ${edition}`] : [];
  const header = [...stated, ...capabilityLines(program.origin.scope), ...declarations.lines()].join("\n");
  return `${[...header === "" ? [] : [header], ...texts].join("\n\n")}\n`;
}
