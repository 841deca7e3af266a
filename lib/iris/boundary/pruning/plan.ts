// Joins what a program reads of an argument with what its annotation says, into a plan for copying it.
import { Slot } from "../../../sandbox/slot.ts";
import { Binding } from "../../graph/binding.ts";
import { layoutFor } from "../../values/layouts.ts";
import { BLOCK_ROWS } from "../../values/rows.ts";
import { type CallShapes, isOption, type Shape } from "../../values/shape.ts";
import { Layout } from "../../values/state.ts";
import { SOME } from "../../values/value.ts";
import { demandsOf } from "./analysis.ts";
import { Demand } from "./demand.ts";
import { forComparing, lenientScalars, type Scalar, strictScalars } from "./scalars.ts";

const DEEPEST_PLAN = 8;
const MOST_PARTS = 256;
const MOST_FIELDS = 128;

interface Place {
  /** For an input that the plan does not cover, which is converted whole. */
  readonly shape: Shape | undefined;
  readonly depth: number;
  /** False for what only has to be checked against its annotation. */
  readonly isCopied: boolean;
  readonly allowsNull: boolean;
  readonly scalars: readonly Scalar[];
}

export interface FieldPlan {
  readonly key: string;
  readonly plan: Plan;
  /** Whether a field that `Object.keys` leaves out counts as absent. */
  readonly mustBeListed: boolean;
  /** What its absence leads to: it counts as undefined, the copy lacks it too, or the record is copied whole. */
  readonly ifAbsent: "fill" | "omit" | "whole";
}

export interface RecordPlan extends Place {
  readonly kind: "record";
  readonly fields: readonly FieldPlan[];
  /** Of the fields that are copied. */
  readonly layout: Layout;
  readonly isStruct: boolean;
  /** Whether the argument has to be copied whole if this plan does not cover its part. */
  readonly isVital: boolean;
}

export interface ListPlan extends Place {
  readonly kind: "list";
  readonly item: Plan;
  /** A list this long may be better copied whole, as columns. */
  readonly tooLong: number;
}

type WholePlan = Place & { readonly kind: "whole" };

export type Plan = RecordPlan | ListPlan | WholePlan;

export const layoutOfKeys = (keys: readonly string[]): Layout => layoutFor(keys) ?? new Layout(keys);

export class Planner {
  #partsLeft = MOST_PARTS;

  constructor(private readonly isStrict: boolean) {}

