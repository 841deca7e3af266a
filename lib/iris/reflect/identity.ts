// Content addresses of nodes, graphs and bindings. Positions, comments and the names of locals are no part of them.
import { hashHex } from "../../platform/blake3.ts";
import type { Binding } from "../graph/binding.ts";
import type { Payload, Test } from "../graph/graph.ts";
import { type Int, isTuple, Tagged, type Value } from "../values/value.ts";
import { hashInt } from "./hash-int.ts";
import { literalText, litTagOf } from "./literals.ts";
import { reachableNodes, recursiveGroups, sortedEdges } from "./reach.ts";

/** Hashed with everything here, so that a later encoding cannot give the same id to something else. */
const ENCODING = "iris graph 1";

type Hashable = Pick<Binding, "graph" | "arity" | "origin">;
type NameOfBinding = (binding: Binding) => string | number;

function testContent(test: Test): unknown {
  if (test.kind === "literal") return [test.kind, litTagOf(test.value), literalText(test.value)];
  if (test.kind === "tuple") return [test.kind, test.items.map(testContent)];
  return test.kind === "any" ? test.kind : [test.kind, test.variant.tag, testContent(test.payload)];
}

/** Edition 2 keeps the keys of a record, and the constructor of a pattern, in a Lit. */
function literalContent(value: Value): unknown {
  if (value instanceof Tagged) return ["constructor", value.variant.tag, value.variant.family];
  return isTuple(value) ? ["keys", value.map(literalContent)] : [litTagOf(value), literalText(value)];
}

function payloadContent(payload: Payload, nameOf: NameOfBinding): unknown {
  switch (payload.kind) {
    case "Prim":
      return payload.primitive?.name ?? payload.opcode;
    case "Effect":
      return payload.tag;
    case "Lambda":
      return [payload.input, payload.parameters];
    case "Match":
      return payload.tests.map(testContent);
    case "Lit":
      return payload.input ?? literalContent(payload.value);
    case "Ref":
      return payload.target === undefined ? null : nameOf(payload.target);
    case "Neural":
    case "Extern":
      return payload.name;
    case "Fold":
      return payload.mode;
    case "Inject":
      return [payload.variant.tag, payload.variant.name];
    case "Project":
      return [payload.index, payload.name ?? null];
    case "LetRec":
      return payload.input;
    default:
      return null;
  }
}

/** The node's index is the salt that tells equal nodes apart. Its edges do not count. */
export function nodeId(payload: Payload, index: number, arity: number, type: number, cost: Int): Int {
  const content = payloadContent(payload, bindingId);
  return hashInt(JSON.stringify([ENCODING, payload.kind, type, arity, index, String(cost), content]));
}

/** In edition 2 a constructor's type is a part of it. */
function familiesIn(node: Payload | undefined): unknown[] {
  if (node?.kind === "Inject") return [node.variant.family];
  return node?.kind === "Match" ? node.tests.map((test) => test.kind === "constructor" && test.variant.family) : [];
}

/** Numbers the nodes afresh from the root, so that it does not matter by which edits the graph came about. */
function graphContent({ graph, arity, origin }: Hashable, nameOf: NameOfBinding): unknown {
  const nodes = reachableNodes(graph);
  const numbers = new Map([...nodes.keys()].map((index, number) => [index, number]));
  const contents = [...nodes.values()].map((node) =>
    node && [
      node.kind,
      payloadContent(node, nameOf),
      sortedEdges(node).map(({ target, port, label }) => [numbers.get(target), port, label]),
      node.before?.map((index) => numbers.get(index)) ?? [],
    ]
  );
  const { edition } = origin.primitives;
  return edition === 1 ? [arity, contents] : [arity, contents, edition, [...nodes.values()].flatMap(familiesIn)];
}

const groupHash = (members: readonly unknown[]): string => hashHex(JSON.stringify([ENCODING, members]));
const memberId = (group: string, place: number): string => place === 0 ? group : hashHex(`${group} ${place}`);

const bindingIds = new WeakMap<Binding, string>();

/** Covers the binding's graph and all that it refers to, but not its name. */
export function bindingId(binding: Binding): string {
  for (const group of recursiveGroups([binding], (each) => bindingIds.has(each))) {
    const places = new Map(group.map((member, place) => [member, place]));
    const nameOf: NameOfBinding = (target) => places.get(target) ?? bindingIds.get(target)!;
    const hash = groupHash(group.map((member) => graphContent(member, nameOf)));
    group.forEach((member, place) => bindingIds.set(member, memberId(hash, place)));
  }
  return bindingIds.get(binding)!;
}

/** The id that a binding with this graph has, unless it is recursive. */
export function graphId(program: Hashable): string {
  return groupHash([graphContent(program, bindingId)]);
}
