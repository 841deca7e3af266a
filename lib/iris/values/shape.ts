// What annotations say about converting values for the host. In edition 1 they guide conversion and never refuse a
// value. Edition 2 enforces them on what comes in, and has shapes for more of its annotations.
import { SOME, type Variant } from "./value.ts";

/** Undefined where the annotation says nothing useful. Parts are lazy, because types can be recursive. */
export type Shape =
  | { readonly kind: "float64" | "float32" | "nat" | "bool" }
  /** These two are edition 2's alone. */
  | { readonly kind: "plain"; readonly name: PlainType }
  | { readonly kind: "optional"; readonly item: Part }
  /** Every element of a list, or every value of a State. Where a list is promised, `()` leaves as an empty array. */
  | { readonly kind: "each"; readonly item: Part; readonly isList?: boolean }
  | { readonly kind: "tuple"; readonly items: readonly Part[] }
  | { readonly kind: "struct"; readonly names: readonly string[]; readonly items: readonly Part[] }
  | { readonly kind: "sum"; readonly variants: readonly Variant[]; readonly items: readonly Part[] }
  | { readonly kind: "function"; readonly from: Part; readonly to: Part };

export type PlainType = "Int" | "Number" | "Decimal" | "String" | "Bytes" | "Unit" | "Program" | "Graph";

export type Part = () => Shape | undefined;

export interface CallShapes {
  readonly parameters: readonly (Shape | undefined)[];
  readonly result: Shape | undefined;
}

/** The shapes for calling a function of this shape with `count` arguments. */
export function callShapes(shape: Shape | undefined, count: number): CallShapes {
  const parameters: (Shape | undefined)[] = [];
  let rest = shape;
  while (parameters.length < count) {
    // `let f x : Int = …` names only the result.
    if (rest?.kind !== "function") return { parameters, result: parameters.length === 0 ? rest : undefined };
    parameters.push(rest.from());
    rest = rest.to();
  }
  return { parameters, result: rest };
}

/** The annotation of a binding. */
export class Signature {
  readonly #shape: Part;
  #lastCount = -1;
  #lastShapes: CallShapes | undefined;

  constructor(shape: Part) {
    this.#shape = shape;
  }

  forCall(count: number): CallShapes {
    if (count !== this.#lastCount) {
      this.#lastShapes = callShapes(this.#shape(), count);
      this.#lastCount = count;
    }
    return this.#lastShapes!;
  }
}

export const NO_SHAPES: CallShapes = { parameters: [], result: undefined };

export function isOption(shape: Shape | undefined): shape is Extract<Shape, { kind: "sum" }> {
  return shape?.kind === "sum" && shape.variants[0].family === SOME.family;
}
