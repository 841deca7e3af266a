import { fitted } from "../values/fitted.ts";
import { startsDeclaration } from "./boundaries.ts";
import { parseList, parseRecord, parseTemplate } from "./collections.ts";
import { type Cursor, isCapitalized } from "./cursor.ts";
import { atLiteral, atNegativeNumber, parseCount, parseLiteral } from "./literals.ts";
import { parseArmPattern, parseBinder, parseParameters, refuseRepeatedVariables } from "./patterns.ts";
import { isWord, type TokenKind } from "./token.ts";
import type { Arm, BinaryOperator, Definition, Expression, FieldValue, LetItem, LocalBinding } from "./tree.ts";
import { parseCostAnnotation, parseType } from "./types.ts";
import { hasOptionalLink } from "./walk.ts";

export const COMPARISON = 4;
const DEFAULTING = 5;

/** Higher binds tighter; 0 for what is not a binary operator. */
export function precedenceOf(kind: TokenKind): number {
  switch (kind) {
    case "|>":
      return 1;
    case "||":
      return 2;
    case "&&":
      return 3;
    case "==":
    case "!=":
    case "<":
    case ">":
    case "<=":
    case ">=":
      return COMPARISON;
    case "??":
      return DEFAULTING;
    case "+":
    case "-":
    case "++":
      return 6;
    case "*":
    case "/":
    case "//":
    case "%":
      return 7;
    default:
      return 0;
  }
}

export function parseExpression(cursor: Cursor): Expression {
  cursor.descend();
  const expression = parseChain(cursor, 1);
  cursor.ascend();
  return expression;
}

function parseChain(cursor: Cursor, loosest: number): Expression {
  const { start } = cursor.token;
  let first = parseOperand(cursor);
  for (let level = precedenceOf(cursor.token.kind); level >= loosest; level = precedenceOf(cursor.token.kind)) {
    const rest = [];
    do {
      if (level === COMPARISON && rest.length > 0) {
        const between = cursor.source.text.slice(start, cursor.token.start);
        const remedy = /\s(and|or)\s/.test(between)
          ? "for `and` and `or`, write `&&` and `||`"
          : "write `a < b && b < c`, or add parentheses";
        throw cursor.error(`comparisons do not chain; ${remedy}`);
      }
      const { kind, start: at } = cursor.take();
      const operand = kind === "|>" && cursor.edition === 2 ? parseStage(cursor) : parseChain(cursor, level + 1);
      rest.push({ operator: kind as BinaryOperator, at, operand });
    } while (precedenceOf(cursor.token.kind) === level);
    first = { kind: "chain", first, rest: fitted(rest), start, end: cursor.end };
  }
  return first;
}

/** An operator would take the stage's function for its operand: `xs |> List.first ?? 0` would never give 0. */
function parseStage(cursor: Cursor): Expression {
  const stage = parseOperand(cursor);
  const { kind } = cursor.token;
  if (precedenceOf(kind) <= precedenceOf("|>")) return stage;
  const inArgument = stage.kind === "apply" ? `, or \`x |> f (a ${kind} b)\` if it is part of an argument` : "";
  throw cursor.error(
    `\`${kind}\` binds tighter than \`|>\`, so add parentheses: write \`(x |> f) ${kind} y\`${inArgument}`,
  );
}

/** `let`, `if`, `match` and lambdas reach as far right as they can, so no operator follows one. */
function parseOperand(cursor: Cursor): Expression {
  const { kind, start } = cursor.token;
  switch (kind) {
    case "let":
      return parseLet(cursor);
    case "if":
      return parseIf(cursor);
    case "match":
      return parseMatch(cursor);
    case "\\":
      return parseLambda(cursor);
    case "try": {
      // It stops short of comparisons and `|>`, which take its Result.
      cursor.take();
      cursor.descend();
      const body = parseChain(cursor, DEFAULTING);
      cursor.ascend();
      return { kind: "try", body, start, end: cursor.end };
    }
    case "-":
    case "!": {
      if (atNegativeNumber(cursor)) return parseApplication(cursor);
      cursor.take();
      cursor.descend();
      const operand = parseOperand(cursor);
      cursor.ascend();
      return { kind: "unary", operator: kind, operand, start, end: cursor.end };
    }
    default:
      return parseApplication(cursor);
  }
}

function parseApplication(cursor: Cursor): Expression {
  const { start } = cursor.token;
  const callee = parsePostfix(cursor);
  if (!atArgument(cursor) || (cursor.at("-") && !mayNameFunction(callee))) return callee;
  const args: Expression[] = [];
  do args.push(cursor.edition === 2 ? parseArgument(cursor, args.at(-1)) : parsePostfix(cursor)); while (
    atArgument(cursor)
  );
  return { kind: "apply", callee, args: fitted(args), start, end: cursor.end };
}

