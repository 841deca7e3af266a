// Missing and unreachable match arms, by the usual search for a value that one pattern matches and those above do not.
import { clip } from "../../../sandbox/errors.ts";
import { getOrCreate } from "../../../sandbox/get-or-create.ts";
import type { ConstructorPattern, ExpressionOf, Pattern } from "../../syntax/tree.ts";
import { forEachNode } from "../../syntax/walk.ts";
import { decimalText } from "../../values/decimal.ts";
import { isDoubtful } from "./edition2/doubts.ts";
import type { Inference } from "./inference.ts";
import { ANY, type Declared, hasItems, isBasic, lengthOf, nullOf, shapeOf, type Type, withoutNull } from "./types.ts";

/** A pattern reduced to what it tests. `undefined` matches anything. */
type Test = undefined | {
  /** The same for two tests of the same constructor, length or literal. */
  readonly key: string;
  readonly parts: readonly Test[];
  readonly sum?: Declared;
  readonly isTuple?: boolean;
  readonly isBool?: boolean;
  /** The rest are edition 2's. A list is empty, or an item and a list. */
  readonly form?: "empty" | "item" | "record" | "field" | "null";
  /** For a record, the names of its parts. */
  readonly names?: readonly string[];
  /** What the type of the tested value says. */
  readonly mayBeNull?: boolean;
  readonly isFilled?: boolean;
};
type Head = NonNullable<Test>;
type Row = readonly Test[];

/** The search can be exponential. It gets this many cells for each character of the patterns. */
const EFFORT_PER_CHARACTER = 400;
/** All but these come out of a reserve, so that a source full of hard matches is still quick to check. */
const OWN_EFFORT_PER_CHARACTER = 10;
const DEEPEST = 200;
const MOST_PARTS = 64;

class TooHard extends Error {}

const wildcards = (count: number): Row => new Array<Test>(count).fill(undefined);
const truthHead = (value: boolean): Head => ({ key: String(Number(value)), parts: [], isBool: true });
const NULL: Head = { key: "null", parts: [], form: "null" };
const EMPTY: Head = { key: "[]", parts: [], form: "empty" };
const itemHead = (first?: Test, rest?: Test): Head => ({ key: "[_]", parts: [first, rest], form: "item" });
const tupleHead = (parts: Row): Head => ({ key: `(${parts.length})`, parts, isTuple: true });
const constructorHead = (sum: Declared, tag: number, payload?: Test): Head => ({
  key: `#${tag}`,
  parts: [payload],
  sum,
});

function headOfConstructor(inference: Inference, pattern: ConstructorPattern, payload: Test): Head {
  const meaning = inference.meaningOf(pattern);
  if (meaning?.kind !== "constructor") throw new TooHard();
  return constructorHead(inference.annotations.sumOf(meaning), meaning.variant.tag, payload);
}

