// Copies guest values out to JavaScript, on the guest's budget: shared structure costs what it expands to.
import type { Call } from "../../sandbox/call.ts";
import { leavingText } from "../../sandbox/detach.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { HostFloat } from "../../sandbox/host.ts";
import { pace } from "../../sandbox/pace.ts";
import type { ExportRules, PartExporter } from "../graph/primitive-table.ts";
import { decimalText } from "../values/decimal.ts";
import { type Cases, dispatch } from "../values/dispatch.ts";
import { wrap } from "../values/int.ts";
import { copyItems, type List } from "../values/list.ts";
import type { Shape } from "../values/shape.ts";
import { describe } from "../values/show.ts";
import { chargeBytes, chargeList, recordBytes, SLOT_BYTES } from "../values/sizes.ts";
import { RecordState, type State } from "../values/state.ts";
import { Struct } from "../values/struct.ts";
import { readStr } from "../values/text.ts";
import { Float, type Tagged, type Value } from "../values/value.ts";
import { writerIfHot } from "./record-writer.ts";

/** Below this depth, containers wait in a queue, so that no value is too deep for the native stack. */
const DEEPEST_RECURSION = 64;
/** One this short is covered by what its place in a container costs. */
const LONGEST_FREE_STRING = 16;

export const leavesFree = (text: string): boolean => text.length <= LONGEST_FREE_STRING;

export function setField(object: Record<string, unknown>, key: string, value: unknown): void {
  // Assigning to "__proto__" would change the prototype, and to another inherited name fails if that is frozen.
  if (key in object) {
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  } else object[key] = value;
}

/** The host copies each occurrence once it sends or stores the result. */
function chargeExport(call: Call, text: string): void {
  if (!leavesFree(text)) call.allocate(text.length);
}

export function exportString(call: Call, text: string): string {
  chargeExport(call, text);
  return leavingText(call, text);
}

export class Exporter implements PartExporter {
  private postponed: (() => void)[] | undefined = undefined;

  constructor(readonly call: Call, readonly rules: ExportRules | undefined) {}

  convertAll(value: Value, shape: Shape | undefined): unknown {
    const result = this.convert(value, shape, 0);
    this.finish();
    return result;
  }

  convertPart(value: Value, shape: Shape | undefined, depth: number): unknown {
    return this.convert(value, shape, depth);
  }

  finish(): void {
    while (this.postponed?.length) this.postponed.pop()!();
  }

  protected convert(value: Value, shape: Shape | undefined, depth: number): unknown {
    if (typeof value === "string") return this.convertString(value);
    if (typeof value !== "object") return fromScalar(value, shape);
    return dispatch(EXPORTS, value, this, shape, depth);
  }

  convertFloat(float: number): unknown {
    return this.rules?.marksFloats ? new HostFloat(float) : float;
  }

  convertString(text: string): string {
    return exportString(this.call, text);
  }

  protected later(depth: number, work: (depth: number) => void): void {
    if (depth < DEEPEST_RECURSION) return work(depth + 1);
    (this.postponed ??= []).push(() => work(0));
  }

  convertList(list: List, shape: Shape | undefined, depth: number): unknown {
    this.call.charge(1);
    if (list instanceof Struct && this.keepsNames(shape)) {
      chargeList(this.call, list.length);
      const { keys } = list.layout;
      return this.convertFields(keys, list.values, shapesOfFields(shape, keys), depth);
    }
    const items: unknown[] = copyItems(this.call, list);
    if (shape?.kind === "struct" && shape.names.length === items.length) {
      return this.convertFields(shape.names, items as Value[], (index) => shape.items[index](), depth);
    }
    const common = shape?.kind === "each" ? shape.item() : undefined;
    const parts = shape?.kind === "tuple" ? shape.items : undefined;
    this.later(depth, (depth) => {
      for (let index = 0; index < items.length; index++) {
        pace(this.call, index);
        items[index] = this.convert(items[index] as Value, parts ? parts[index]?.() : common, depth);
      }
    });
    return items;
  }

  convertState(state: State, shape: Shape | undefined, depth: number): unknown {
    this.call.charge(1);
    chargeList(this.call, state.size, 2 * SLOT_BYTES);
    const write = state instanceof RecordState && this.mayUseWriter(depth) ? writerIfHot(state.layout) : undefined;
    if (write !== undefined) return write(this.convertValues(state as RecordState, shape, depth));
    const entries = state instanceof RecordState ? undefined : this.entriesOfTable(state);
    const keys = entries?.map(([key]) => key) ?? (state as RecordState).layout.keys;
    const values = entries?.map(([, value]) => value) ?? (state as RecordState).values;
    return this.convertFields(keys, values, shapesOfFields(shape, keys), depth);
  }