/** `g f(x)` and `f(x).y` would not mean what they do in other languages, so they are refused. */
function parseArgument(cursor: Cursor, previous: Expression | undefined): Expression {
  if (!cursor.at("(") || !cursor.isTouching) return parsePostfix(cursor);
  const { start } = cursor.token;
  if (previous?.end === start && (previous.kind === "name" || previous.kind === "access")) {
    throw cursor.error("a call that is an argument goes in parentheses: write `g (f x)` for `g f(x)`", previous.start);
  }
  const argument = parseAtom(cursor);
  if (atLink(cursor)) throw cursor.error("to read a part of a call's result, write `(f x).name` or `(f x)[i]`", start);
  return argument;
}

/** `f -1` is a call, but `3 -1` and `(list_len xs) -1` are subtractions. */
function mayNameFunction(callee: Expression): boolean {
  if (callee.kind === "access") return typeof callee.key === "string";
  return callee.kind === "name" || callee.kind === "section" || callee.kind === "lambda";
}

function atArgument(cursor: Cursor): boolean {
  if (cursor.at("name")) return !startsDeclaration(cursor);
  if (cursor.at("-")) return cursor.token.start > cursor.end && atNegativeNumber(cursor);
  if (cursor.at("[")) return cursor.edition === 2;
  return cursor.at("(") || cursor.at("{") || atLiteral(cursor) || cursor.at("templateHead");
}

function atLink(cursor: Cursor): boolean {
  return cursor.at(".") || cursor.at("?.") || (cursor.edition === 2 && cursor.at("[") && cursor.isTouching);
}

function parsePostfix(cursor: Cursor): Expression {
  const { start } = cursor.token;
  let target = parseAtom(cursor);
  if (target.kind === "name" && cursor.at(".") && isCapitalized(target.name)) cursor.qualifiers.add(target.name);
  while (atLink(cursor)) {
    const startsChain = (target.start > start && hasOptionalLink(target)) || undefined;
    const isOptional = cursor.accept("?.") || undefined;
    const hasDot = !isOptional && cursor.accept(".");
    const at = cursor.token.start;
    if (!hasDot && cursor.at("[")) {
      const index = parseIndex(cursor);
      target = { kind: "index", target, index, at, isOptional, startsChain, start, end: cursor.end };
    } else {
      const key = parseKey(cursor);
      target = { kind: "access", target, key, at, isOptional, startsChain, start, end: cursor.end };
    }
  }
  return target;
}

function parseKey(cursor: Cursor): number | string {
  if (cursor.at("int")) return parseCount(cursor, "an index");
  if (cursor.edition === 2 && isWord(cursor.token)) return cursor.take().text;
  return cursor.name("a field or an index after `.`").text;
}

function parseIndex(cursor: Cursor): Expression {
  const opener = cursor.take();
  const asArgument = "to pass a list, put a space before its `[`";
  if (cursor.at("]") || cursor.at("...")) throw cursor.unexpected("an index", asArgument);
  const slicing = "for a part of a list, write `List.slice from to xs`";
  if (cursor.at(":")) throw cursor.unexpected("an index", slicing);
  const index = parseExpression(cursor);
  cursor.close("]", opener, cursor.at(",") ? asArgument : cursor.at(":") || cursor.at("int") ? slicing : undefined);
  return index;
}

function parseAtom(cursor: Cursor): Expression {
  const { kind, text, start, end } = cursor.token;
  if (kind === "name") {
    cursor.take();
    return { kind: "name", name: text, start, end };
  }
  if (kind === "(") return parseParenthesized(cursor);
  if (kind === "{") return cursor.edition === 1 ? parseStruct(cursor) : parseRecord(cursor);
  if (kind === "[" && cursor.edition === 2) return parseList(cursor);
  if (kind === "templateHead") return parseTemplate(cursor);
  return parseLiteral(cursor) ?? { kind: "name", name: "", ...cursor.missing("an expression") };
}

function parseParenthesized(cursor: Cursor): Expression {
  const opener = cursor.take();
  const { start } = opener;
  if (precedenceOf(cursor.token.kind) > 0 && cursor.peek().kind === ")") {
    const operator = cursor.take().kind as BinaryOperator;
    return { kind: "section", operator, start, end: cursor.take().end };
  }
  const items = cursor.list(opener, ")", parseExpression);
  if (items.length === 0) return { kind: "unit", start, end: cursor.end };
  return cursor.closedGroup(items.length) ? items[0] : { kind: "tuple", items, start, end: cursor.end };
}

function parseStruct(cursor: Cursor): Expression {
  const opener = cursor.take();
  if (cursor.at("}")) throw cursor.error("a struct needs a field; an empty map is `state_empty`", opener.start);
  const fields = cursor.list(opener, "}", parseFieldValue);
  cursor.refuseDuplicates(fields.map((field) => field.name), "field");
  return { kind: "struct", fields, start: opener.start, end: cursor.end };
}

