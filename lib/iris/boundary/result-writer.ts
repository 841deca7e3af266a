// A function that the host calls often mostly gives records of a few layouts. A writer made for one of those, and for
// the function's annotation, copies such a result several times as fast as an Exporter, and charges the same.
import type { Call } from "../../sandbox/call.ts";
import { distinctText, generate, interned } from "../../sandbox/codegen.ts";
import type { PrimitiveTable } from "../graph/primitive-table.ts";
import { flatProperty } from "../values/flat.ts";
import type { Shape } from "../values/shape.ts";
import { chargeList, SLOT_BYTES } from "../values/sizes.ts";
import { RecordState } from "../values/state.ts";
import { Struct } from "../values/struct.ts";
import { Float, type Value } from "../values/value.ts";
import { exportString, leavesFree, shapesOfFields } from "./to-host.ts";

/** Undefined, with nothing done, for a value that it is not made for. */
export type ResultWriter = (call: Call, value: Value) => object | undefined;

const MOST_KEYS = 32;

/** Whether a float leaves as the same number in both editions. */
export const keepsFloats = (shape: Shape | undefined): boolean =>
  shape === undefined || shape.kind === "float64" || (shape.kind === "plain" && shape.name === "Number");

export const keepsInts = (shape: Shape | undefined): boolean =>
  keepsFloats(shape) || (shape?.kind === "plain" && shape.name === "Int");

/** Sets the variable `out` from the variable `item`. */
function fieldText(out: string, shapeName: string, shape: Shape | undefined, floatText: string): string {
  return `if (typeof item === "boolean"${keepsInts(shape) ? ' || typeof item === "number"' : ""}) ${out} = item;
else if (typeof item === "string") ${out} = exportString(call, item);
${keepsFloats(shape) ? `else if (item instanceof Float) ${out} = ${floatText};` : ""}
else ${out} = (exporter ??= exporterOf(call)).convertPart(item, ${shapeName}, 1);`;
}

/** A writer for values like `sample`, which passes others to `next`. Undefined unless that leaves as a small object. */
export function resultWriterFor(
  sample: Value,
  shape: Shape | undefined,
  { edition, boundary: { exporterOf } }: PrimitiveTable,
  next: ResultWriter | undefined,
): ResultWriter | undefined {
  const isRecord = sample instanceof RecordState;
  const isObject = isRecord || (sample instanceof Struct && shape?.kind === "struct");
  // Edition 2 first takes such an annotation apart.
  if (!isObject || shape?.kind === "optional" || shape?.kind === "sum") return undefined;
  const { layout, layout: { keys }, flatForm } = sample;
  if (keys.length > MOST_KEYS) return undefined;
  const shapeAt = shapesOfFields(shape, keys);
  const constants: Record<string, unknown> = {};
  const fields = keys.map((key, index) => {
    constants[`key${index}`] = interned(key);
    const fieldShape = constants[`shape${index}`] = shapeAt(index);
    const flat = `value.${flatProperty(index)}`;
    const item = flatForm === undefined ? `values[${index}]` : flatForm.isFloat[index] ? `new Float(${flat})` : flat;
    return `${leavesFree(key) ? "" : `call.allocate(${key.length});`}
let out${index};
{
const item = ${item};
${fieldText(`out${index}`, `shape${index}`, fieldShape, edition === 2 ? "item.value + 0" : "item.value")}
}`;
  });
  // A computed key makes a field of the object's own, even if it is `__proto__`.
  const text = `return function (call, value) {
if (!(value instanceof Holder) || value.layout !== layout || value.flatForm !== flatForm) return next?.(call, value);
call.charge(1);
chargeList(call, ${keys.length}, ${isRecord ? 2 * SLOT_BYTES : 0});
${flatForm === undefined ? "const values = value.values;" : ""}
let exporter;
${fields.join("\n")}
exporter?.finish();
return { ${keys.map((_, index) => `[key${index}]: out${index}`).join(", ")} };
};`;
  const support = { chargeList, exporterOf, exportString, Float, Holder: isRecord ? RecordState : Struct };
  return generate(distinctText(text), { ...constants, ...support, flatForm, layout, next });
}
