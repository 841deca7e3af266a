// Edition 2's patterns. Each becomes conditions on the subject, which stand in the guard of an arm that takes anything.
import { clip } from "../../sandbox/errors.ts";
import { edgesTo } from "../graph/builder.ts";
import { type Edge, Label } from "../graph/graph.ts";
import { PAYLOAD, PAYLOAD_ITEM } from "../graph/structure.ts";
import type { ConstructorPattern, ExpressionOf, Pattern, Type, Variable } from "../syntax/tree.ts";
import { makeStr } from "../values/text.ts";
import { Tagged, type Value } from "../values/value.ts";
import { annotationOf, fieldAnnotation, itemAnnotation } from "./annotations.ts";
import { checkPayloadCount } from "./call.ts";
import { lowerCondition } from "./condition.ts";
import { lowerArm, lowerExpression } from "./expression.ts";
import { literalValue, type Lowering } from "./lowering.ts";
import { lowerOperator } from "./operators.ts";
import { ANYTHING, constructorOf } from "./pattern.ts";

interface Bound {
  /** One for each alternative that names it. */
  readonly variables: readonly Variable[];
  readonly node: number;
  readonly type: Type | undefined;
}

class Matcher {
  /** Each may rely on those before it. */
  readonly conditions: number[] = [];
  readonly bound = new Map<string, Bound>();

  constructor(private readonly lowering: Lowering) {}

  match(pattern: Pattern, subject: number, type: Type | undefined): this {
    const { lowering } = this;
    const at = pattern.start;
    const ask = (name: string, ...values: Value[]): number =>
      lowering.call(name, [subject, ...values.map((value) => lowering.graph.constant(value, at))], at);
    const matchPart = (part: Pattern, key: string | number, partType: Type | undefined): void => {
      if (part.kind !== "wildcard") {
        this.match(part, ask("part", typeof key === "string" ? makeStr(key) : key), partType);
      }
    };
    switch (pattern.kind) {
      case "wildcard":
        break;
      case "variable":
        this.bound.set(pattern.name, { variables: [pattern], node: subject, type });
        break;
      case "unit":
        this.conditions.push(ask("is_unit"));
        break;
      case "tuple":
      case "listPattern": {
        const { items } = pattern;
        const rest = pattern.kind === "listPattern" ? pattern.rest : undefined;
        this.conditions.push(ask(rest ? "has_at_least" : "has_exactly", items.length));
        for (const [index, item] of items.entries()) {
          matchPart(item, index, itemAnnotation(lowering, type) ?? fieldAnnotation(lowering, type, index));
        }
        if (rest && rest.kind !== "wildcard") this.match(rest, ask("items_from", items.length), type);
        break;
      }
      case "recordPattern":
        if (pattern.fields.length === 0) this.conditions.push(ask("is_record"));
        for (const { name: { text }, pattern: part } of pattern.fields) {
          this.conditions.push(ask("has_field", makeStr(text)));
          matchPart(part, text, fieldAnnotation(lowering, type, text));
        }
        break;
      case "constructor":
        this.#constructed(pattern, subject);
        break;
      case "either":
        this.#either(pattern.alternatives.map((each) => new Matcher(lowering).match(each, subject, type)), at);
        break;
      default:
        this.conditions.push(ask("eq", literalValue(pattern)));
    }
    return this;
  }

