// Edition 2's lists, records and strings with interpolations.
import { clip } from "../../sandbox/errors.ts";
import type { Expression, ExpressionOf, FieldValue, Name } from "../syntax/tree.ts";
import { makeStr } from "../values/text.ts";
import { lowerExpression } from "./expression.ts";
import type { Lowering } from "./lowering.ts";

export function lowerList(lowering: Lowering, { items, start }: ExpressionOf<"list">): number {
  const { graph } = lowering;
  const parts: number[] = [];
  let run: number[] = [];
  const endRun = (): void => {
    parts.push(graph.plain("Tuple", run, start));
    run = [];
  };
  for (const item of items) {
    if (item.kind !== "spread") {
      run.push(lowerExpression(lowering, item));
      continue;
    }
    if (run.length > 0) endRun();
    parts.push(
      lowering.noteFields(lowering.call("spread", [lowerExpression(lowering, item.list)], item.start), [item.list]),
    );
  }
  if (run.length > 0 || parts.length === 0) endRun();
  return parts.reduce((left, right) => lowering.call("concat", [left, right], start));
}

export function lowerRecord(lowering: Lowering, fields: readonly FieldValue[], at: number): number {
  const { graph } = lowering;
  const keys = graph.constant(fields.map(({ name }) => makeStr(name.text)), at);
  const values = graph.plain("Tuple", fields.map(({ value }) => lowerExpression(lowering, value)), at);
  return lowering.call("record", [keys, values], at);
}

export function lowerUpdate(lowering: Lowering, { target, fields }: ExpressionOf<"update">): number {
  const { graph } = lowering;
  const set = (record: number, note: string, [name, ...rest]: readonly Name[], value: Expression): number => {
    const key = graph.constant(makeStr(name.text), name.start);
    const noted = (primitive: string, args: number[]): number =>
      graph.amend(lowering.call(primitive, args, name.start), { note });
    const changed = rest.length === 0
      ? lowerExpression(lowering, value)
      : set(noted("part", [record, key]), clip(`${note}.${name.text}`), rest, value);
    return noted("set_field", [record, key, changed]);
  };
  const note = lowering.textOf(target);
  return fields.reduce((record, { path, value }) => set(record, note, path, value), lowerExpression(lowering, target));
}

export function lowerTemplate(lowering: Lowering, { texts, values, start }: ExpressionOf<"template">): number {
  const parts: number[] = [];
  for (const [index, text] of texts.entries()) {
    if (text !== "") parts.push(lowering.graph.constant(makeStr(text), start));
    const value = values.at(index);
    if (value === undefined) break;
    parts.push(lowering.noteFields(lowering.call("text_of", [lowerExpression(lowering, value)], value.start), [value]));
  }
  return parts.reduce((left, right) => lowering.call("concat", [left, right], start));
}
