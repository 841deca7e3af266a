// Compiled code builds a small record or struct as one object, with a property for each field and its floats unboxed.
// To all other code that is a RecordState or a Struct, whose array of values is made when it is first asked for.
import { generate } from "../../sandbox/codegen.ts";
import type { Census } from "./census.ts";
import type { Layout } from "./state.ts";
import { Float, type Tuple, type Value } from "./value.ts";

interface Flat {
  [property: `f${number}`]: Value;
  unpacked: Tuple | undefined;
}

export const flatProperty = (index: number): `f${number}` => `f${index}`;

/** How the records, or the structs, of one layout are held flat. */
export class FlatForm {
  /** Takes the fields in order, with a bare number for each float. */
  readonly Flat: new (...fields: Value[]) => Value;
  /** Set once a value of this layout has had something else where the form has a float. */
  hasMisfits = false;
  /** Keeps V8's code for these objects alive; see `sandbox/specimens.ts`. */
  readonly specimen: Value;
  readonly #unpack: (flat: Flat) => Value[];

  /** `parent` is the prototype of the class that its objects pass for. */
  constructor(parent: object, layout: Layout, readonly isFloat: readonly boolean[]) {
    const fields = isFloat.map((_, index) => flatProperty(index));
    const stores = fields.map((field) => `this.${field} = ${field};`).join(" ");
    const values = fields.map((field, index) => isFloat[index] ? `new Float(flat.${field})` : `flat.${field}`);
    const [Flat, unpack] = generate<[FlatForm["Flat"], (flat: Flat) => Value[]]>(
      `return [function Flat(${fields}) { ${stores} this.unpacked = undefined; }, (flat) => [${values}]];`,
      { Float },
    );
    Flat.prototype = Object.create(parent, {
      flatForm: { value: this },
      layout: { value: layout },
      ["length" in parent ? "length" : "size"]: { value: fields.length },
      values: {
        get(this: Flat): Tuple {
          return this.unpacked ??= unpack(this);
        },
      },
    });
    this.Flat = Flat;
    this.specimen = new Flat(...isFloat.map((holdsFloat) => holdsFloat ? 0.5 : null));
    this.#unpack = unpack;
  }

  /** For the end of a failing check. */
  noteMisfit(): false {
    this.hasMisfits = true;
    return false;
  }

  /** Counts the fields as if they were in an array, without leaving one behind. */
  addFields(holder: object, census: Census): void {
    const flat = holder as Flat;
    if (flat.unpacked !== undefined && !census.seals) return void census.add(flat.unpacked);
    const values = this.#unpack(flat);
    census.addItems(values);
    if (!census.seals) return;
    if (flat.unpacked !== undefined) flat.unpacked = undefined;
    for (const [index, value] of values.entries()) {
      if (typeof value === "string") flat[flatProperty(index)] = value;
    }
  }
}
