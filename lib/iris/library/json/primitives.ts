// What the standard library cannot do fast enough in IRIS.
import { expectIndex, expectString, wrongType } from "../../values/expect.ts";
import { makeStr } from "../../values/text.ts";
import { decodeJson } from "./decode.ts";
import { encodeJson } from "./encode.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";

const WIDEST_INDENT = 10;

export const library: readonly PrimitiveEntry[] = [
  {
    name: "json_decode",
    opcode: 0x4e,
    type: "String -> Result<Any, String>",
    cost: "linear",
    doc: "`Ok` of the value of a JSON text, or `Err` of a message with the line and column of its first mistake.",
    run: (call, text) => decodeJson(call, expectString(call, "json_decode", text)),
  },
  {
    name: "json_encode",
    opcode: 0x4f,
    type: "Any -> Int -> String",
    cost: "sorting",
    doc: "A value as JSON with sorted keys, indented by that many spaces; on one line for 0.",
    run(call, value, spaces) {
      const indent = expectIndex("json_encode", spaces);
      if (indent < 0 || indent > WIDEST_INDENT) {
        throw wrongType("json_encode", `an indent from 0 to ${WIDEST_INDENT}`, spaces);
      }
      return makeStr(encodeJson(call, value, indent));
    },
  },
];
