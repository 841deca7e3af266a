// Copies JavaScript values into the guest, on the guest's budget.
import type { Call } from "../../sandbox/call.ts";
import { canGenerateCode } from "../../sandbox/codegen.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import { HostFloat } from "../../sandbox/host.ts";
import { endOfStretch, mapPaced, pace } from "../../sandbox/pace.ts";
import type { PartImporter, ValueLabel } from "../graph/primitive-table.ts";
import { MAX_INT, MIN_INT, wrap } from "../values/int.ts";
import { layoutFor, structLayout } from "../values/layouts.ts";
import { boxBytes } from "../values/list.ts";
import { type Block, BLOCK_ROWS, Rows } from "../values/rows.ts";
import type { Part, Shape } from "../values/shape.ts";
import {
  chargeBytes,
  chargeList,
  checkLength,
  ENTRY_BYTES,
  MAX_STATE_SIZE,
  OBJECT_BYTES,
  recordBytes,
} from "../values/sizes.ts";
import { Layout, RecordState } from "../values/state.ts";
import { Struct } from "../values/struct.ts";
import { stringValue } from "../values/text.ts";
import { Float, Float32, Nat, opaqueOfHostObject, Tagged, type Value } from "../values/value.ts";
import { findCycle, pathTo } from "./host-paths.ts";
import { hasEdition2, isInvalidDate, jsonFormOf } from "./json-form.ts";
import { columnReaderFor, type ItemConverter, readerIfHot, type RecordReader } from "./record-reader.ts";

/** Below this depth, containers wait in a queue, so that no value is too deep for the native stack. */
export const DEEPEST_RECURSION = 64;

/** Objects come in runs with the same keys, so each depth first tries the reader of its last record. */
const lastReaders: (RecordReader | undefined)[] = new Array(DEEPEST_RECURSION + 1).fill(undefined);

export const labelText = (label: ValueLabel): string => typeof label === "number" ? `argument ${label}` : label;

export function fromNumber(number: number, shape: Shape | undefined): Value {
  if (shape !== undefined) {
    if (shape.kind === "float64") return new Float(number);
    if (shape.kind === "float32") return new Float32(number);
    if (shape.kind === "nat" && Number.isSafeInteger(number) && number >= 0) return new Nat(BigInt(number));
  }
  return Number.isSafeInteger(number) ? number + 0 : new Float(number);
}

export function isPlain(object: object): boolean {
  const prototype = Object.getPrototypeOf(object);
  // Instances of the application's own classes count: their own fields are copied.
  return prototype === Object.prototype || prototype === null ||
    Object.prototype.toString.call(object) === "[object Object]";
}

const isLiteral = (input: unknown): input is object =>
  typeof input === "object" && input !== null && Object.getPrototypeOf(input) === Object.prototype;

export const ownField = (object: object, key: string): unknown =>
  Object.hasOwn(object, key) ? Reflect.get(object, key) : undefined;

export class Importer implements ItemConverter, PartImporter {
  private readonly takesJsonForms: boolean;
  protected postponed: (() => void)[] | undefined = undefined;

  constructor(readonly call: Call, private readonly root: unknown, protected readonly label: ValueLabel) {
    this.takesJsonForms = hasEdition2(call.sandbox);
  }

  convertAll(shape: Shape | undefined): Value {
    try {
      const value = this.convert(this.root, shape, 0);
      this.finish();
      return value;
    } catch (thrown) {
      if (thrown instanceof IrisError) throw thrown;
      throw new IrisError("HostError", `reading ${labelText(this.label)} failed: ${messageOf(thrown)}`, {
        cause: thrown,
      });
    }
  }

  convertPart(input: unknown, shape: Shape | undefined, depth: number): Value {
    const value = this.convert(input, shape, depth);
    this.call.allocate(boxBytes(value));
    return value;
  }

  finish(): void {
    while (this.postponed?.length) this.postponed.pop()!();
  }

  protected refusal(culprit: unknown, problem: string): IrisError {
    return new IrisError("TypeError", `${labelText(this.label)}${pathTo(this.root, culprit)} ${problem}`);
  }

