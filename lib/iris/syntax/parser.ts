// A recursive-descent parser for IRIS. It stops at the first fault, with a positioned SyntaxError.
import { clip } from "../../sandbox/errors.ts";
import type { SourceFile } from "../../sandbox/source.ts";
import { atOnce, type Stages } from "../../sandbox/stages.ts";
import { Cursor, MAX_NESTING, TOO_DEEP } from "./cursor.ts";
import { atCapabilities, parseCapabilities, parseItem } from "./items.ts";
import { tokenizing } from "./lexer.ts";
import type { CapabilityDeclaration, Edition, Expression, Item, Module, Type } from "./tree.ts";
import { forEachChild, type Node } from "./walk.ts";
import * as expressions from "./expressions.ts";
import * as types from "./types.ts";

export { MAX_NESTING };

const TOKENS_PER_STAGE = 1024;
const SKIPPED = /[ \t\r\n]+|--[^\n]*/y;
const HEADER = /edition[ \t]+(\w+(?:\.\w*)?)/y;

/** The edition that a source names. The lexer has to know it before it reads anything. */
export function editionOf(source: SourceFile): Edition | undefined {
  let start = 0;
  for (SKIPPED.lastIndex = 0; SKIPPED.test(source.text);) start = SKIPPED.lastIndex;
  HEADER.lastIndex = start;
  const named = HEADER.exec(source.text)?.[1];
  if (named === undefined) return undefined;
  if (named === "1" || named === "2") return named === "1" ? 1 : 2;
  throw source.error(
    "SyntaxError",
    `there is no edition ${clip(named, 20)}; write \`edition 2\`, or \`edition 1\``,
    start,
  );
}

/** `usual` is the edition of a source that names none. */
export function parseModule(source: SourceFile, usual: Edition = 1): Module {
  return atOnce(parsingModule(source, usual));
}

export function* parsingModule(source: SourceFile, usual: Edition = 1): Stages<Module> {
  const named = editionOf(source);
  const cursor = new Cursor(source, named ?? usual, yield* tokenizing(source, named ?? usual));
  const header = named && { start: cursor.take().start, end: cursor.take().end };
  const capabilities: CapabilityDeclaration[] = [];
  while (atCapabilities(cursor)) capabilities.push(parseCapabilities(cursor));
  const items: Item[] = [];
  for (let stageStart = 0; !cursor.at("end");) {
    items.push(parseBounded(cursor, parseItem, 0));
    if (cursor.index - stageStart < TOKENS_PER_STAGE) continue;
    stageStart = cursor.index;
    yield;
  }
  const { edition, qualifiers, comments } = cursor;
  return { source, edition, header, qualifiers, capabilities, items, comments };
}

export function parseExpression(source: SourceFile, edition: Edition = 1): Expression {
  return parseWhole(new Cursor(source, edition), expressions.parseExpression);
}

export function parseType(source: SourceFile, edition: Edition = 1): Type {
  return parseWhole(new Cursor(source, edition), types.parseType);
}

function parseWhole<Result extends Node>(cursor: Cursor, parse: (cursor: Cursor) => Result): Result {
  const result = parseBounded(cursor, parse, 1);
  if (!cursor.at("end")) throw cursor.unexpected("the end of the input");
  return result;
}

/** The cursor bounds the parser's own recursion, but `t.0.0.0…` and `(a * b + c) * d + e` deepen the tree in a loop. */
export function parseBounded<Result extends Node>(
  cursor: Cursor,
  parse: (cursor: Cursor) => Result,
  depth: number,
): Result {
  const firstToken = cursor.index;
  const result = parse(cursor);
  const visit = (node: Node): void => {
    if (++depth > MAX_NESTING) throw cursor.error(TOO_DEEP, node.start);
    forEachChild(node, visit);
    depth--;
  };
  // Each level takes at least one token.
  if (cursor.index - firstToken >= MAX_NESTING) forEachChild(result, visit);
  return result;
}
