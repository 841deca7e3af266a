import { toHex } from "../../../platform/hex.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { chargeBytes, chargeString } from "../../values/sizes.ts";
import { needString } from "../../values/strict/need.ts";
import { namespace } from "../edition2/entry.ts";
import { needBytesOrText, unexpectedAt, unreadable } from "./text-arguments.ts";

export const HEX_FUNCTIONS: readonly Primitive[] = namespace("Hex", {
  encode: {
    type: "Any -> String",
    cost: "linear",
    doc: "`data`, which is Bytes or a String as UTF-8, as two lower-case digits for each byte.",
    example: ['Hex.encode "aé"', '"61c3a9"'],
    run(call, data) {
      const bytes = needBytesOrText(call, "Hex.encode", data);
      chargeString(call, 2 * bytes.length);
      return toHex(bytes);
    },
  },
  decode: {
    type: "String -> Bytes",
    cost: "linear",
    doc: "The Bytes of `text`, which is pairs of digits in either case. Anything else is a Failure.",
    example: ['Hex.decode "00fF"', "Bytes.from_list [0, 255]"],
    run(call, value) {
      const text = needString(call, "Hex.decode", value);
      const offset = text.search(/[^\da-f]/i);
      if (offset >= 0) throw unexpectedAt("Hex.decode", text, offset);
      if (text.length % 2 === 1) throw unreadable("Hex.decode", text, `it has an odd number of digits, ${text.length}`);
      chargeBytes(call, text.length / 2);
      return Uint8Array.fromHex(text);
    },
  },
});