function testOf(inference: Inference, pattern: Pattern | undefined): Test {
  if (pattern === undefined) return undefined;
  switch (pattern.kind) {
    case "wildcard":
    case "variable":
      return undefined;
    case "unit":
      return { key: "(0)", parts: [], isTuple: true };
    case "tuple":
      return tupleHead(pattern.items.map((item) => testOf(inference, item)));
    case "constructor":
      return headOfConstructor(inference, pattern, testOf(inference, pattern.payload));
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

/** Reduces the patterns of one match of edition 2. With `|` in it, a pattern is several tests. */
class StrictTests {
  /** Every field that the match names, so that all its records have the same parts. */
  readonly #names: readonly string[];

  constructor(
    private readonly inference: Inference,
    private readonly subjects: ReadonlyMap<Pattern, Type>,
    patterns: readonly Pattern[],
  ) {
    const names = new Set<string>();
    forEachNode(
      patterns,
      (node) => node.kind === "recordPattern" && node.fields.forEach(({ name }) => names.add(name.text)),
    );
    if (names.size > MOST_PARTS) throw new TooHard();
    this.#names = [...names];
  }

  of(pattern: Pattern | undefined): Test[] {
    if (pattern === undefined || pattern.kind === "wildcard" || pattern.kind === "variable") return [undefined];
    if (pattern.kind === "either") return pattern.alternatives.flatMap((alternative) => this.of(alternative));
    const type = this.subjects.get(pattern) ?? ANY;
    const nothing = nullOf(type);
    const mayBeNull = nothing !== undefined && !isDoubtful(this.inference, nothing);
    return this.#heads(pattern, shapeOf(withoutNull(type))).map((head) => ({ ...head, mayBeNull }));
  }

  #heads(pattern: Pattern, shape: Type): Head[] {
    switch (pattern.kind) {
      case "unit":
        return [NULL];
      case "tuple":
        return this.#rows(pattern.items).map(tupleHead);
      case "listPattern":
        return this.#lists(pattern, shape);
      case "recordPattern": {
        const names = this.#names;
        const written = new Map(pattern.fields.map((field) => [field.name.text, field.pattern]));
        const asField = (test: Test, index: number): Test =>
          written.has(names[index]) ? { key: "field", parts: [test], form: "field" } : undefined;
        const rows = this.#rows(names.map((name) => written.get(name)));
        return rows.map((row) => ({ key: "{}", parts: row.map(asField), form: "record", names }));
      }
      case "constructor":
        return this.of(pattern.payload).map((payload) => headOfConstructor(this.inference, pattern, payload));
      case "decimal":
        return [{ key: `=${decimalText(pattern.value)}`, parts: [] }];
      default: {
        const head = testOf(this.inference, pattern)!;
        return [head.isBool ? head : { ...head, key: `=${head.key}` }];
      }
    }
  }

  #lists({ items, rest }: Extract<Pattern, { kind: "listPattern" }>, shape: Type): Head[] {
    const length = lengthOf(shape) ?? -1;
    if (Math.max(length, items.length) > MOST_PARTS) throw new TooHard();
    if (length > 0 && (rest ? items.length <= length : items.length === length)) {
      return this.#rows(items).map((row) => tupleHead([...row, ...wildcards(length - row.length)]));
    }
    const ends = rest ? this.of(rest) : [EMPTY];
    const lists = this.#rows(items).flatMap((row) =>
      ends.map((end) => row.reduceRight((tail, item) => itemHead(item, tail), end))
    );
    // `[...rest]` is any list.
    return lists.flatMap((head) => head ?? [EMPTY, itemHead()]).map((head) => ({ ...head, isFilled: hasItems(shape) }));
  }

  /** Each way to choose one test for each pattern. */
  #rows(patterns: readonly (Pattern | undefined)[]): Row[] {
    if (patterns.length > MOST_PARTS) throw new TooHard();
    let rows: Row[] = [[]];
    for (const pattern of patterns) {
      const tests = this.of(pattern);
      if (rows.length * tests.length > MOST_PARTS) throw new TooHard();
      rows = rows.flatMap((row) => tests.map((test) => [...row, test]));
    }
    return rows;
  }
}

/** Every way that a value of the column can begin, if the tests in it tell. */
function alternativesOf(heads: readonly Head[], isOpen: boolean): readonly Head[] | undefined {
  const sum = heads.find((head) => head.sum)?.sum;
  // One more than are tested is enough to find one that is not.
  if (sum) return sum.variants!.slice(0, heads.length + 1).map((_, tag) => constructorHead(sum, tag));
  if (isOpen) return undefined;
  if (heads.some(({ isBool }) => isBool)) return [truthHead(true), truthHead(false)];
  const list = heads.find(({ form }) => form === "empty" || form === "item");
  if (list) return list.isFilled ? [itemHead()] : [EMPTY, itemHead()];
  const record = heads.find(({ form }) => form === "record" || form === "field");
  if (record) return [record];
  return heads.length === 1 && heads[0].isTuple && heads[0].parts.length > 0 ? heads : undefined;
}

class Search {
  /** An open search allows for values of any other kind, and for absent fields. */
  constructor(public effort: number, private readonly isOpen = false) {}

