// Edition 2's patterns, in which kinds never blur, and what each arm of a `match` learns from those above it.
import type { Expression, ExpressionOf, Pattern } from "../../../syntax/tree.ts";
import { forEachNode } from "../../../syntax/walk.ts";
import { checkCoverage } from "../coverage.ts";
import type { Expected } from "../expected.ts";
import { inferCondition, inferExpression } from "../expressions.ts";
import type { Inference } from "../inference.ts";
import { ANY_NUMBER, Kinds, mayBe, mustBe, StrictNeeds } from "../kinds.ts";
import { bindConstructor, isOfKind, noArmMatches } from "../patterns.ts";
import { nameOf } from "../show.ts";
import {
  ANY,
  asRecord,
  itemOf,
  join,
  joinAll,
  lengthOf,
  list,
  membersOf,
  NEVER,
  shapeOf,
  type Type,
  widened,
} from "../types.ts";
import { partIn } from "./access.ts";
import { checkPresent, nearName } from "./doubts.ts";
import {
  adding,
  type Fact,
  type Known,
  knownIf,
  narrowed,
  Outcomes,
  partsOfPattern,
  type Path,
  pathOf,
  rootFor,
  stepTo,
} from "./narrowing.ts";

/** Only so many arms that test for null are remembered. */
const MOST_NULL_ARMS = 16;
const MOST_TESTS = 64;

/** Matches the patterns of one `match`, `let` or parameter against their subject. */
class Matcher {
  /** The type of the value that each pattern is tried on. */
  readonly subjects = new Map<Pattern, Type>();
  readonly #root: Path;
  /** For a subject such as `(a, b)`, the paths of its items. */
  readonly #items = new Map<string, Path | undefined>();