  protected convert(input: unknown, shape: Shape | undefined, depth: number): Value {
    if (typeof input === "number") return fromNumber(input, shape);
    if (typeof input === "string") return stringValue(this.call, input);
    if (typeof input === "object") {
      const data = this.asData(input);
      return typeof data === "object" && data !== null
        ? this.convertObject(data, shape, depth)
        : this.convert(data ?? undefined, shape, depth);
    }
    if (typeof input === "boolean") return input;
    if (input === undefined) return null;
    if (typeof input !== "bigint") {
      throw this.refusal(input, `is a ${typeof input}, which cannot be copied; offer functions through \`functions\``);
    }
    if (shape?.kind === "float64" || shape?.kind === "float32") return fromNumber(Number(input), shape);
    if (shape?.kind === "nat" && input === BigInt.asUintN(64, input)) return new Nat(input);
    if (input < MIN_INT || input > MAX_INT) throw this.refusal(input, "does not fit in a 64-bit Int");
    return wrap(input);
  }

  protected asData(input: unknown): unknown {
    if (!this.takesJsonForms || typeof input !== "object" || input === null || Array.isArray(input)) return input;
    return jsonFormOf(input);
  }

  protected convertObject(input: object, shape: Shape | undefined, depth: number): Value {
    const { call } = this;
    if (Array.isArray(input)) {
      chargeList(call, input.length);
      const items = input.slice();
      if (shape?.kind === "struct" && shape.names.length === items.length) {
        return this.convertStruct(items, shape, depth);
      }
      return (items.length >= BLOCK_ROWS ? this.convertRows(items, shape, depth) : undefined) ??
        this.convertItems(items, shape, depth);
    }
    if (Object.getPrototypeOf(input) !== Object.prototype) {
      const special = this.convertSpecial(input, shape, depth);
      if (special !== undefined) return special;
    }
    if (shape?.kind === "struct") {
      chargeList(call, shape.names.length);
      return this.convertStruct(shape.names.map((name) => ownField(input, name)), shape, depth);
    }
    if (shape?.kind === "sum") {
      const tag = ownField(input, "tag");
      const variant = shape.variants.find(({ name }) => name === tag);
      if (variant) {
        call.charge(1);
        call.allocate(recordBytes(2));
        let tagged = new Tagged(variant, null);
        this.fill([ownField(input, "value")], () => shape.items[variant.tag](), depth, ([payload]) => {
          // A postponed payload still changes in place, so it cannot be taken apart.
          if (this.postponed) Object.assign(tagged, { first: payload });
          else tagged = Tagged.of(variant, payload);
        });
        return tagged;
      }
    }
    return this.convertFields(input, shape, depth);
  }

  /** Undefined, with nothing done, unless the items start with an object that suits columns. */
  private convertRows(items: unknown[], shape: Shape | undefined, depth: number): Value | undefined {
    const isUnshaped = shape === undefined || (shape.kind === "each" && shape.item() === undefined);
    if (!isUnshaped || depth + 1 >= DEEPEST_RECURSION) return undefined;
    if (this.call.sandbox.host.engine === "interpreter" || !canGenerateCode()) return undefined;
    const layout = isLiteral(items[0]) && !("toJSON" in items[0]) ? layoutFor(Object.keys(items[0])) : undefined;
    if (layout === undefined) return undefined;

    const read = columnReaderFor(layout);
    const blocks: Block[] = [];
    let count = 0;
    do {
      count += read(this, items, count, Math.min(items.length - count, BLOCK_ROWS), depth + 1, blocks);
    } while (count < items.length && count === blocks.length * BLOCK_ROWS);
    const rows = new Rows(blocks, 0, count);
    if (count === items.length) return rows;
    for (let index = 0; index < items.length; index++) {
      pace(this.call, index);
      items[index] = index < count ? rows.record(index) : this.convertItem(items[index], undefined, depth);
    }
    return items as Value[];
  }

  private convertStruct(items: unknown[], shape: Extract<Shape, { kind: "struct" }>, depth: number): Struct {
    return new Struct(structLayout(shape.names), this.convertItems(items, shape, depth));
  }

  private convertFields(input: object, shape: Shape | undefined, depth: number): Value {
    const canUseReader = shape === undefined && depth < DEEPEST_RECURSION;
    const record = canUseReader ? lastReaders[depth]?.(this, input, depth) : undefined;
    if (record !== undefined) return record;
    const keys = Object.keys(input);
    return this.convertRecord(
      keys,
      mapPaced(this.call, keys, (key) => (input as Record<string, unknown>)[key]),
      shape,
      depth,
    );
  }

