// Missing and unreachable match arms, by the usual search for a value that one pattern matches and those above do not.
import { clip } from "../../../sandbox/errors.ts";
import type { ExpressionOf, Pattern } from "../../syntax/tree.ts";
import type { Inference } from "./inference.ts";
import { type Declared, isBasic, shapeOf, type Type } from "./types.ts";

/** A pattern reduced to what it tests. `undefined` matches anything. */
type Test = undefined | {
  /** The same for two tests of the same constructor, length or literal. */
  readonly key: string;
  readonly parts: readonly Test[];
  readonly sum?: Declared;
  readonly isTuple?: boolean;
  readonly isBool?: boolean;
};
type Head = NonNullable<Test>;
type Row = readonly Test[];

/** The search can be exponential. It gets this many cells for each character of the patterns. */
const EFFORT_PER_CHARACTER = 400;
const DEEPEST = 200;

class TooHard extends Error {}

const wildcards = (count: number): Row => new Array<Test>(count).fill(undefined);
const truthHead = (value: boolean): Head => ({ key: String(Number(value)), parts: [], isBool: true });
const constructorHead = (sum: Declared, tag: number, payload?: Test): Head => ({
  key: `#${tag}`,
  parts: [payload],
  sum,
});

function testOf(inference: Inference, pattern: Pattern | undefined): Test {
  if (pattern === undefined) return undefined;
  switch (pattern.kind) {
    case "wildcard":
    case "variable":
      return undefined;
    case "unit":
      return { key: "(0)", parts: [], isTuple: true };
    case "tuple": {
      const parts = pattern.items.map((item) => testOf(inference, item));
      return { key: `(${parts.length})`, parts, isTuple: true };
    }
    case "constructor": {
      const meaning = inference.meaningOf(pattern);
      if (meaning?.kind !== "constructor") throw new TooHard();
      const sum = inference.annotations.sumOf(meaning);
      return constructorHead(sum, meaning.variant.tag, testOf(inference, pattern.payload));
    }
    case "bool":
      return truthHead(pattern.value);
    case "int":
    case "float":
    case "string":
      return { key: pattern.kind === "string" ? `"${pattern.value}` : String(pattern.value), parts: [] };
    case "decimal":
    case "listPattern":
    case "recordPattern":
    case "either":
      throw new TooHard();
    default:
      return pattern satisfies never;
  }
}

/** Every way that a value of the column can begin, if the tests in it tell. */
function alternativesOf(heads: ReadonlyMap<string, Head>): readonly Head[] | undefined {
  const all = [...heads.values()];
  const sum = all.find((head) => head.sum)?.sum;
  if (sum) return sum.variants!.map((_, tag) => constructorHead(sum, tag));
  if (all.some(({ isBool }) => isBool)) return [truthHead(true), truthHead(false)];
  return all.length === 1 && all[0].isTuple && all[0].parts.length > 0 ? all : undefined;
}

class Search {
  constructor(private effort: number) {}

  /** Values that `row` matches and none of `rows` does, as a row of tests. */
  uncovered(rows: readonly Row[], row: Row, depth = 0): Row | undefined {
    this.effort -= (rows.length + 1) * (row.length + 1);
    if (this.effort < 0 || depth > DEEPEST) throw new TooHard();
    if (rows.length === 0) return row;
    if (row.length === 0) return undefined;
    if (row[0]) return this.#under(row[0], rows, row, depth);

    const heads = new Map<string, Head>();
    for (const [head] of rows) if (head) heads.set(head.key, head);
    const alternatives = alternativesOf(heads);
    this.effort -= alternatives?.length ?? 0;
    const absent = alternatives?.find(({ key }) => !heads.has(key));
    if (alternatives === undefined || absent) {
      const others = rows.filter(([head]) => !head).map((other) => other.slice(1));
      const rest = this.uncovered(others, row.slice(1), depth + 1);
      return rest && [absent, ...rest];
    }
    for (const head of alternatives) {
      const found = this.#under(head, rows, row, depth);
      if (found) return found;
    }
    return undefined;
  }

  #under(head: Head, rows: readonly Row[], row: Row, depth: number): Row | undefined {
    const { length } = head.parts;
    this.effort -= rows.length;
    const opened = (each: Row): Row => [...each[0]?.parts ?? wildcards(length), ...each.slice(1)];
    const relevant = rows.filter(([first]) => !first || first.key === head.key).map(opened);
    const found = this.uncovered(relevant, opened(row), depth + 1);
    return found && [{ ...head, parts: found.slice(0, length) }, ...found.slice(length)];
  }
}

function showTest(test: Test): string {
  if (test === undefined) return "_";
  if (test.isBool) return String(test.key === "1");
  const parts = test.parts.map(showTest).join(", ");
  if (test.sum === undefined) return `(${parts})`;
  const { name, payload } = test.sum.variants![Number(test.key.slice(1))];
  if (payload === undefined) return name;
  return test.parts[0]?.isTuple ? `${name}${parts}` : `${name}(${parts})`;
}

export function checkCoverage(inference: Inference, match: ExpressionOf<"match">, subject: Type): void {
  const characters = match.arms.reduce((sum, { pattern }) => sum + pattern.end - pattern.start + 1, 0);
  const search = new Search(EFFORT_PER_CHARACTER * characters);
  const shape = shapeOf(subject);
  const isTruth = isBasic(shape, "Flag") || isBasic(shape, "Bool");
  const rows: Row[] = [];
  try {
    for (const { pattern, guard } of match.arms) {
      const test = testOf(inference, pattern);
      const row = [isTruth && test?.key === "1" ? truthHead(true) : test];
      if (!search.uncovered(rows, row) && !isCatchAllAfterOpenType(rows, row, shape)) {
        inference.warn("Unreachable", "this arm is never used: those above it match all that it does", pattern);
      }
      if (guard === undefined) rows.push(row);
    }
    const missing = search.uncovered(rows, [undefined]);
    if (missing === undefined || (isBasic(shape, "Unit") && rows.length > 0)) return;
    const what = missing[0] ? `\`${clip(showTest(missing[0]))}\`; add one` : "every value; add one for `_`";
    inference.warn("MatchError", `this match has no arm for ${what}`, { start: match.start, end: match.subject.end });
  } catch (error) {
    if (!(error instanceof TooHard)) throw error;
  }
}

/** After `(a, b)` or all constructors, `_` still catches values of another shape, unless the type rules those out. */
function isCatchAllAfterOpenType(rows: readonly Row[], [test]: Row, shape: Type): boolean {
  const isClosed = shape.kind === "declared" || shape.kind === "tagged" || isBasic(shape, "Bool") ||
    isBasic(shape, "Flag");
  return test === undefined && rows.every(([head]) => head !== undefined) && (!isClosed || rows.some(hasTuple));
}

const hasTuple = (row: Row): boolean =>
  row.some((test) => test !== undefined && (test.isTuple || hasTuple(test.parts)));
