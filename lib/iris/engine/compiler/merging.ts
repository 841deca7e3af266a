// Where paths meet, each one moves its values into shared variables, in a form that suits them all.
import { INT, Kind, NUMBER, within } from "../../values/kinds.ts";
import { Layout } from "../../values/state.ts";
import type { Observed } from "../interpreter/feedback.ts";
import { commonCredit, type Cost, type Credit, lesser } from "./credit.ts";
import type { Emitter } from "./emitter.ts";
import { commonFacts, type Facts } from "./facts.ts";
import type { Block } from "./output.ts";
import {
  boxed,
  type Composite,
  float,
  knownItems,
  knownLayout,
  leafCount,
  MOST_LEAVES,
  recordLayout,
  same,
  type Symbolic,
} from "./symbolic.ts";
import { toDouble, toFields, toItems, toNumber, toSmall, toWide } from "./unboxing.ts";

/** One way into a meeting point. Its moves are written once all the ways are known. */
export interface Edge {
  readonly block: Block;
  readonly facts: Facts | undefined;
  readonly credit: Credit | undefined;
  readonly debt: Cost;
  readonly values: readonly Symbolic[];
}

export function edgeFromHere(emitter: Emitter, values: readonly Symbolic[]): Edge {
  return { block: emitter.output.nest(), facts: emitter.facts, credit: emitter.credit, debt: emitter.debt, values };
}

export function numberVariables({ output }: Emitter, kinds: number): Symbolic {
  if (kinds === Kind.Float) return float(output.newVariable());
  if (kinds & Kind.Float) return { form: "double", name: output.newVariable(), isFloat: output.newVariable() };
  return { form: "wide", high: output.newVariable(), low: output.newVariable() };
}

function tupleIn(emitter: Emitter, parts: readonly Symbolic[], layout: Layout | undefined): Symbolic {
  return { form: "composite", builds: "tuple", parts, layout, cell: emitter.newCell() };
}

function recordIn(emitter: Emitter, fields: readonly Symbolic[], layout: Layout): Symbolic {
  return { form: "composite", builds: layout, parts: [tupleIn(emitter, fields, undefined)], cell: emitter.newCell() };
}

/** Variables for a loop's parameter, in the form that it has always had. */
export function variablesLike(emitter: Emitter, { kinds, items, layout }: Observed): Symbolic {
  const { output } = emitter;
  if (within(kinds, NUMBER)) return boxed(output.newVariable(), kinds === Kind.Small ? kinds : NUMBER);
  if (within(kinds, NUMBER | Kind.Float) || within(kinds, INT)) return numberVariables(emitter, kinds);
  if (items && (kinds === Kind.Tuple || ((kinds === Kind.Struct || kinds === Kind.Record) && layout))) {
    const parts = items.map((item) => variablesLike(emitter, item));
    const whole = kinds === Kind.Record
      ? recordIn(emitter, parts, layout!)
      : tupleIn(emitter, parts, layout ?? undefined);
    if (leafCount(whole) <= MOST_LEAVES) return whole;
  }
  return boxed(output.newVariable());
}

/** Variables that can hold each of `values`, which come in by the edges of the same index. */
function variablesFor(emitter: Emitter, values: readonly Symbolic[], edges: readonly Edge[]): Symbolic {
  const { output } = emitter;
  if (values.every((value) => same(value, values[0]))) return values[0];
  let kinds = 0;
  for (const [index, value] of values.entries()) {
    emitter.facts = edges[index].facts;
    kinds |= emitter.kindsOf(value);
  }
  const has = (form: Symbolic["form"]): boolean => values.some((value) => value.form === form);
  if (values.every((value) => value.form === "flag")) return { form: "flag", name: output.newVariable() };
  if (kinds === Kind.Float || (has("double") && within(kinds, NUMBER | Kind.Float))) {
    return numberVariables(emitter, kinds);
  }
  if (has("wide") && within(kinds, INT)) return numberVariables(emitter, kinds);
  const ofRecord = recordLayout(values[0]);
  if (ofRecord !== undefined && values.every((value) => recordLayout(value) === ofRecord)) {
    const records = values.map((value) => knownItems((value as Composite).parts[0]));
    if (records.every((fields) => fields !== undefined)) {
      return recordIn(emitter, partsFor(emitter, records, edges), ofRecord);
    }
  }
  const layout = knownLayout(values[0]);
  const areAlike = has("composite") && values.every((value) => knownLayout(value) === layout);
  const tuples = areAlike ? values.map(knownItems) : [undefined];
  if (tuples.every((items) => items !== undefined && items.length === tuples[0]!.length)) {
    return tupleIn(emitter, partsFor(emitter, tuples as (readonly Symbolic[])[], edges), layout);
  }
  return boxed(output.newVariable(), kinds);
}