  private mayUseWriter(depth: number): boolean {
    return depth < DEEPEST_RECURSION && !this.rules?.isExact && this.call.sandbox.host.engine !== "interpreter";
  }

  /** Charges what `convertFields` would. */
  private convertValues({ layout: { keys }, values }: RecordState, shape: Shape | undefined, depth: number): unknown[] {
    const shapeAt = shape === undefined ? undefined : shapesOfFields(shape, keys);
    const converted = new Array<unknown>(keys.length);
    for (let index = 0; index < keys.length; index++) {
      chargeExport(this.call, keys[index]);
      converted[index] = this.convert(values[index], shapeAt?.(index), depth + 1);
    }
    return converted;
  }

  /** Whether a struct leaves as an object, rather than as an array. */
  protected keepsNames(shape: Shape | undefined): boolean {
    return shape?.kind === "struct";
  }

  protected entriesOfTable(table: State): [string, Value][] {
    return table.sortedEntries(this.call);
  }

  protected convertFields(
    keys: readonly string[],
    values: readonly Value[],
    shapeAt: (index: number) => Shape | undefined,
    depth: number,
  ): unknown {
    const object: Record<string, unknown> = {};
    this.later(depth, (depth) => {
      for (let index = 0; index < keys.length; index++) {
        pace(this.call, index);
        setField(object, this.convertString(keys[index]), this.convert(values[index], shapeAt(index), depth));
      }
    });
    return object;
  }

  convertTagged({ variant, payload }: Tagged, shape: Shape | undefined, depth: number): unknown {
    this.call.charge(1);
    this.call.allocate(recordBytes(1));
    const isAnnotated = shape?.kind === "sum" && shape.variants[variant.tag]?.name === variant.name;
    const payloadShape = (isAnnotated ? shape.items[variant.tag]() : undefined) ?? variant.shape?.();
    const tagged = { tag: this.convertString(variant.name), value: null as unknown };
    this.later(depth, (depth) => tagged.value = this.convert(payload, payloadShape, depth));
    return tagged;
  }
}

/** Gives the shape of the field at an index of `keys`, which mostly are in the annotation's own order. */
export function shapesOfFields(
  shape: Shape | undefined,
  keys: readonly string[],
): (index: number) => Shape | undefined {
  if (shape?.kind !== "struct") return () => shape?.kind === "each" ? shape.item() : undefined;
  const { names, items } = shape;
  return (index) => items[names[index] === keys[index] ? index : names.indexOf(keys[index])]?.();
}

function fromScalar(value: Value, shape: Shape | undefined): unknown {
  return shape !== undefined && shape.kind === "bool" && (value === 0 || value === 1) ? value === 1 : value;
}

export function cannotLeave(value: Value, remedy: string): never {
  throw new IrisError("TypeError", `${describe(value)} cannot be copied to the host; ${remedy}`);
}

export const EXPORTS: Cases<unknown, [exporter: Exporter, shape: Shape | undefined, depth: number]> = {
  Int: (int, _, shape) => fromScalar(int, shape),
  Nat: ({ unsigned }) => unsigned <= Number.MAX_SAFE_INTEGER ? wrap(unsigned) : unsigned,
  Float64: ({ value }, exporter) => exporter.convertFloat(value),
  Float32: ({ single }, exporter) => exporter.convertFloat(single),
  Decimal: (decimal, exporter) => exporter.convertString(decimalText(decimal)),
  Bool: (bool) => bool,
  String: (text, exporter) => exporter.convertString(readStr(exporter.call, text)),
  Bytes(bytes, { call }) {
    chargeBytes(call, bytes.length);
    return bytes.slice();
  },
  Unit: (_unit, _, shape) => shape?.kind === "each" && shape.isList ? [] : null,
  Tuple: (list, exporter, shape, depth) => exporter.convertList(list, shape, depth),
  Range: (list, exporter, shape, depth) => exporter.convertList(list, shape, depth),
  Tagged: (tagged, exporter, shape, depth) => exporter.convertTagged(tagged, shape, depth),
  State: (state, exporter, shape, depth) => exporter.convertState(state, shape, depth),
  Function: (callable, { rules }, shape) =>
    rules?.callable ? rules.callable(callable, shape) : cannotLeave(callable, "give it all its arguments"),
  Thunk: (thunk) => cannotLeave(thunk, "take its elements with lazy_take"),
  Opaque: (opaque, { call }) => opaque.toHost(call),
};

export function toHost(call: Call, value: Value, shape: Shape | undefined, rules?: ExportRules): unknown {
  if (typeof value === "string") return leavingText(call, value);
  if (value instanceof Float && rules === undefined) return value.value;
  return typeof value === "object" ? new Exporter(call, rules).convertAll(value, shape) : fromScalar(value, shape);
}
