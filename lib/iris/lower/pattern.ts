import { edgesTo } from "../graph/builder.ts";
import { Label, type Test } from "../graph/graph.ts";
import { PAYLOAD, PAYLOAD_ITEM } from "../graph/structure.ts";
import type { Constructor } from "../resolve/meaning.ts";
import type { Pattern, Type } from "../syntax/tree.ts";
import { literalValue, type Lowering } from "./lowering.ts";
import { destructureStrictly } from "./strict-pattern.ts";

export const ANYTHING: Test = { kind: "any" };

/** The resolver has seen to it that the name is a constructor, or unknown. */
export const constructorOf = (lowering: Lowering, pattern: Pattern): Constructor =>
  lowering.meaningOf(pattern) as Constructor;

/** What a value must be like to match. */
export function testOf(lowering: Lowering, pattern: Pattern | undefined): Test {
  if (pattern === undefined) return ANYTHING;
  switch (pattern.kind) {
    case "wildcard":
    case "variable":
      return ANYTHING;
    case "unit":
      return { kind: "tuple", items: [] };
    case "tuple":
      return { kind: "tuple", items: pattern.items.map((item) => testOf(lowering, item)) };
    case "constructor":
      return {
        kind: "constructor",
        variant: constructorOf(lowering, pattern).variant,
        payload: testOf(lowering, pattern.payload),
      };
    case "listPattern":
    case "recordPattern":
    case "either":
      throw new Error("edition 1 has no such pattern");
    default:
      return { kind: "literal", value: literalValue(pattern) };
  }
}

function bindsAnything(pattern: Pattern | undefined): boolean {
  if (pattern?.kind === "tuple") return pattern.items.some(bindsAnything);
  return pattern?.kind === "constructor" ? bindsAnything(pattern.payload) : pattern?.kind === "variable";
}

/** Binds the variables of a pattern that is known to match. The nodes that read them are added to `reads`. */
export function bindPattern(lowering: Lowering, pattern: Pattern, subject: number, reads: number[], type?: Type): void {
  const { graph, places, module: { types } } = lowering;
  const bindPart = (part: Pattern | undefined, partType: Type | undefined, read: () => number): void => {
    if (part === undefined || !bindsAnything(part)) return;
    const node = read();
    reads.push(node);
    bindPattern(lowering, part, node, reads, partType);
  };
  const itemType = (tuple: Type | undefined, index: number): Type | undefined => {
    const expanded = types.expand(tuple);
    return expanded?.kind === "tuple" ? expanded.items[index] : undefined;
  };

  if (pattern.kind === "variable") {
    places.set(pattern, { read: () => subject, type });
  } else if (pattern.kind === "tuple") {
    for (const [index, item] of pattern.items.entries()) {
      bindPart(item, itemType(type, index), () => graph.add({ kind: "Project", index }, [subject], item.start));
    }
  } else if (pattern.kind === "constructor") {
    const { payload } = constructorOf(lowering, pattern);
    const payloadType = payload === "any" ? undefined : payload;
    if (pattern.payload?.kind !== "tuple") {
      return bindPart(pattern.payload, payloadType, () => graph.primitive(PAYLOAD, [subject], pattern.start));
    }
    for (const [index, item] of pattern.payload.items.entries()) {
      const read = (): number =>
        graph.primitive(PAYLOAD_ITEM, [subject, graph.constant(index, item.start)], item.start);
      bindPart(item, itemType(payloadType, index), read);
    }
  }
}

/** Binds the pattern of a `let` or a parameter. If the value does not match, that is a MatchError. */
export function destructure(lowering: Lowering, pattern: Pattern, subject: number, first: number[], type?: Type): void {
  if (lowering.isStrict) return destructureStrictly(lowering, pattern, subject, first, type);
  const test = testOf(lowering, pattern);
  if (test !== ANYTHING) {
    const { graph } = lowering;
    const edges = [...edgesTo([subject], Label.Scrutinee), ...edgesTo([graph.constant(null, -1)], Label.Argument, 1)];
    first.push(graph.addWithEdges({ kind: "Match", tests: [test] }, edges, pattern.start));
  }
  bindPattern(lowering, pattern, subject, first, type);
}
