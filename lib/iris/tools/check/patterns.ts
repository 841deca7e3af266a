// Patterns: the types of their variables, and whether they can match at all.
import { counted } from "../../../sandbox/errors.ts";
import type { ConstructorPattern, Expression, ExpressionOf, Pattern } from "../../syntax/tree.ts";
import { sameConstructors } from "./conform.ts";
import { checkCoverage } from "./coverage.ts";
import { destructureStrictly, inferStrictMatch } from "./edition2/patterns.ts";
import type { Expected } from "./expected.ts";
import { inferCondition, inferExpression } from "./expressions.ts";
import type { Inference } from "./inference.ts";
import { Kinds, LISTS, mayBe, mustBe, Needs, NUMERIC, TEXTUAL } from "./kinds.ts";
import { nameOf, quoted } from "./show.ts";
import {
  ANY,
  type Declared,
  declared,
  isDynamic,
  itemAt,
  join,
  joinAll,
  lengthOf,
  membersOf,
  NEVER,
  payloadOf,
  shapeOf,
  tuple,
  type Type,
  widened,
} from "./types.ts";

/** Binds the pattern of a `let` or a parameter, which has no other arm to fall back on. */
export function destructure(inference: Inference, pattern: Pattern, type: Type, value?: Expression): void {
  const isStrict = inference.edition === 2;
  if (!isStrict && type.kind === "unknown" && pattern.kind === "tuple") {
    const need = { ...Needs.tuple, type: tuple(pattern.items.map(() => ANY)) };
    inference.demand({ type, span: pattern }, need, "this pattern");
  }
  if (isStrict ? destructureStrictly(inference, pattern, type, value) : bindPattern(inference, pattern, type)) return;
  inference.fail("MatchError", `this pattern never matches its value, which is ${inference.quoted(type)}`, pattern);
}

export function noArmMatches(inference: Inference, match: ExpressionOf<"match">, subject: Type): Type {
  const keyword = { start: match.start, end: match.subject.end };
  // In edition 2 a constructor pattern refuses a value of another type.
  const isRefused = inference.edition === 2 && match.arms[0].pattern.kind === "constructor" &&
    !mayBe(subject, Kinds.Tagged);
  const message = `no arm matches this value, which is ${inference.quoted(subject)}`;
  return inference.fail(isRefused ? "TypeError" : "MatchError", message, keyword);
}

export function inferMatch(inference: Inference, match: ExpressionOf<"match">, expected?: Expected): Type {
  if (inference.edition === 2) return inferStrictMatch(inference, match, expected);
  const subject = inferExpression(inference, match.subject);
  let type = NEVER;
  let canMatch = false;
  for (const { pattern, guard, body } of match.arms) {
    inference.inBranch(() => {
      const matches = bindPattern(inference, pattern, subject);
      if (!matches && inference.isRepeating) return;
      // Within an arm, the subject may be relied on to be what the pattern says.
      if (!matches) inference.loosen(match.subject, () => ANY);
      if (guard) inferCondition(inference, guard);
      const result = inferExpression(inference, body, expected);
      if (matches) type = join(type, result);
      canMatch ||= matches;
    });
  }
  if (!canMatch) return noArmMatches(inference, match, subject);
  if (inference.trusting) checkCoverage(inference, match, subject);
  return type;
}

/** Gives whether some value of the type may match. The variables are bound either way. */
function bindPattern(inference: Inference, pattern: Pattern, type: Type): boolean {
  switch (pattern.kind) {
    case "wildcard":
      return true;
    case "variable":
      inference.bind(pattern, type);
      return true;
    case "unit":
      return bindItems(inference, pattern, [], type);
    case "tuple":
      return bindItems(inference, pattern, pattern.items, type);
    case "constructor":
      return bindConstructor(inference, pattern, type, (payload, inner) => bindPattern(inference, payload, inner));
    case "int":
    case "float":
    case "string":
    case "bool": {
      const kinds = pattern.kind === "string" ? TEXTUAL : NUMERIC;
      inference.supposeLike(type, widened(inferExpression(inference, pattern)), kinds);
      return isOfKind(inference, pattern, type, kinds);
    }
    case "decimal":
    case "listPattern":
    case "recordPattern":
    case "either":
      throw new Error("edition 1 has no such pattern");
    default:
      return pattern satisfies never;
  }
}

