import type { Primitive } from "../../graph/primitive.ts";
import { asNumeric } from "../../values/numbers.ts";
import { State } from "../../values/state.ts";
import { listOf, mismatch } from "../../values/strict/need.ts";
import { Struct } from "../../values/struct.ts";
import { isStr } from "../../values/text.ts";
import type { Value } from "../../values/value.ts";
import { namespace } from "../edition2/entry.ts";
import { needDocument } from "../formats/input.ts";
import { readJson } from "../formats/json-read.ts";
import { writeJson } from "../formats/json-write.ts";

function kindOf(value: Value): string {
  if (value === null) return "null";
  if (typeof value === "boolean") return "bool";
  if (isStr(value)) return "string";
  if (asNumeric(value) !== undefined) return "number";
  if (value instanceof State || value instanceof Struct) return "record";
  if (listOf(value) !== undefined) return "list";
  throw mismatch("Json.kind", "null, a Bool, a number, a String, a list or a record", value);
}

export const JSON_FUNCTIONS: readonly Primitive[] = namespace("Json", {
  parse: {
    type: "Any -> Any",
    cost: "linear",
    doc:
      "The value of `text`, a String or Bytes, with keys in order and every digit. A repeated key's last value wins.",
    example: ['Json.parse "{\\"id\\": 7, \\"tags\\": [null]}"', "{ id = 7, tags = [null] }"],
    run: (call, text) => readJson(call, needDocument(call, "Json.parse", text)),
  },
  stringify: {
    type: "Any -> String",
    cost: "linear",
    doc: "`value` as JSON on one line. An Option is its value or null, and another constructor `{ tag, value }`.",
    example: ["Json.stringify [19.90d, 2.0, null]", '"[19.9,2,null]"'],
    run: (call, value) => writeJson(call, "Json.stringify", value, 0),
  },
  pretty: {
    type: "Any -> String",
    cost: "linear",
    doc: "`value` as JSON with a line for each member, indented by two spaces.",
    example: ["Json.pretty [1, []]", '"[\\n  1,\\n  []\\n]"'],
    run: (call, value) => writeJson(call, "Json.pretty", value, 2),
  },
  kind: {
    type: "Any -> String",
    cost: "constant",
    doc: 'What `value` is: `"null"`, `"bool"`, `"number"`, `"string"`, `"list"` or `"record"`.',
    example: ['List.map Json.kind [1.5, "1", {}]', '["number", "string", "record"]'],
    run: (_call, value) => kindOf(value),
  },
});
