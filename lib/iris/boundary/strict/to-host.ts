// Edition 2's values on their way out. Each says what it is, so annotations decide only on numbers and Options.
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { ExportRules } from "../../graph/primitive-table.ts";
import { Decimal, decimalText } from "../../values/decimal.ts";
import { dispatch } from "../../values/dispatch.ts";
import { asNumeric, asWhole, decimalOf, floatOf } from "../../values/numbers.ts";
import { isOption, type Part, type Shape } from "../../values/shape.ts";
import { State } from "../../values/state.ts";
import { descriptionOf } from "../../values/strict/show.ts";
import { Float, isCallable, NONE, SOME, Tagged, type Value } from "../../values/value.ts";
import { keepsFloats, keepsInts } from "../result-writer.ts";
import { Exporter, EXPORTS, exportString } from "../to-host.ts";

export class StrictExporter extends Exporter {
  protected override convert(value: Value, shape: Shape | undefined, depth: number): unknown {
    if (value === null || typeof value === "boolean") return value;
    if (typeof value === "string" && (shape === undefined || shape.kind === "plain")) return this.convertString(value);
    if (shape === undefined) {
      if (typeof value === "number") return value;
      if (value instanceof Float) return this.convertFloat(value.value);
      return value instanceof State ? this.convertState(value, shape, depth) : this.#plain(value, shape, depth);
    }
    if (shape.kind === "optional") return this.#inner(value, shape.item, depth);
    if (isOption(shape) && value instanceof Tagged && value.variant.family === SOME.family) {
      this.call.charge(1);
      return value.variant.tag === NONE.tag ? null : this.#inner(value.payload, shape.items[SOME.tag], depth);
    }
    const number = asNumeric(value);
    if (number === undefined) return this.#plain(value, shape, depth);
    const name = shape.kind === "plain" ? shape.name : undefined;
    if (name === "Decimal") return this.#plain(decimalOf(number), undefined, depth);
    if (name === "Int") return asWhole(number) ?? this.#plain(value, undefined, depth);
    const isFloat = shape.kind === "float64" || shape.kind === "float32";
    return this.#plain(isFloat ? new Float(floatOf(number)) : value, undefined, depth);
  }

  /** A type that is nothing but its own Option would never end. */
  #inner(value: Value, item: Part, depth: number): unknown {
    return this.convert(value, depth > MOST_WRAPPERS ? undefined : item(), depth + 1);
  }

  #plain(value: Value, shape: Shape | undefined, depth: number): unknown {
    if (isCallable(value) && this.rules?.callable === undefined) {
      throw new IrisError(
        "TypeError",
        `${descriptionOf(value)} cannot be copied to the host; give it all its arguments`,
      );
    }
    if (value instanceof Decimal && this.rules?.isExact) return value;
    return dispatch(EXPORTS, value, this, shape, depth);
  }

  /** Adding 0 turns -0, which an Int could not be, into 0. */
  override convertFloat(float: number): unknown {
    return super.convertFloat(float + 0);
  }

  protected override keepsNames(shape: Shape | undefined): boolean {
    return shape?.kind !== "tuple" && !(shape?.kind === "each" && shape.isList);
  }

  protected override convertFields(
    keys: readonly string[],
    values: readonly Value[],
    shapeAt: (index: number) => Shape | undefined,
    depth: number,
  ): unknown {
    if (!this.rules?.isExact) return super.convertFields(keys, values, shapeAt, depth);
    const fields = new Map<string, unknown>();
    this.later(depth, (depth) => {
      keys.forEach((key, index) =>
        fields.set(this.convertString(key), this.convert(values[index], shapeAt(index), depth))
      );
    });
    return fields;
  }

  protected override entriesOfTable(table: State): [string, Value][] {
    return table.orderedEntries(this.call);
  }
}

const MOST_WRAPPERS = 128;

export function strictlyToHost(call: Call, value: Value, shape: Shape | undefined, rules?: ExportRules): unknown {
  if (typeof value === "boolean" || (typeof value === "number" && shape === undefined)) return value;
  if (typeof value === "string" && (shape === undefined || shape.kind === "plain")) return exportString(call, value);
  if (rules === undefined) {
    if (typeof value === "number" && keepsInts(shape)) return value;
    if (value instanceof Float && keepsFloats(shape)) return value.value + 0;
    const staysDecimal = shape === undefined || (shape.kind === "plain" && shape.name === "Decimal");
    if (value instanceof Decimal && staysDecimal) return exportString(call, decimalText(value));
  }
  return new StrictExporter(call, rules).convertAll(value, shape);
}