  #constructed(pattern: ConstructorPattern, subject: number): void {
    const { lowering } = this;
    const { graph } = lowering;
    const { variant, payload: declared } = constructorOf(lowering, pattern);
    const { payload, start: at } = pattern;
    this.conditions.push(lowering.call("is_variant", [subject, graph.constant(new Tagged(variant, null), at)], at));
    if (payload === undefined || payload.kind === "wildcard") return;
    if (declared === undefined) {
      throw lowering.error("TypeError", `the constructor \`${clip(variant.name)}\` holds nothing`, at);
    }
    const type = declared === "any" ? undefined : declared;
    if (payload.kind !== "tuple") return void this.match(payload, graph.primitive(PAYLOAD, [subject], at), type);
    checkPayloadCount(lowering, constructorOf(lowering, pattern), payload.items.length, at);
    this.conditions.push(lowering.call("payload_has_length", [subject, graph.constant(payload.items.length, at)], at));
    for (const [index, item] of payload.items.entries()) {
      if (item.kind === "wildcard") continue;
      const node = graph.primitive(PAYLOAD_ITEM, [subject, graph.constant(index, at)], item.start);
      this.match(item, node, fieldAnnotation(lowering, type, index));
    }
  }

  #either(alternatives: readonly Matcher[], at: number): void {
    const { lowering } = this;
    const { graph } = lowering;
    const tests = alternatives.map((each) => each.condition(at) ?? graph.constant(true, at));
    this.conditions.push(tests.reduceRight((rest, test) => lowerOperator(lowering, "||", test, rest, at)));
    for (const name of alternatives[0].bound.keys()) {
      const choices = alternatives.map(({ bound }) => bound.get(name)!);
      const node = choices.map((choice) => choice.node)
        .reduceRight((rest, choice, index) => graph.plain("Guard", [tests[index], choice, rest], at));
      this.bound.set(name, { variables: choices.flatMap(({ variables }) => variables), node, type: undefined });
    }
  }

  /** Undefined if anything matches. */
  condition(at: number): number | undefined {
    if (this.conditions.length === 0) return undefined;
    return this.conditions.reduceRight((rest, first) => lowerOperator(this.lowering, "&&", first, rest, at));
  }

  /** Brings the variables into scope, and gives their nodes. */
  bind(): number[] {
    return [...this.bound.values()].map(({ variables, node, type }) => {
      for (const variable of variables) this.lowering.places.set(variable, { read: () => node, type });
      return node;
    });
  }
}

export function lowerStrictMatch(lowering: Lowering, match: ExpressionOf<"match">, expected: Type | undefined): number {
  const { graph } = lowering;
  const subject = lowerExpression(lowering, match.subject);
  const subjectType = annotationOf(lowering, match.subject);
  const edges: Edge[] = edgesTo([subject], Label.Scrutinee);
  let port = 0;
  let isComplete = false;
  for (const { pattern, guard, body } of match.arms) {
    const matcher = new Matcher(lowering).match(pattern, subject, subjectType);
    const reads = matcher.bind();
    if (guard) {
      const start = graph.nodes.length;
      matcher.conditions.push(graph.sequence(reads, lowerCondition(lowering, guard, "`when`"), start));
    }
    const condition = matcher.condition(pattern.start);
    edges.push({ target: lowerArm(lowering, reads, body, expected), port: ++port, label: Label.Argument });
    if (condition === undefined) isComplete = true;
    else edges.push({ target: condition, port, label: Label.Continuation });
  }
  if (!isComplete) edges.push(...edgesTo([lowering.call("no_arm", [subject], match.start)], Label.Argument, ++port));
  return graph.addWithEdges({ kind: "Match", tests: new Array(port).fill(ANYTHING) }, edges, match.start);
}

/** Binds the pattern of a `let` or a parameter. If the value does not match, that is a MatchError. */
export function destructureStrictly(
  lowering: Lowering,
  pattern: Pattern,
  subject: number,
  first: number[],
  type?: Type,
): void {
  const { graph } = lowering;
  const at = pattern.start;
  if (pattern.kind === "wildcard") return void first.push(lowering.call("discard", [subject], at));
  const matcher = new Matcher(lowering).match(pattern, subject, type);
  const condition = matcher.condition(at);
  if (condition !== undefined) {
    const failure = graph.amend(lowering.call("no_arm", [subject], at), { note: lowering.textOf(pattern) });
    first.push(subject, graph.plain("Guard", [condition, graph.constant(null, at), failure], at));
  }
  first.push(...matcher.bind());
}
