// A recursive-descent parser for IRIS. It stops at the first fault, with a positioned SyntaxError.
import type { SourceFile } from "../../sandbox/source.ts";
import { Cursor, MAX_NESTING, TOO_DEEP } from "./cursor.ts";
import * as expressions from "./expressions.ts";
import { atCapabilities, parseCapabilities, parseItem } from "./items.ts";
import type { CapabilityDeclaration, Expression, Item, Module, Type } from "./tree.ts";
import * as types from "./types.ts";
import { forEachChild, type Node } from "./walk.ts";

export { MAX_NESTING };

export function parseModule(source: SourceFile): Module {
  const cursor = new Cursor(source);
  const capabilities: CapabilityDeclaration[] = [];
  while (atCapabilities(cursor)) capabilities.push(parseCapabilities(cursor));
  const items: Item[] = [];
  while (!cursor.at("end")) items.push(parseBounded(cursor, parseItem, 0));
  return { source, capabilities, items, comments: cursor.comments };
}

export function parseExpression(source: SourceFile): Expression {
  return parseWhole(source, expressions.parseExpression);
}

export function parseType(source: SourceFile): Type {
  return parseWhole(source, types.parseType);
}

function parseWhole<Result extends Node>(source: SourceFile, parse: (cursor: Cursor) => Result): Result {
  const cursor = new Cursor(source);
  const result = parseBounded(cursor, parse, 1);
  if (!cursor.at("end")) throw cursor.unexpected("the end of the input");
  return result;
}

/** The cursor bounds the parser's own recursion, but `t.0.0.0…` and `(a * b + c) * d + e` deepen the tree in a loop. */
function parseBounded<Result extends Node>(cursor: Cursor, parse: (cursor: Cursor) => Result, depth: number): Result {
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