function partsFor(emitter: Emitter, wholes: readonly (readonly Symbolic[])[], edges: readonly Edge[]): Symbolic[] {
  return wholes[0].map((_, index) => variablesFor(emitter, wholes.map((parts) => parts[index]), edges));
}

/** A host keeps a variable unboxed only if it can tell that all which is assigned to it is a number. */
function boxedAs(emitter: Emitter, source: Symbolic, kinds: number): string {
  if (kinds === Kind.Small) return emitter.output.define(`${toSmall(emitter, source, kinds)} | 0`);
  return kinds === NUMBER ? emitter.output.define(`+${toNumber(emitter, source, kinds)}`) : emitter.box(source);
}

function planMoves(emitter: Emitter, target: Symbolic, source: Symbolic, moves: Map<string, string>): void {
  if (same(target, source)) return;
  if (target.form === "boxed") {
    moves.set(target.name, boxedAs(emitter, source, target.kinds));
  } else if (target.form === "flag" && source.form === "flag") {
    moves.set(target.name, source.name);
  } else if (target.form === "double") {
    const { name, isFloat } = toDouble(emitter, source, target.isFloat === "true" ? Kind.Float : NUMBER | Kind.Float);
    moves.set(target.name, name);
    if (target.isFloat !== "true") moves.set(target.isFloat, isFloat);
  } else if (target.form === "wide") {
    const { high, low } = toWide(emitter, source, INT);
    moves.set(target.high, high).set(target.low, low);
  } else if (target.form === "composite" && target.builds instanceof Layout) {
    const values = target.parts[0] as Composite;
    const fields = toFields(emitter, source, target.builds);
    values.parts.forEach((part, index) => planMoves(emitter, part, fields[index], moves));
    moves.set(values.cell, "undefined");
    moves.set(target.cell, recordLayout(source) ? (source as Composite).cell : emitter.box(source));
  } else if (target.form === "composite") {
    const items = toItems(emitter, source, target.parts.length, target.layout);
    target.parts.forEach((part, index) => planMoves(emitter, part, items[index], moves));
    moves.set(target.cell, source.form === "composite" ? source.cell : emitter.box(source));
  }
}

/** Moves all of `sources` into `targets` at once, checking that they fit. */
export function assign(emitter: Emitter, targets: readonly Symbolic[], sources: readonly Symbolic[]): void {
  const moves = new Map<string, string>();
  targets.forEach((target, index) => planMoves(emitter, target, sources[index], moves));
  const overwritten = new Set<string>();
  for (const [target, source] of moves) {
    if (overwritten.has(source)) moves.set(target, emitter.output.define(source));
    overwritten.add(target);
  }
  for (const [target, source] of moves) {
    if (target !== source) emitter.output.line(`${target} = ${source};`);
  }
}

/** Ends each edge with `break label`, and gives the values as they are after the labelled block. */
export function merge(emitter: Emitter, edges: readonly Edge[], label: string): readonly Symbolic[] {
  const { output } = emitter;
  const { block } = output;
  const targets = edges[0].values.map((_, slot) =>
    variablesFor(emitter, edges.map(({ values }) => values[slot]), edges)
  );
  const commonDebt = edges.map(({ debt }) => debt).reduce(lesser);
  for (const edge of edges) {
    output.block = edge.block;
    emitter.facts = edge.facts;
    emitter.debt = edge.debt;
    assign(emitter, targets, edge.values);
    emitter.settle(commonDebt);
    output.line(`break ${label};`);
  }
  output.block = block;
  emitter.facts = edges.map(({ facts }) => facts).reduce(commonFacts);
  emitter.credit = edges.map(({ credit }) => credit).reduce(commonCredit);
  return targets;
}
