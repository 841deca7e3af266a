import type { Primitive } from "../../graph/primitive.ts";
import { needString } from "../../values/strict/need.ts";
import { Float } from "../../values/value.ts";
import { namespace } from "../edition2/entry.ts";
import { fixedText, FRACTION_SYNTAX, numberIn } from "./number-text.ts";
import { unreadable } from "./text-arguments.ts";

export const FLOAT_FUNCTIONS: readonly Primitive[] = namespace("Float", {
  parse: {
    type: "String -> Float64",
    cost: "linear",
    doc: "The float nearest to the number in `text`, such as `.5`, `+1` or `2e3`. Anything else is a Failure.",
    example: ['Float.parse " 007.50"', "7.5"],
    run(call, value) {
      const text = needString(call, "Float.parse", value);
      const number = numberIn("Float.parse", text, FRACTION_SYNTAX);
      const float = Number(number);
      if (Number.isFinite(float) && (float !== 0 || !/^[-+0.]*[1-9]/.test(number))) return new Float(float);
      throw unreadable("Float.parse", text, `it is too ${float === 0 ? "small" : "large"} for a float`);
    },
  },
  format: {
    type: "Int -> Number -> String",
    cost: "linear",
    doc: "Writes, with exactly `places` digits after the point, the number `x`. Halves go away from zero.",
    example: ["Float.format 2 1.005", '"1.01"'],
    run: (call, places, x) => fixedText(call, "Float.format", places, x),
  },
});
