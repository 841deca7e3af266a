// Counts how often each part of the files under test runs.
import { realpathSync } from "node:fs";
import { relative } from "node:path";
import { getOrCreate } from "../../../sandbox/get-or-create.ts";
import type { SourceFile } from "../../../sandbox/source.ts";
import { internal } from "../../graph/structure.ts";
import { reflectingDefinitions } from "../../lower/instrument.ts";
import { isLogical } from "../../lower/operators.ts";
import { mergeLambdas, partsOf } from "../../syntax/functions.ts";
import type { Definition, Expression, Item, Module, Name } from "../../syntax/tree.ts";
import { forEachNode } from "../../syntax/walk.ts";
import type { Instrumenter } from "../workspace.ts";
import { isMock, isTest } from "./discovery.ts";

export interface FileCoverage {
  /** From the current folder. */
  readonly path: string;
  readonly lines: readonly { readonly line: number; readonly hits: number }[];
  readonly functions: readonly { readonly line: number; readonly hits: number; readonly name: string }[];
  readonly branches: readonly Branch[];
}

interface Branch {
  readonly line: number;
  readonly hits: number;
  /** Numbers the `if` or `match` that it belongs to. */
  readonly choice: number;
  /** The line of that `if` or `match`. */
  readonly decidedAt: number;
}

/** An expression that is counted. */
interface Point {
  readonly start: number;
  /** The function whose body it is. */
  readonly bodyOf?: Name;
  /** The offset of the `if` or `match` of which it is a branch. */
  readonly branchOf?: number;
  hits: number;
}

type Role = Pick<Point, "bodyOf" | "branchOf">;

/** It is put in place of each use, and so never runs. */
const isLiteral = ({ params, body }: Definition): boolean =>
  params.length === 0 && ["int", "float", "decimal", "string", "bool", "unit"].includes(body.kind);

function measuredPartOf(item: Item): Item[] {
  if (item.kind !== "let") return item.kind === "instance" ? [item] : [];
  return [{
    ...item,
    definitions: item.definitions.filter((each) => !isTest(each) && !isMock(each) && !isLiteral(each)),
  }];
}

/** Where a line of code usually starts, and wherever control may not arrive. A guard would speak for its arm's line. */
function rolesIn({ items }: Module): Map<Expression, Role> {
  const roles = new Map<Expression, Role>();
  const add = (expression: Expression, role: Role = {}): void =>
    void roles.set(expression, { ...roles.get(expression), ...role });
  forEachNode(items.flatMap(measuredPartOf), (node) => {
    if ("definitions" in node) {
      for (const definition of node.definitions) {
        const { params, body } = partsOf(definition);
        // A lambda itself gets no probe, so a function that gives one counts when that is called.
        add(mergeLambdas([], body).body, params.length > 0 ? { bodyOf: definition.name } : {});
      }
    } else if (node.kind === "let" || node.kind === "lambda" || node.kind === "try") {
      add(node.body);
    } else if (node.kind === "destructure") {
      add(node.value);
    } else if (node.kind === "if") {
      add(node);
      for (const { condition } of node.branches) add(condition);
      for (const { body } of [...node.branches, { body: node.otherwise }]) add(body, { branchOf: node.start });
    } else if (node.kind === "match") {
      add(node);
      for (const { body } of node.arms) add(body, { branchOf: node.start });
    } else if (node.kind === "chain") {
      for (const { operator, operand } of node.rest) {
        if (isLogical(operator) || operator === "??" || operator === "|>") add(operand);
      }
    }
  });
  return roles;
}

function summed(path: string, source: SourceFile, points: readonly Point[]): FileCoverage {
  const lineOf = (offset: number): number => source.position(offset).line;
  const lines = new Map<number, number>();
  const choices = new Map<number, number>();
  for (const { start, bodyOf, hits } of points) {
    for (const line of [bodyOf?.start ?? start, start].map(lineOf)) {
      lines.set(line, Math.max(lines.get(line) ?? 0, hits));
    }
  }
  return {
    path,
    lines: [...lines].map(([line, hits]) => ({ line, hits })).sort((a, b) => a.line - b.line),
    functions: points.flatMap(({ bodyOf, hits }) =>
      bodyOf ? { line: lineOf(bodyOf.start), hits, name: bodyOf.text } : []
    ),
    branches: points.flatMap(({ start, branchOf, hits }) =>
      branchOf === undefined ? [] : {
        line: lineOf(start),
        hits,
        choice: getOrCreate(choices, branchOf, () => choices.size),
        decidedAt: lineOf(branchOf),
      }
    ),
  };
}

/** Adds up over every runtime that is given its instrumenter. */
export class Coverage {
  /** By real path, and then by span. */
  readonly #files = new Map<string, { readonly source: SourceFile; readonly points: Map<string, Point> }>();

  /** Only what was read from a file counts, which leaves out the built-in library. */
  readonly instrumenter: Instrumenter = (syntax, { realPath }) => {
    if (realPath === undefined) return undefined;
    const { points } = getOrCreate(this.#files, realPath, () => ({ source: syntax.source, points: new Map() }));
    const roles = rolesIn(syntax);
    const reflecting = reflectingDefinitions(syntax);
    return {
      probe({ graph, name }, expression) {
        const role = roles.get(expression);
        if (role === undefined || reflecting.has(name)) return undefined;
        const { start, end } = expression;
        const point = getOrCreate(points, `${start}-${end}`, () => ({ ...role, start, hits: 0 }));
        const run = (): null => {
          point.hits++;
          return null;
        };
        return graph.primitive({ ...internal("count_hit", 0, { run }), isProbe: true }, [], start);
      },
    };
  };

  /** Those with anything to count, by path. */
  files(): FileCoverage[] {
    const folder = realpathSync(".");
    return [...this.#files]
      .filter(([, { points }]) => points.size > 0)
      .map(([path, { source, points }]) =>
        summed(relative(folder, path), source, [...points.values()].sort((a, b) => a.start - b.start))
      )
      .sort((a, b) => a.path < b.path ? -1 : 1);
  }
}

export const countHit = (parts: readonly { readonly hits: number }[]): number =>
  parts.filter(({ hits }) => hits > 0).length;
