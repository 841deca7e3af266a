// Copies only those parts of an argument that the function can read.
import type { Call } from "../../../sandbox/call.ts";
import { canGenerateCode } from "../../../sandbox/codegen.ts";
import { IrisError, isLimit } from "../../../sandbox/errors.ts";
import { getOrCreate } from "../../../sandbox/get-or-create.ts";
import { Binding } from "../../graph/binding.ts";
import type { Boundary, ValueLabel } from "../../graph/primitive-table.ts";
import type { CallShapes } from "../../values/shape.ts";
import type { Value } from "../../values/value.ts";
import { demandsOf } from "./analysis.ts";
import { type GeneratedReader, generateReader } from "./generated-reader.ts";
import { type ListPlan, planFor, type RecordPlan } from "./plan.ts";
import { Reading } from "./reading.ts";

/** Calls that take about as long as generating a reader does. */
const HOT = 200;

export class ArgumentReader {
  readonly #boundary: Boundary;
  readonly #plan: RecordPlan | ListPlan;
  #generated: GeneratedReader | undefined = undefined;
  #heat = 0;

  constructor(boundary: Boundary, plan: RecordPlan | ListPlan) {
    this.#boundary = boundary;
    this.#plan = plan;
  }

  read(call: Call, input: object, label: ValueLabel): Value {
    const reading = new Reading(call, this.#boundary, input);
    const generated = this.#generated;
    try {
      const isGenerated = generated !== undefined && call.sandbox.host.engine !== "interpreter";
      const value = isGenerated ? generated(reading, input) : this.#readSlowly(reading, input);
      reading.finish();
      return value;
    } catch (thrown) {
      if (thrown instanceof IrisError && isLimit(thrown)) throw thrown;
      // The general conversion finds the first fault, and knows the path to it.
      return this.#boundary.fromHost(call, input, this.#plan.shape, label);
    }
  }

  #readSlowly(reading: Reading, input: object): Value {
    const { engine } = reading.call.sandbox.host;
    const isHot = engine === "compiler" || (engine === "auto" && ++this.#heat > HOT);
    if (!isHot || !canGenerateCode()) return reading.read(this.#plan, input);
    return (this.#generated = generateReader(this.#plan))(reading, input);
  }
}

/** Undefined for a parameter that is copied whole. */
export type ArgumentReaders = readonly (ArgumentReader | undefined)[];

const known = new WeakMap<Binding, ArgumentReaders>();

/** For a call with all of the function's arguments. Every load of the same source shares them. */
export function argumentReadersOf(binding: Binding, { parameters }: CallShapes): ArgumentReaders {
  return getOrCreate(known, binding, () => {
    const { boundary, edition } = binding.origin.primitives;
    return demandsOf(binding).map((demand, index) => {
      const plan = planFor(demand, parameters[index], edition === 2);
      return plan.kind === "whole" ? undefined : new ArgumentReader(boundary, plan);
    });
  });
}