  /** With no demand, the value is never read. */
  plan(demand: Demand | undefined, shape: Shape | undefined, depth: number): Plan {
    const { isStrict } = this;
    const isCopied = demand !== undefined;
    const unwrapped = isStrict ? present(shape, isCopied) : shape;
    const scalars = isStrict ? strictScalars(unwrapped, isCopied) : lenientScalars(shape);
    const isOnlyCompared = isCopied && demand.isCompared && !demand.isWhole && !demand.fields && !demand.items;
    const place: WholePlan = {
      kind: "whole",
      shape,
      depth,
      isCopied,
      allowsNull: !isStrict || shape === undefined || unwrapped !== shape,
      scalars: isOnlyCompared ? scalars.map(forComparing) : scalars,
    };
    const mayPrune = this.#partsLeft-- > 0 && depth < DEEPEST_PLAN;
    const plan = (mayPrune ? this.#container(demand, unwrapped, place) : undefined) ?? place;
    if (plan.kind !== "record") return plan;
    // Only a record's plan would notice that a pattern is going to fail there.
    if (plan.fields.some(({ key, plan }) => plan.kind !== "record" && demand?.fields?.get(key)?.isTakenApart)) {
      return place;
    }
    return demand?.isTakenApart ? { ...plan, isVital: true } : plan;
  }

  #container(demand: Demand | undefined, shape: Shape | undefined, place: Place): Plan | undefined {
    const isList = shape?.kind === "each" && shape.isList === true;
    if (demand?.isWhole || demand?.isCompared || (demand?.fields && demand.items)) {
      // Checking items one by one is quicker this way too.
      if (!this.isStrict || !isList || shape.item() === undefined) return undefined;
      return this.#list(Object.assign(new Demand(), { isWhole: true }), shape.item(), place);
    }
    if (isList || demand?.items) {
      if (demand?.fields || (shape !== undefined && !isList)) return undefined;
      return this.#list(demand?.item(), isList ? shape.item() : undefined, place);
    }
    const read = demand?.fields ?? new Map<string, Demand>();
    if (read.size > MOST_FIELDS) return undefined;
    if (shape?.kind === "struct") {
      return demand?.refusesStruct && !this.isStrict ? undefined : this.#declaredRecord(read, shape, place);
    }
    const common = shape?.kind === "each" ? shape.item() : undefined;
    const isOpen = shape === undefined || (shape.kind === "each" && (common === undefined || !this.isStrict));
    if (!isOpen) return undefined;
    const fields: FieldPlan[] = [];
    read.forEach((field, key) => fields.push(this.#openField(key, field, common, place)));
    return record(fields, false, place);
  }

  #list(items: Demand | undefined, shape: Shape | undefined, place: Place): ListPlan {
    const tooLong = shape === undefined && place.isCopied ? BLOCK_ROWS : Infinity;
    return { ...place, kind: "list", item: this.plan(items, shape, place.depth + 1), tooLong };
  }

  #openField(key: string, demand: Demand, shape: Shape | undefined, { depth }: Place): FieldPlan {
    const ifAbsent = demand.isRequired ? "whole" : demand.isSought ? "omit" : "fill";
    return { key, plan: this.plan(demand, shape, depth + 1), mustBeListed: true, ifAbsent };
  }

  /** Edition 1 takes the declared fields alone, as a struct. Edition 2 checks them all, and keeps the others. */
  #declaredRecord(
    read: ReadonlyMap<string, Demand>,
    { names, items }: Extract<Shape, { kind: "struct" }>,
    place: Place,
  ): Plan | undefined {
    const { isStrict } = this;
    if (names.length > MOST_FIELDS) return undefined;
    const undeclared = [...read].filter(([key]) => !names.includes(key));
    if (!isStrict && undeclared.length > 0) return undefined;
    const declared = names.flatMap((key, index): FieldPlan[] => {
      const demand = read.get(key);
      if (demand === undefined && (!isStrict || items[index]() === undefined)) return [];
      const plan = this.plan(demand, items[index](), place.depth + 1);
      return [{ key, plan, mustBeListed: isStrict && plan.isCopied, ifAbsent: "fill" }];
    });
    const others = undeclared.map(([key, demand]) => this.#openField(key, demand, undefined, place));
    return record([...declared, ...others], !isStrict, place);
  }
}

/** The shape of what is not null. An Option that is read has to be built, which is left to the general conversion. */
function present(shape: Shape | undefined, isCopied: boolean): Shape | undefined {
  if (shape?.kind === "optional") return shape.item();
  return !isCopied && isOption(shape) ? shape.items[SOME.tag]() : shape;
}

function record(fields: readonly FieldPlan[], isStruct: boolean, place: Place): RecordPlan {
  const { shape, depth, isCopied, allowsNull, scalars } = place;
  const layout = layoutOfKeys(fields.filter(({ plan }) => plan.isCopied).map(({ key }) => key));
  return { kind: "record", shape, depth, isCopied, allowsNull, scalars, fields, layout, isStruct, isVital: false };
}

const PLANS = new Slot<readonly Plan[]>();

/** One for each parameter, in a call with all the arguments. Every load of the same source shares them. */
export function plansOf(binding: Binding, { parameters }: CallShapes): readonly Plan[] {
  const known = PLANS.get(binding);
  if (known !== undefined) return known;
  const planner = new Planner(binding.origin.primitives.edition === 2);
  return PLANS.set(binding, demandsOf(binding).map((demand, index) => planner.plan(demand, parameters[index], 0)));
}