export function parseFieldValue(cursor: Cursor): FieldValue {
  const name = cursor.name("a field name");
  cursor.expect("=", "`=` and a value, as in `{ x = 1 }`");
  return { name, value: parseExpression(cursor) };
}

function parseLambda(cursor: Cursor): Expression {
  const { start } = cursor.take();
  const params = parseParameters(cursor);
  if (params.length === 0) {
    params.push({ kind: "wildcard", ...cursor.missing("a parameter", "write `\\_ -> …` to ignore it") });
  }
  cursor.expect("->", "`->` after the parameters");
  return { kind: "lambda", params, body: parseExpression(cursor), start, end: cursor.end };
}

const IF_FORM = "an `if` always has a value, so write `if condition then a else b`, with `else null` for nothing";

function parseIf(cursor: Cursor): Expression {
  const { start } = cursor.token;
  const branches = [];
  do {
    const opener = cursor.take();
    const condition = parseExpression(cursor);
    cursor.close("then", opener, cursor.edition === 2 ? IF_FORM : undefined);
    branches.push({ condition, body: parseExpression(cursor) });
    cursor.close("else", opener, cursor.edition === 2 ? IF_FORM : undefined);
  } while (cursor.at("if"));
  return { kind: "if", branches: fitted(branches), otherwise: parseExpression(cursor), start, end: cursor.end };
}

function parseMatch(cursor: Cursor): Expression {
  const opener = cursor.take();
  const subject = parseExpression(cursor);
  cursor.close("with", opener);
  const arms = [parseArm(cursor)];
  while (cursor.at("|")) arms.push(parseArm(cursor));
  return { kind: "match", subject, arms: fitted(arms), start: opener.start, end: cursor.end };
}

function parseArm(cursor: Cursor): Arm {
  const { start } = cursor.token;
  cursor.accept("|");
  const pattern = parseArmPattern(cursor);
  const guard = cursor.acceptWord("when") ? parseExpression(cursor) : undefined;
  if (!cursor.accept("->")) {
    cursor.missing("`->` after the pattern", cursor.at("if") ? "a guard starts with `when`" : undefined);
  }
  return { pattern, guard, body: parseExpression(cursor), start, end: cursor.end };
}

function parseLet(cursor: Cursor): Expression {
  const { start } = cursor.token;
  const bindings: LocalBinding[] = [];
  do {
    const opener = cursor.token;
    bindings.push(atDestructure(cursor) ? parseDestructure(cursor) : parseLetItem(cursor));
    cursor.close("in", opener, cursor.edition === 2 ? "a local is written `let name = value in …`" : undefined);
  } while (cursor.at("let"));
  return { kind: "let", bindings: fitted(bindings), body: parseExpression(cursor), start, end: cursor.end };
}

function atDestructure(cursor: Cursor): boolean {
  const { kind, text } = cursor.peek();
  if (cursor.edition === 2 && (kind === "[" || kind === "{")) return true;
  return kind === "(" || (kind === "name" && text === "_" && cursor.peek(2).kind === "=");
}

function parseDestructure(cursor: Cursor): LocalBinding {
  const { start } = cursor.take();
  const pattern = parseBinder(cursor);
  refuseRepeatedVariables(cursor, [pattern]);
  cursor.expect("=");
  return { kind: "destructure", pattern, value: parseExpression(cursor), start, end: cursor.end };
}

export function parseLetItem(cursor: Cursor): LetItem {
  const { start } = cursor.take();
  const recursive = cursor.accept("rec");
  const definitions = [parseDefinition(cursor)];
  while (recursive && cursor.acceptWord("and")) definitions.push(parseDefinition(cursor));
  if (definitions.length > 1) cursor.refuseDuplicates(definitions.map((definition) => definition.name), "name");
  return { kind: "let", recursive, definitions, start, end: cursor.end };
}

function parseDefinition(cursor: Cursor): Definition {
  const { inInstance } = cursor;
  cursor.inInstance = false;
  const name = cursor.name("a name to define");
  const params = parseParameters(cursor);
  const type = cursor.accept(":") ? parseType(cursor) : undefined;
  const cost = cursor.at("[") ? parseCostAnnotation(cursor) : undefined;
  const requires: Expression[] = [];
  const ensures: Expression[] = [];
  while (cursor.at("requires") || cursor.at("ensures")) {
    const clauses = cursor.take().kind === "requires" ? requires : ensures;
    clauses.push(parseExpression(cursor));
  }
  cursor.expect("=", "`=` and the body of the definition");
  cursor.inInstance = inInstance;
  const body = parseExpression(cursor);
  return { name, params, type, cost, requires, ensures, body, start: name.start, end: cursor.end };
}