  /** Values that `row` matches and none of `rows` does, as a row of tests. */
  uncovered(rows: readonly Row[], row: Row, depth = 0): Row | undefined {
    this.effort -= (rows.length + 1) * (row.length + 1);
    if (this.effort < 0 || depth > DEEPEST) throw new TooHard();
    if (rows.length === 0) return row;
    if (row.length === 0) return undefined;
    if (row[0]) return this.#under(row[0], rows, row, depth);

    const heads = new Map<string, Head>();
    for (const [head] of rows) if (head) heads.set(head.key, head);
    const tested = [...heads.values()];
    const present = alternativesOf(tested.filter(({ form }) => form !== "null"), this.isOpen);
    const hasNull = tested.some(({ mayBeNull, form }) => mayBeNull || (form === "null" && this.isOpen));
    const alternatives = present && hasNull ? [...present, NULL] : present;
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
  if (test.form) return showForm(test);
  const parts = test.parts.map(showTest).join(", ");
  if (test.sum === undefined) return `(${parts})`;
  const { name, payload } = test.sum.variants![Number(test.key.slice(1))];
  if (payload === undefined) return name;
  return test.parts[0]?.isTuple ? `${name}${parts}` : `${name}(${parts})`;
}

function showForm(head: Head): string {
  const { form, key, parts, names } = head;
  if (form === "field") return showTest(parts[0]);
  if (form === "record") {
    const fields = parts.flatMap((part, index) => part?.parts[0] ? `${names![index]} = ${showTest(part)}` : []);
    return fields.length > 0 ? `{ ${fields.join(", ")} }` : "{}";
  }
  if (form !== "item") return key;
  const items: string[] = [];
  let rest: Test = head;
  for (; rest?.form === "item"; rest = rest.parts[1]) items.push(showTest(rest.parts[0]));
  return `[${[...items, ...rest ? [] : ["..._"]].join(", ")}]`;
}

/** `subjects` is for edition 2: the type of the value that each pattern is tried on. */
export function checkCoverage(
  inference: Inference,
  match: ExpressionOf<"match">,
  subject: Type,
  subjects?: ReadonlyMap<Pattern, Type>,
): void {
  const characters = match.arms.reduce((sum, { pattern }) => sum + pattern.end - pattern.start + 1, 0);
  const ownEffort = OWN_EFFORT_PER_CHARACTER * characters;
  const effort = Math.min(EFFORT_PER_CHARACTER * characters, ownEffort + inference.spareEffort);
  const search = new Search(effort);
  const usefulness = new Search(effort, subjects !== undefined);
  const shape = shapeOf(subject);
  const isTruth = !subjects && (isBasic(shape, "Flag") || isBasic(shape, "Bool"));
  const rows: Row[] = [];
  const rowsByKey = new Map<string | undefined, Row[]>();
  const rivalsOf = ([head]: Row): Row[] =>
    head === undefined ? rows : [...rowsByKey.get(head.key) ?? [], ...rowsByKey.get(undefined) ?? []];
  try {
    const strict = subjects && new StrictTests(inference, subjects, match.arms.map(({ pattern }) => pattern));
    for (const { pattern, guard } of match.arms) {
      const tests = strict?.of(pattern) ?? [testOf(inference, pattern)];
      const own = tests.map((test) => [isTruth && test?.key === "1" ? truthHead(true) : test]);
      if (!own.some((row) => usefulness.uncovered(rivalsOf(row), row) || isCatchAllAfterOpenType(rows, row, shape))) {
        inference.warn("Unreachable", "this arm is never used: those above it match all that it does", pattern);
      }
      for (const row of guard === undefined ? own : []) {
        rows.push(row);
        getOrCreate(rowsByKey, row[0]?.key, () => []).push(row);
      }
    }
    const missing = search.uncovered(rows, [undefined]);
    if (missing === undefined || (isBasic(shape, "Unit") && rows.length > 0)) return;
    const example = showTest(missing[0]);
    const what = example === "_" || example === "{}" ? "every value; add one for `_`" : `\`${clip(example)}\`; add one`;
    inference.warn("MatchError", `this match has no arm for ${what}`, { start: match.start, end: match.subject.end });
  } catch (error) {
    if (!(error instanceof TooHard)) throw error;
  } finally {
    const spent = 2 * effort - search.effort - usefulness.effort;
    inference.spareEffort = Math.max(inference.spareEffort - Math.max(spent - ownEffort, 0), 0);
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
