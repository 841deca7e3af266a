// The types that need no declaration. Conversion, refinements and the checker all know them from this table.
import { ERR, NONE, OK, SOME, type Variant } from "../values/value.ts";

/** Those that hold no other values, as far as an annotation can say. */
const BASIC_NAMES = [
  "Int",
  "Nat",
  "Float64",
  "Float32",
  "Number",
  "Decimal",
  "Bool",
  "String",
  "Bytes",
  "Unit",
  "Program",
  "Graph",
  "Thunk",
  "Future",
] as const;

export type BasicTypeName = typeof BASIC_NAMES[number];

export type BuiltInType =
  & {
    /** For messages: its arguments as they are written in full. Leaving them all out makes them dynamic. */
    readonly usage?: string;
    /** How many arguments it may have, besides none. */
    readonly counts?: readonly number[];
  }
  & (
    | { readonly form: "basic"; readonly name: BasicTypeName }
    /** Each argument is the payload of the variant in the same position. */
    | { readonly form: "sum"; readonly variants: readonly Variant[] }
    | { readonly form: "any" | "function" | "tuple" | "range" | "list" | "state" | "neuralGuard" | "hardware" }
  );

const LIST: BuiltInType = { form: "list", usage: "<Item>", counts: [1] };
const STATE: BuiltInType = { form: "state", usage: "<Value>", counts: [1, 2] };
const OPTION: BuiltInType = { form: "sum", variants: [SOME, NONE], usage: "<Item>", counts: [1] };

export const BUILT_IN_TYPES: ReadonlyMap<string, BuiltInType> = new Map<string, BuiltInType>([
  ...BASIC_NAMES.map((name) => [name, { form: "basic", name }] as const),
  ["Float", { form: "basic", name: "Float64" }],
  ["Any", { form: "any" }],
  ["Value", { form: "any" }],
  ["Function", { form: "function" }],
  ["Tuple", { form: "tuple" }],
  ["Range", { form: "range" }],
  ["List", LIST],
  ["Array", LIST],
  ["State", STATE],
  ["Map", STATE],
  ["Record", STATE],
  ["Option", OPTION],
  ["Maybe", OPTION],
  ["Result", { form: "sum", variants: [OK, ERR], usage: "<Item, Error>", counts: [2] }],
  ["Vec", { form: "list", usage: "<Item, 3>", counts: [1, 2] }],
  ["NeuralGuard", { form: "neuralGuard", usage: "<Input, Output>", counts: [2] }],
  ["HWParam", { form: "hardware", usage: "<Type, Profile>", counts: [2] }],
]);

/** The arguments that describe the data in a value: not a State's key, a Vec's length or a hardware profile. */
export function heldArguments<Argument>(type: BuiltInType | undefined, args: readonly Argument[]): Argument[] {
  if (type?.form === "state") return args.slice(-1);
  if (type?.form === "sum") return args.slice(0, type.counts![0]);
  return type?.form === "list" || type?.form === "hardware" ? args.slice(0, 1) : [];
}
