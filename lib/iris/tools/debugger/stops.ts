// Which expressions of a module a program can stop at.
import type { SourceFile } from "../../../sandbox/source.ts";
import { partsOf } from "../../syntax/functions.ts";
import type { Definition, Expression, Module } from "../../syntax/tree.ts";
import { forEachChild, type Node } from "../../syntax/walk.ts";

/** A definition or a lambda, as it is written. */
export interface Owner {
  readonly name: string;
}

interface Surroundings {
  readonly owner: Owner;
  /** How many `try`s of its owner are around it. Each runs in a frame of its own. */
  readonly tries: number;
}

export interface Stop extends Surroundings {
  readonly at: number;
  readonly line: number;
  /** Set where a `try`'s frame goes on with the line of the `try`, which has been reached already. */
  readonly continuesLine: boolean;
}

/** Where they are only part of a larger expression, reaching them is not worth a step. */
const IDLE: ReadonlySet<Node["kind"]> = new Set([
  "name",
  "section",
  "int",
  "float",
  "decimal",
  "string",
  "bool",
  "unit",
]);

/** Stops are at bodies, bound values, conditions and branches, and at any work that starts a line. */
class StopFinder {
  readonly stops = new Map<Node, Stop>();
  #lastLine = 0;
  #tryLine = 0;

  constructor(private readonly source: SourceFile) {}

  definition(definition: Definition, outer?: Surroundings): void {
    const { params, body } = partsOf(definition);
    const within = outer && params.length === 0 ? outer : { owner: { name: definition.name.text }, tries: 0 };
    for (const part of [...definition.requires, ...definition.ensures, body]) this.visit(part, within, true);
  }

  visit(node: Node, within: Surroundings, isStatement: boolean): void {
    const statement = (part: Expression): void => this.visit(part, within, true);
    switch (node.kind) {
      case "let":
        if ("definitions" in node) return node.definitions.forEach((each) => this.definition(each, within));
        return forEachChild(node, (child) => this.visit(child, within, true));
      case "destructure":
        return statement(node.value);
      case "if":
        return forEachChild(node, (child) => this.visit(child, within, true));
      case "match":
        statement(node.subject);
        for (const { guard, body } of node.arms) (guard ? [guard, body] : [body]).forEach(statement);
        return;
      case "lambda":
        return this.visit(node.body, { owner: { name: "<lambda>" }, tries: 0 }, true);
      case "try":
        this.#add(node, within, true);
        this.#tryLine = this.#lastLine;
        return this.visit(node.body, { owner: within.owner, tries: within.tries + 1 }, true);
    }
    if (isStatement || !IDLE.has(node.kind)) this.#add(node, within, isStatement);
    if (node.kind !== "chain" || node.rest[0].operator !== "|>") {
      return forEachChild(node, (child) => this.visit(child, within, false));
    }
    this.visit(node.first, within, false);
    for (const { operand } of node.rest) {
      // A stage is a call, even if it is only a name.
      this.#add(operand, within, false);
      this.visit(operand, within, false);
    }
  }

  #add(node: Node, within: Surroundings, isStatement: boolean): void {
    const { line } = this.source.position(node.start);
    if (!isStatement && line === this.#lastLine) return;
    this.stops.set(node, { ...within, at: node.start, line, continuesLine: line === this.#tryLine });
    this.#lastLine = line;
    this.#tryLine = 0;
  }
}

export function stopsOf({ source, items }: Module): ReadonlyMap<Node, Stop> {
  const finder = new StopFinder(source);
  for (const item of items) {
    if (item.kind === "let") item.definitions.forEach((definition) => finder.definition(definition));
    if (item.kind !== "instance") continue;
    for (const { name, value } of item.methods) finder.visit(value, { owner: { name: name.text }, tries: 0 }, true);
  }
  return finder.stops;
}
