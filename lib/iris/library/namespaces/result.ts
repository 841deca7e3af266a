import type { Call } from "../../../sandbox/call.ts";
import type { IrisBody, Primitive } from "../../graph/primitive.ts";
import { chargeList, FIELD_BYTES, recordBytes } from "../../values/sizes.ts";
import { mismatch, needList } from "../../values/strict/need.ts";
import { OK, Tagged, type Value } from "../../values/value.ts";
import { helper, namespace } from "../edition2/entry.ts";
import { forEachItem } from "./list/keyed.ts";

function needResult(user: string, value: Value): Tagged {
  if (value instanceof Tagged && value.variant.family === OK.family) return value;
  throw mismatch(user, "a Result (`Ok` or `Err`)", value, value === null ? "for null, use `??`" : undefined);
}

const isOk = ({ variant }: Tagged): boolean => variant.tag === OK.tag;

/** `arms` can use `g`, the function. */
function matching(user: string, arms: string): IrisBody {
  return {
    iris: `
let apply f result [cost: Zero] =
  let g = need_function f "${user}" in
  match need_result result "${user}" with ${arms}`,
    helpers: [helper("need_result", 2, (_call, value, name) => needResult(name as string, value))],
  };
}

function all(call: Call, list: Value): Tagged {
  const results = needList("Result.all", list);
  chargeList(call, results.length, FIELD_BYTES);
  const values: Value[] = [];
  let firstError: Tagged | undefined;
  forEachItem(call, results, (item) => {
    const result = needResult("Result.all", item);
    if (isOk(result)) values.push(result.payload);
    else firstError ??= result;
  });
  return firstError ?? Tagged.of(OK, values);
}

export const RESULT_FUNCTIONS: readonly Primitive[] = namespace("Result", {
  map: {
    type: "(a -> b) -> Result<a, e> -> Result<b, e>",
    cost: "callbacks",
    doc: "Applies `f` to the value in `result`, if that is `Ok`.",
    example: ["Result.map (\\n -> n + 1) (Ok 1)", "Ok(2)"],
    ...matching("Result.map", "| Ok value -> Ok (g value) | Err _ -> result"),
  },
  map_error: {
    type: "(e -> f) -> Result<a, e> -> Result<a, f>",
    cost: "callbacks",
    doc: "Applies `f` to the error in `result`, if that is `Err`.",
    example: ['Result.map_error (\\e -> e.message) (try fail "no")', 'Err("no")'],
    ...matching("Result.map_error", "| Ok _ -> result | Err error -> Err (g error)"),
  },
  and_then: {
    type: "(a -> Result<b, e>) -> Result<a, e> -> Result<b, e>",
    cost: "callbacks",
    doc: "The Result that `f` gives for the value in `result`, if that is `Ok`.",
    example: ['Result.and_then (\\n -> if n > 1 then Ok n else Err "small") (Ok 1)', 'Err("small")'],
    ...matching(
      "Result.and_then",
      '| Ok value -> need_result (g value) "the function of Result.and_then" | Err _ -> result',
    ),
  },
  or: {
    type: "a -> Result<a, e> -> a",
    cost: "constant",
    doc: "`default` if `result` is `Err`, and otherwise its value.",
    example: ["Result.or 0 (try 1 // 0)", "0"],
    run(call, fallback, value) {
      const result = needResult("Result.or", value);
      // A payload of two or three items becomes a list only now.
      call.allocate(recordBytes(3));
      return isOk(result) ? result.payload : fallback;
    },
  },
  all: {
    type: "List<Result<a, e>> -> Result<List<a>, e>",
    cost: "linear",
    doc: "`Ok` with all the values of `results`, or the first `Err` among them.",
    example: ["Result.all [Ok 1]", "Ok([1])"],
    run: all,
  },
  is_ok: {
    type: "Result<a, e> -> Bool",
    cost: "constant",
    doc: "Whether `result` is `Ok`.",
    example: ["Result.is_ok (try 1 // 0)", "false"],
    run: (_call, result) => isOk(needResult("Result.is_ok", result)),
  },
});