export function isOfKind(inference: Inference, pattern: Pattern, type: Type, kinds: number): boolean {
  if (mayBe(type, kinds)) return true;
  const isPlain = inference.edition === 2
    ? !inference.isRepeating && !mustBe(type, Kinds.Unit)
    : !mayBe(type, Kinds.Unit);
  if (isPlain) inference.warn("Unreachable", `this pattern never matches ${inference.quoted(type)}`, pattern);
  return false;
}

function bindItems(inference: Inference, pattern: Pattern, items: readonly Pattern[], type: Type): boolean {
  const members = membersOf(type);
  const candidates = members.filter((member) =>
    mayBe(member, LISTS) && (lengthOf(member) ?? items.length) === items.length
  );
  const matches = items.map((item, index) => bindPattern(inference, item, itemAt(candidates, index)));
  return isOfKind(inference, pattern, type, LISTS) && (candidates.length > 0 || members.length === 0) &&
    !matches.includes(false);
}

export function bindConstructor(
  inference: Inference,
  pattern: ConstructorPattern,
  type: Type,
  bindPayload: (pattern: Pattern, type: Type) => boolean,
): boolean {
  const meaning = inference.meaningOf(pattern);
  if (meaning?.kind !== "constructor") return true;
  const sum = inference.annotations.sumOf(meaning);
  const { tag } = meaning.variant;
  inference.supposeLike(type, declared(sum, sum.params.map(() => ANY)), Kinds.Tagged);
  const members = membersOf(type);
  const payloads = members.flatMap((member) => {
    const payload = matchedPayload(inference, member, sum, tag, pattern);
    // A value that is only known to match has the payload that the constructor declares.
    const isDeclared = inference.trusting && payload === ANY;
    return isDeclared ? payloadOf(sum, tag) : payload ?? [];
  });
  checkPayloadPattern(inference, pattern, sum.variants![tag].payload);
  const inner = pattern.payload === undefined || bindPayload(pattern.payload, joinAll(payloads));
  return isOfKind(inference, pattern, type, Kinds.Tagged) && (payloads.length > 0 || members.length === 0) && inner;
}

/** Only the tag decides a match, so a constructor of another type in the same position matches too. */
function matchedPayload(
  inference: Inference,
  shape: Type,
  sum: Declared,
  tag: number,
  pattern: ConstructorPattern,
): Type | undefined {
  if (isDynamic(shape)) return ANY;
  if (shape.kind !== "tagged" && shape.kind !== "declared") return undefined;
  const actual = shape.kind === "tagged" ? shape.sum : shape.declaration;
  if (!sameConstructors(actual, sum)) {
    const message = `${nameOf(pattern.name)} is a constructor of ${nameOf(sum.name)}, but the value is ${
      quoted(shape)
    }`;
    inference.warn("TypeError", message, pattern);
  }
  if (shape.kind === "tagged") return shape.cases ? shape.cases.get(tag) : ANY;
  return actual.variants![tag] && payloadOf(actual, tag, shape.args);
}

function checkPayloadPattern(inference: Inference, pattern: ConstructorPattern, payload: Type | undefined): void {
  const written = pattern.payload;
  if (written === undefined || written.kind === "wildcard" || written.kind === "unit") return;
  const name = nameOf(pattern.name);
  if (payload === undefined) return inference.warn("Annotation", `${name} has no payload to match`, pattern);
  const shape = shapeOf(payload);
  if (written.kind !== "tuple" || shape.kind !== "tuple" || shape.items.length === written.items.length) return;
  const message = `${name} holds ${counted(shape.items.length, "value")}, but this pattern has ${written.items.length}`;
  inference.warn("Annotation", message, pattern);
}
