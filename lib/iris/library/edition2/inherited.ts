// The primitives that edition 2 shares with edition 1. Their arguments are held to their types on the way in.
import type { Call } from "../../../sandbox/call.ts";
import { SourceFile } from "../../../sandbox/source.ts";
import { PrimitiveTable } from "../../graph/primitive-table.ts";
import type { Body, NativeBody, Primitive, Run } from "../../graph/primitive.ts";
import { TypeScope } from "../../resolve/type-scope.ts";
import { parseType } from "../../syntax/parser.ts";
import { wrap } from "../../values/int.ts";
import { asWhole } from "../../values/numbers.ts";
import { type Rounding, roundToInt } from "../../values/strict/arithmetic.ts";
import { mismatch, needBool, needFloat, needInt, needList, needNumeric, needStr } from "../../values/strict/need.ts";
import { displayData, showData } from "../../values/strict/show.ts";
import { isStr, makeStr } from "../../values/text.ts";
import { Float, isCallable, Nat, type Value } from "../../values/value.ts";
import type { Revision } from "./entry.ts";

type Conversion = (call: Call, user: string, value: Value) => Value;

const CONVERSIONS: Readonly<Record<string, Conversion>> = {
  Int: (_call, user, value) => needInt(user, value),
  Number: (_call, user, value) => new Float(needFloat(user, value)),
  Float64: (_call, user, value) => new Float(needFloat(user, value)),
  Bool: (_call, user, value) => needBool(user, value),
  String: (_call, user, value) => needStr(user, value),
  // Some take their function and their list in either order.
  List: (_call, user, value) => isCallable(value) ? value : needList(user, value),
};

function conversionsFor({ name, type, arity }: Primitive): (Conversion | undefined)[] {
  const { parameters } = new TypeScope().split(parseType(new SourceFile(name, type)), arity);
  return parameters.map((parameter) => parameter?.kind === "named" ? CONVERSIONS[parameter.name] : undefined);
}

/** The body of `primitive`, whose arguments go through `convert` first. */
export function converting(primitive: Primitive, convert: (call: Call, args: Value[]) => Value[]): Body {
  const wrap = (body: NativeBody): NativeBody =>
    "run" in body
      ? { waits: body.waits, run: (call, ...args) => body.run(call, ...convert(call, args)) }
      : { drive: (call, ...args) => body.drive(call, ...convert(call, args)) };
  if ("iris" in primitive) throw new Error(`${primitive.name} is written in IRIS, and must check its own arguments`);
  return "bind" in primitive ? { bind: (site) => wrap(primitive.bind(site)) } : wrap(primitive);
}

export function checkingTypes(primitive: Primitive): Body {
  let conversions: (Conversion | undefined)[] | undefined;
  return converting(primitive, (call, args) => {
    conversions ??= conversionsFor(primitive);
    return args.map((arg, index) => conversions![index]?.(call, primitive.name, arg) ?? arg);
  });
}

const rounding = (name: string, how: Rounding): Body => ({
  run: (_call, x) => roundToInt(name, needNumeric(name, x), how),
});

/** Bytes are written as they are. */
function printing(primitive: Primitive): Body {
  return converting(
    primitive,
    (call, [value]) => [value instanceof Uint8Array || isStr(value) ? value : makeStr(displayData(call, value))],
  );
}

/** For one whose argument only makes it a function. */
export function ignoring(primitive: Primitive, remedy?: string): Revision {
  const convert = (_call: Call, args: Value[]): Value[] => {
    if (args[0] === null || args[0] === 0) return args;
    throw mismatch(primitive.name, "`()`", args[0], remedy);
  };
  return {
    maxArity: 1,
    doc: primitive.doc.replace(/(The|Its one or two) arguments? (is|are) ignored\./, "It takes `()`."),
    ...converting(primitive, convert),
  };
}

export function revisedBasics(base: PrimitiveTable): Record<string, Revision> {
  const old = (name: string): Primitive => base.required(name);
  const runOld = (name: string, call: Call, ...args: Value[]): Value =>
    (old(name) as { run: Run }).run(call, ...args) as Value;
  return {
    print: printing(old("print")),
    println: printing(old("println")),
    log: printing(old("log")),
    debug_print: printing(old("debug_print")),
    timestamp: ignoring(old("timestamp")),
    clock_ns: ignoring(old("clock_ns")),
    random: ignoring(old("random"), "for a range, take the result modulo its size"),
    show: { run: (call, value) => makeStr(showData(call, value)) },
    kg_neighbors: { type: "Graph -> Any -> Int -> List<(String, Int)>", ...checkingTypes(old("kg_neighbors")) },
    kg_query_by_edge_type: {
      type: "Graph -> Any -> Any -> List<String>",
      ...checkingTypes(old("kg_query_by_edge_type")),
    },
    is_unit: { doc: "Whether a value is null.", run: (_call, value) => value === null },
    type_of: {
      doc: `${old("type_of").doc} A whole float counts as an Int.`,
      run: (call, value) => runOld("type_of", call, value instanceof Float ? asWhole(value) ?? value : value),
    },
    float_to_int: { doc: "Rounds toward zero.", ...rounding("float_to_int", "trunc") },
    math_floor: rounding("math_floor", "floor"),
    math_ceil: rounding("math_ceil", "ceil"),
    math_round: rounding("math_round", "round"),
    nat_to_int: { run: (_call, value) => value instanceof Nat ? wrap(value.unsigned) : needInt("nat_to_int", value) },
    char_at: {
      doc: "The code point at an index.",
      run(call, text, index) {
        const code = runOld("char_at", call, needStr("char_at", text), needInt("char_at", index));
        if (code === -1) throw mismatch("char_at", "an index within the String", index);
        return code;
      },
    },
  };
}