  /** Undefined for an object to be read by its fields. */
  private convertSpecial(input: object, shape: Shape | undefined, depth: number): Value | undefined {
    if (input instanceof HostFloat) {
      return shape?.kind === "float32" ? new Float32(input.value) : new Float(input.value);
    }
    if (input instanceof Uint8Array) {
      chargeBytes(this.call, input.length);
      return new Uint8Array(input);
    }
    if (input instanceof Map) {
      const entries = this.entriesOf(input);
      if (shape?.kind === "struct") {
        return this.convertStruct(shape.names.map((name) => entries.get(name)), shape, depth);
      }
      return this.convertRecord([...entries.keys()], [...entries.values()], shape, depth);
    }
    const opaque = opaqueOfHostObject.get(input);
    if (opaque !== undefined || isPlain(input)) return opaque;
    if (isInvalidDate(input)) throw this.refusal(input, "is an invalid Date");
    const kind = Object.prototype.toString.call(input).slice("[object ".length, -1);
    throw this.refusal(
      input,
      `is a ${kind}, which has no IRIS form; convert it to numbers, strings, arrays or objects`,
    );
  }

  protected entriesOf(map: Map<unknown, unknown>): Map<string, unknown> {
    chargeList(this.call, map.size, ENTRY_BYTES);
    const entries = new Map<string, unknown>();
    for (const [key, value] of map) {
      pace(this.call, entries.size);
      const isKey = typeof key === "string" || typeof key === "bigint" || Number.isInteger(key);
      if (!isKey) throw this.refusal(map, "has a key that is neither a string nor a whole number");
      if (entries.has(String(key))) throw this.refusal(map, `has the key ${key} twice, as a string and as a number`);
      entries.set(String(key), value);
    }
    return entries;
  }

  private convertRecord(keys: readonly string[], values: unknown[], shape: Shape | undefined, depth: number): Value {
    chargeList(this.call, keys.length + 2);
    const layout = this.layoutOf(keys, depth);
    return new RecordState(layout, this.convertItems(values, shape?.kind === "each" ? shape : undefined, depth));
  }

  protected layoutOf(keys: readonly string[], depth: number): Layout {
    checkLength(keys.length, MAX_STATE_SIZE, "State");
    const shared = layoutFor(keys);
    if (shared !== undefined) {
      if (this.call.sandbox.host.engine !== "interpreter") lastReaders[depth] = readerIfHot(shared);
      return shared;
    }
    for (const key of keys) this.call.allocate(ENTRY_BYTES + 2 * key.length);
    return new Layout(mapPaced(this.call, keys, (key) => key.toWellFormed()), this.call);
  }

  /** The commonest kinds are dealt with here, in a method small enough for the host to inline. */
  convertItem(item: unknown, shape: Shape | undefined, depth: number): Value {
    if (typeof item === "number") {
      if (shape === undefined && Number.isSafeInteger(item)) return item + 0;
      const value = fromNumber(item, shape);
      if (typeof value === "object") this.call.allocate(OBJECT_BYTES);
      return value;
    }
    if (typeof item === "string") return stringValue(this.call, item);
    return typeof item === "boolean" ? item : this.convert(item, shape, depth + 1);
  }

  /** Converts the elements of a fresh array in place. */
  private convertItems(items: unknown[], shape: Shape | undefined, depth: number): Value[] {
    if (depth >= DEEPEST_RECURSION) {
      this.postpone(() => this.convertItems(items, shape, 0));
      return items as Value[];
    }
    const common = shape?.kind === "each" ? shape.item() : undefined;
    const parts: readonly Part[] | undefined = shape?.kind === "tuple" || shape?.kind === "struct"
      ? shape.items
      : undefined;
    for (let index = 0; index < items.length;) {
      for (const end = endOfStretch(this.call, index, items.length); index < end; index++) {
        items[index] = this.convertItem(items[index], parts === undefined ? common : parts[index]?.(), depth);
      }
    }
    return items as Value[];
  }

  private fill(items: unknown[], item: Part, depth: number, done: (values: Value[]) => void): void {
    if (depth >= DEEPEST_RECURSION) this.postpone(() => this.fill(items, item, 0, done));
    else done(this.convertItems(items, { kind: "each", item }, depth));
  }

  /** Only a deep value can be a cyclic one, so this is the time to look. */
  protected postpone(work: () => void): void {
    if (this.postponed === undefined) {
      const cycle = findCycle(this.call, this.root);
      if (cycle !== undefined) {
        throw new IrisError("TypeError", `${labelText(this.label)}${cycle} refers back to a value that contains it`);
      }
    }
    (this.postponed ??= []).push(work);
  }
}

export function fromHost(call: Call, input: unknown, shape: Shape | undefined, label: ValueLabel): Value {
  if (typeof input === "number") return fromNumber(input, shape);
  return new Importer(call, input, label).convertAll(shape);
}
