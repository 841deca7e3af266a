// A graph as data, and as a drawing.
import { clip } from "../../sandbox/errors.ts";
import { FIRST_LOCAL_INPUT, FoldMode, type GraphNode, Label } from "../graph/graph.ts";
import type { Edition } from "../syntax/tree.ts";
import { preview } from "../values/show.ts";
import { sketch } from "../values/strict/show.ts";
import { Tagged, type Value } from "../values/value.ts";
import type { EditableGraph } from "./editable-graph.ts";
import type { ProgramEdge, ProgramJson, ProgramNode } from "./program-api.ts";
import { reachableNodes, sortedEdges } from "./reach.ts";

const LABEL_NAMES = Object.keys(Label);
const SHAPES: Readonly<Record<string, string>> = {
  Lit: "ellipse",
  Guard: "diamond",
  Match: "diamond",
  Effect: "octagon",
};

const inputText = (input: number): string => `${input < FIRST_LOCAL_INPUT ? "input" : "local"} ${input}`;

const strictPreview = (value: Value): string => value instanceof Tagged ? clip(value.variant.name) : sketch(value);

function textOf(node: GraphNode, edition: Edition): string {
  switch (node.kind) {
    case "Prim":
      return node.primitive?.name ?? `opcode ${node.opcode}`;
    case "Effect":
      return node.primitive?.name ?? `tag ${node.tag}`;
    case "Lit":
      return node.input === undefined ? (edition === 2 ? strictPreview : preview)(node.value) : inputText(node.input);
    case "Lambda":
    case "LetRec":
      return inputText(node.input);
    case "Ref":
      return clip(node.target?.name ?? "");
    case "Neural":
    case "Extern":
      return clip(node.name);
    case "Inject":
      return clip(node.variant.name);
    case "Project":
      return `.${clip(String(node.name ?? node.index))}`;
    case "Fold":
      return Object.entries(FoldMode).find(([, mode]) => mode === node.mode)![0];
    default:
      return "";
  }
}

/** Has the nodes that the root leads to. An edge may dangle. */
export function jsonOf(graph: EditableGraph, name: string, hash: string, edition: Edition): ProgramJson {
  const idOf = (index: number): string => String(graph.cell(index).id);
  const nodes: ProgramNode[] = [];
  const edges: ProgramEdge[] = [];
  for (const [index, node] of reachableNodes(graph)) {
    if (node === undefined) continue;
    const source = idOf(index);
    nodes.push({ id: source, kind: node.kind, text: textOf(node, edition) });
    node.before?.forEach((target, port) => edges.push({ source, target: idOf(target), port, label: "Before" }));
    for (const { target, port, label } of sortedEdges(node)) {
      edges.push({ source, target: idOf(target), port, label: LABEL_NAMES[label] });
    }
  }
  return { version: 1, ...edition === 2 && { edition }, name, hash, root: idOf(graph.root), nodes, edges };
}

const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&").replace(/\p{Cc}/gu, " ")}"`;

export function dotOf({ name, root, nodes, edges }: ProgramJson): string {
  const nodeLines = nodes.map(({ id, kind, text }) => {
    const label = quoted(text === "" ? kind : `${kind} ${text}`);
    return `  "${id}" [label=${label}, shape=${SHAPES[kind] ?? "box"}${id === root ? ", penwidth=2" : ""}];`;
  });
  const edgeLines = edges.map(({ source, target, port, label }) => {
    const text = label === "Argument" ? port : `${label} ${port}`;
    return `  "${source}" -> "${target}" [label="${text}"${label === "Before" ? ", style=dashed" : ""}];`;
  });
  return [`digraph ${quoted(name)} {`, "  ordering=out;", ...nodeLines, ...edgeLines, "}", ""].join("\n");
}
