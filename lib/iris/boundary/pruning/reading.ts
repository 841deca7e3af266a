// Copies an argument by its plan. Generated readers give and charge the same, and come here for all that is rare.
import type { Call } from "../../../sandbox/call.ts";
import { IrisError, isLimit } from "../../../sandbox/errors.ts";
import { HostFloat } from "../../../sandbox/host.ts";
import { makePaced } from "../../../sandbox/pace.ts";
import type { Boundary, PartImporter } from "../../graph/primitive-table.ts";
import { Decimal } from "../../values/decimal.ts";
import { chargeItems, chargeList, OBJECT_BYTES, SLOT_BYTES } from "../../values/sizes.ts";
import { type Layout, RecordState } from "../../values/state.ts";
import { Struct } from "../../values/struct.ts";
import { opaqueOfHostObject, type Value } from "../../values/value.ts";
import { isPlain } from "../from-host.ts";
import { hasEdition2, jsonFormOf } from "../json-form.ts";
import { type FieldPlan, layoutOfKeys, type ListPlan, type Plan, type RecordPlan } from "./plan.ts";

/** Whether the general conversion would take it field by field. */
export function hasOnlyFields(input: object): boolean {
  const isSpecial = input instanceof HostFloat || input instanceof Decimal || input instanceof Map ||
    input instanceof Uint8Array || Array.isArray(input) || opaqueOfHostObject.has(input);
  return !isSpecial && isPlain(input);
}

/** Reading up to this many more fields into columns is quicker than building a record for each item. */
const MOST_FIELDS_UNREAD = 6;

/** Goes by the first item, in the form in which a worker would get it. */
export function isBetterWhole(call: Call, { item, tooLong }: ListPlan, input: readonly unknown[]): boolean {
  if (input.length < tooLong) return false;
  const [first] = input;
  if (item.kind !== "record" || typeof first !== "object" || first === null) return true;
  const data = hasEdition2(call.sandbox) ? jsonFormOf(first) : first;
  const isRecord = typeof data === "object" && data !== null && hasOnlyFields(data);
  return !isRecord || Object.keys(data).length <= item.fields.length + MOST_FIELDS_UNREAD;
}

export const plannedBytes = ({ layout, isStruct }: RecordPlan): number =>
  OBJECT_BYTES + SLOT_BYTES * (layout.keys.length + (isStruct ? 0 : 2));

/** `values` has undefined for each field that is left out. */
export function recordOf({ layout, isStruct }: RecordPlan, values: readonly (Value | undefined)[]): Value {
  if (!values.includes(undefined)) return new (isStruct ? Struct : RecordState)(layout, values as Value[]);
  const keys = layout.keys.filter((_, index) => values[index] !== undefined);
  return new RecordState(layoutOfKeys(keys), values.filter((value) => value !== undefined));
}

const MOST_LAYOUTS_KEPT = 64;
/** Of an Int that hosts keep unboxed. */
export const MASK_BITS = 30;

/** As `recordOf`, for many records of a plan that may leave fields out. It remembers the layouts that they have had. */
export function sparseRecordMaker(plan: RecordPlan): (values: (Value | undefined)[]) => Value {
  if (plan.layout.keys.length > MASK_BITS) return (values) => recordOf(plan, values);
  const layouts = new Map<number, Layout>();
  return (values) => {
    const present: Value[] = [];
    let mask = 0;
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (value === undefined) mask |= 1 << index;
      else present.push(value);
    }
    const layout = layouts.get(mask);
    if (layout !== undefined) return new RecordState(layout, present);
    const record = recordOf(plan, values) as RecordState;
    if (layouts.size < MOST_LAYOUTS_KEPT) layouts.set(mask, record.layout);
    return record;
  };
}

const has = (input: object, { key, mustBeListed }: FieldPlan): boolean =>
  mustBeListed ? Object.prototype.propertyIsEnumerable.call(input, key) : Object.hasOwn(input, key);

export class Reading {
  declare readonly call: Call;
  declare private readonly boundary: Boundary;
  declare private readonly root: object;
  /** Made for the first part that is no simple scalar. */
  declare private importer: PartImporter | undefined;

  constructor(call: Call, boundary: Boundary, root: object) {
    this.call = call;
    this.boundary = boundary;
    this.root = root;
    this.importer = undefined;
  }

  read(plan: Plan, input: unknown): Value {
    if (plan.kind === "whole" || typeof input !== "object" || input === null) return this.whole(plan, input);
    const data = Array.isArray(input) || !hasEdition2(this.call.sandbox) ? input : jsonFormOf(input);
    if (typeof data !== "object" || data === null) return this.whole(plan, data);
    return (plan.kind === "list" ? this.list(plan, data) : this.record(plan, data)) ?? this.whole(plan, input);
  }

  whole(plan: Plan, input: unknown): Value {
    if (plan.kind === "record" && plan.isVital) throw new IrisError("TypeError", "it does not fit its pattern");
    if (plan.allowsNull && (input === undefined || input === null)) return null;
    const scalar = plan.scalars.find(({ fits }) => fits(input));
    if (scalar !== undefined) return scalar.copy(this.call, input as never);
    this.importer ??= this.boundary.importerOf(this.call, this.root);
    return this.importer.convertPart(input, plan.shape, plan.depth);
  }

  finish(): void {
    this.importer?.finish();
  }

  private list(plan: ListPlan, input: object): Value | undefined {
    if (!Array.isArray(input) || isBetterWhole(this.call, plan, input)) return undefined;
    chargeList(this.call, input.length);
    return makePaced(this.call, input.length, (index) => this.read(plan.item, input[index]));
  }

  private record(plan: RecordPlan, input: object): Value | undefined {
    if (!hasOnlyFields(input)) return undefined;
    const { fields } = plan;
    const present: boolean[] = [];
    let listed = 0;
    for (const field of fields) {
      const isPresent = has(input, field);
      if (!isPresent && field.ifAbsent === "whole") return undefined;
      if (isPresent || !field.mustBeListed) listed++;
      present.push(isPresent);
    }
    this.call.allocate(plannedBytes(plan));
    // No more steps than the whole record would take.
    chargeItems(this.call, listed);
    const values: (Value | undefined)[] = [];
    for (let index = 0; index < fields.length; index++) {
      const { key, plan: part, ifAbsent } = fields[index];
      const isOmitted = ifAbsent === "omit" && !present[index];
      const value = isOmitted ? undefined : this.read(part, present[index] ? Reflect.get(input, key) : undefined);
      if (part.isCopied) values.push(value);
    }
    return recordOf(plan, values);
  }
}

/** After any other failure the argument is converted whole, which finds the first fault and knows the path to it. */
export function throwIfLimit(thrown: unknown): void {
  if (thrown instanceof IrisError && isLimit(thrown)) throw thrown;
}

/** Undefined if it fails. */
export function readPruned(call: Call, boundary: Boundary, plan: Plan, input: object): Value | undefined {
  try {
    const reading = new Reading(call, boundary, input);
    const value = reading.read(plan, input);
    reading.finish();
    return value;
  } catch (thrown) {
    throwIfLimit(thrown);
    return undefined;
  }
}