  constructor(private readonly inference: Inference, owner: object, subject: Expression | undefined) {
    this.#root = (subject && pathOf(inference, subject)) ?? rootFor(owner);
    if (subject?.kind !== "tuple" && subject?.kind !== "list") return;
    if (subject.items.some(({ kind }) => kind === "spread")) return;
    subject.items.forEach((item, index) => this.#items.set(stepTo(index), pathOf(inference, item as Expression)));
  }

  /** From a path that starts at the subject. */
  located(steps: Path): Path {
    const item = this.#items.get(steps[0]);
    return item ? [...item, ...steps.slice(1)] : [...this.#root, ...steps];
  }

  /** That the part at `steps` is not null. */
  notNull(steps: Path): Fact {
    return { path: steps, mayBeAbsent: steps.length > (this.#items.get(steps[0]) ? 1 : 0) };
  }

  /** Gives whether some value of the type may match. The variables are bound either way. */
  bind(pattern: Pattern, type: Type, steps: Path = []): boolean {
    const { inference } = this;
    this.subjects.set(pattern, type);
    switch (pattern.kind) {
      case "wildcard":
        return true;
      case "variable":
        inference.bind(pattern, narrowed(inference, this.located(steps), type));
        return true;
      case "unit":
        return mayBe(type, Kinds.Unit);
      case "tuple":
      case "listPattern":
        return this.#list(pattern, type, steps);
      case "recordPattern":
        return this.#record(pattern, type, steps);
      case "either":
        return this.#either(pattern.alternatives, type, steps);
      case "constructor":
        checkPresent(
          inference,
          { type: narrowed(inference, this.located(steps), type), span: pattern },
          `the pattern ${nameOf(pattern.name)} needs a constructor`,
          "put `| null` above it",
        );
        return bindConstructor(
          inference,
          pattern,
          type,
          (payload, inner) => this.bind(payload, inner, [...steps, pattern.name]),
        );
      default: {
        const kinds = pattern.kind === "string" ? Kinds.String : pattern.kind === "bool" ? Kinds.Bool : ANY_NUMBER;
        return isOfKind(inference, pattern, type, kinds);
      }
    }
  }

  #list(pattern: Extract<Pattern, { kind: "tuple" | "listPattern" }>, type: Type, steps: Path): boolean {
    const { length } = pattern.items;
    const rest = pattern.kind === "listPattern" ? pattern.rest : undefined;
    if (pattern.kind === "listPattern") this.inference.place.frame.asked.add("List.is_empty");
    const members = membersOf(type);
    const candidates = members.filter((member) => {
      const known = lengthOf(member) ?? length;
      return mayBe(member, Kinds.List) && (rest ? known >= length : known === length);
    });
    const matches = pattern.items.map((item, index) =>
      this.bind(item, joinAll(candidates.map((shape) => partIn(shape, index) ?? NEVER)), [...steps, stepTo(index)])
    );
    const later = candidates.map((shape) =>
      shape.kind === "tuple" ? joinAll(shape.items.slice(length)) : itemOf(shape)
    );
    if (rest) matches.push(this.bind(rest, list(widened(joinAll(later))), [...steps, "..."]));
    return isOfKind(this.inference, pattern, type, Kinds.List) && (candidates.length > 0 || members.length === 0) &&
      !matches.includes(false);
  }

  #record(pattern: Extract<Pattern, { kind: "recordPattern" }>, type: Type, steps: Path): boolean {
    const { inference } = this;
    const members = membersOf(type);
    const candidates = members.filter((member) => mayBe(member, Kinds.State) || asRecord(member));
    const records = candidates.flatMap((member) => asRecord(member) ?? []);
    const matches = pattern.fields.map(({ name, pattern: part }) => {
      const found = candidates.flatMap((member) => partIn(member, name.text) ?? []);
      const isUnnamed = found.length === 0 && records.length > 0;
      const mayHaveMore = records.some(({ others }) => others !== "none");
      if (isUnnamed && (mayHaveMore || !inference.isRepeating)) {
        const near = nearName(inference, name.text, records.flatMap(({ fields }) => [...fields.keys()]));
        const lack = mayHaveMore ? "the type of this record names" : "this record has";
        if (near) inference.warn("TypeError", `${lack} no field ${nameOf(name.text)}${near}`, name, true);
      }
      const field = joinAll(mayHaveMore && found.length < candidates.length ? [ANY] : found);
      return this.bind(part, field, [...steps, stepTo(name.text)]) && (!isUnnamed || mayHaveMore);
    });
    return (records.length > 0 || isOfKind(inference, pattern, type, Kinds.State)) && !matches.includes(false);
  }

  /** The body names the variables of any one alternative, so each gets the types of all. */
  #either(alternatives: readonly Pattern[], type: Type, steps: Path): boolean {
    const { inference } = this;
    const matching = alternatives.filter((alternative) => this.bind(alternative, type, steps));
    const types = new Map<string, Type>();
    forEachNode(matching, (node) => {
      if (node.kind !== "variable") return;
      types.set(node.name, join(types.get(node.name) ?? NEVER, inference.place.frame.typeOf(node)));
    });
    forEachNode(alternatives, (node) => {
      if (node.kind === "variable") inference.bind(node, types.get(node.name) ?? NEVER);
    });
    return matching.length > 0;
  }
}

/** One thing that a pattern asks of the value at `steps`. */
interface Test {
  readonly steps: Path;
  /** `null`, the text of another literal, a constructor or a length. */
  readonly asks: string;
}

function testsOf(inference: Inference, matcher: Matcher, pattern: Pattern, steps: Path = []): Test[] {
  const inner = partsOfPattern(pattern).flatMap(([step, part]) => testsOf(inference, matcher, part, [...steps, step]));
  switch (pattern.kind) {
    case "wildcard":
    case "variable":
    case "recordPattern":
      return inner;
    case "unit":
      return [{ steps, asks: "null" }];
    case "constructor":
      return [{ steps, asks: pattern.name }, ...inner];
    case "tuple":
    case "listPattern": {
      const { length } = pattern.items;
      if (lengthOf(shapeOf(matcher.subjects.get(pattern) ?? ANY)) === length) return inner;
      return [{ steps, asks: `${length}${"rest" in pattern && pattern.rest ? " or more" : ""} items` }, ...inner];
    }
    default:
      return [{ steps, asks: inference.textOf(pattern) }];
  }
}

const isSameTest = (a: Test, b: Test): boolean => a.asks === b.asks && String(a.steps) === String(b.steps);

/** The parts that are there, and not null, if a pattern matches. */
function matchedParts(pattern: Pattern, steps: Path = []): Fact[] {
  if (pattern.kind === "wildcard" || pattern.kind === "variable" || pattern.kind === "unit") {
    return steps.length > 0 ? [{ path: steps, mayBeNull: true }] : [];
  }
  if (pattern.kind === "either") {
    const isPresent = pattern.alternatives.every((each) => matchedParts(each).length > 0);
    return isPresent ? [{ path: steps }] : [];
  }
  return [{ path: steps }, ...partsOfPattern(pattern).flatMap(([step, part]) => matchedParts(part, [...steps, step]))];
}

const alternativesOf = (pattern: Pattern): readonly Pattern[] =>
  pattern.kind === "either" ? pattern.alternatives : [pattern];

export function inferStrictMatch(inference: Inference, match: ExpressionOf<"match">, expected?: Expected): Type {
  const subject = inferExpression(inference, match.subject);
  const matcher = new Matcher(inference, match, match.subject);
  const outcomes = new Outcomes(inference);
  const nullArms: Test[][] = [];
  let afterGuards = inference.place.known;
  let canMatch = false;
  for (const { pattern, guard, body } of match.arms) {
    if (["unit", "listPattern", "recordPattern", "either"].includes(pattern.kind)) inference.supposeNothing(subject);
    const tests = testsOf(inference, matcher, pattern).slice(0, MOST_TESTS);
    // An arm above asked only what this one does, and for one null: so that part is not null here.
    const notNull = nullArms.map((above) => above.filter((test) => !tests.some((own) => isSameTest(test, own))))
      .flatMap((more) => more.length === 1 && more[0].asks === "null" ? matcher.notNull(more[0].steps) : []);
    const facts = [...notNull, ...matchedParts(pattern).slice(0, MOST_TESTS)];
    let known: Known | undefined = adding(
      afterGuards,
      facts.map((fact) => ({ ...fact, path: matcher.located(fact.path) })),
    );
    if (pattern.kind === "bool") known = knownIf(inference, match.subject, pattern.value, known);
    const matches = inference.given(known, () => matcher.bind(pattern, subject));
    canMatch ||= matches;
    if (matches || !inference.isRepeating) {
      if (guard) inference.given(known, () => inferCondition(inference, guard, "`when`"));
      outcomes.add(guard ? knownIf(inference, guard, true, known) : known, () => {
        // Within an arm, the subject may be relied on to be what the pattern says.
        if (!matches && pattern.kind !== "unit") inference.loosen(match.subject, () => ANY);
        const result = inferExpression(inference, body, expected);
        return matches ? result : NEVER;
      });
    }
    if (guard) {
      if (pattern.kind === "wildcard" || pattern.kind === "variable") {
        afterGuards = knownIf(inference, guard, false, afterGuards);
      }
      continue;
    }
    if (pattern.kind === "bool") afterGuards = knownIf(inference, match.subject, !pattern.value, afterGuards);
    for (const alternative of alternativesOf(pattern)) {
      const asked = testsOf(inference, matcher, alternative);
      const isKept = nullArms.length < MOST_NULL_ARMS && asked.length < MOST_TESTS;
      if (isKept && asked.some(({ asks }) => asks === "null")) nullArms.push(asked);
    }
  }
  if (!canMatch) return noArmMatches(inference, match, subject);
  if (inference.trusting) checkCoverage(inference, match, subject, matcher.subjects);
  return outcomes.joined();
}

/** Gives whether the value may match. */
export function destructureStrictly(inference: Inference, pattern: Pattern, type: Type, node?: Expression): boolean {
  if (pattern.kind === "recordPattern" || pattern.kind === "listPattern" || pattern.kind === "tuple") {
    const need = pattern.kind === "recordPattern" ? StrictNeeds.record : StrictNeeds.list;
    if (type.kind === "unknown") inference.demand({ type, span: pattern }, need, "this pattern");
    else if (!mustBe(type, Kinds.Unit)) {
      checkPresent(inference, { type, span: node ?? pattern, node }, `this pattern needs ${need.wanted}`);
    }
  }
  return new Matcher(inference, pattern, node).bind(pattern, type);
}
