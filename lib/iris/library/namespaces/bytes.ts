import type { Meter } from "../../../sandbox/meter.ts";
import { makePaced, pace } from "../../../sandbox/pace.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { joinBytes } from "../../values/bytes.ts";
import { copyItems, itemAt } from "../../values/list.ts";
import { chargeBytes, chargeItems, chargeList } from "../../values/sizes.ts";
import { mismatch, needBytes, needIndex, needList, needStr } from "../../values/strict/need.ts";
import type { Value } from "../../values/value.ts";
import { namespace } from "../edition2/entry.ts";
import { readNumber, writeNumber } from "./bytes/numbers.ts";
import { textOfBytes } from "./bytes/text.ts";
import { needBytesOrText } from "./text-arguments.ts";

function slice(meter: Meter, from: Value, to: Value, value: Value): Uint8Array {
  const user = "Bytes.slice";
  const part = needBytes(user, value).subarray(needIndex(user, from), needIndex(user, to));
  chargeBytes(meter, part.length);
  return new Uint8Array(part);
}

function fromList(meter: Meter, value: Value): Uint8Array {
  const user = "Bytes.from_list";
  const list = needList(user, value);
  chargeBytes(meter, list.length);
  chargeItems(meter, list.length);
  const bytes = new Uint8Array(list.length);
  for (let index = 0; index < list.length; index++) {
    pace(meter, index);
    const byte = needIndex(user, itemAt(list, index));
    if (byte < 0 || byte > 0xff) throw mismatch(user, `an Int from 0 to 255 at index ${index}`, itemAt(list, index));
    bytes[index] = byte;
  }
  return bytes;
}

function concat(meter: Meter, value: Value): Uint8Array {
  const parts = copyItems(meter, needList("Bytes.concat", value)).map((part) => needBytes("Bytes.concat", part));
  return joinBytes(meter, parts);
}

export const BYTES_FUNCTIONS: readonly Primitive[] = namespace("Bytes", {
  length: {
    type: "Bytes -> Int",
    cost: "constant",
    doc: "The number of `bytes`.",
    example: ['Bytes.length (Bytes.from_text "Zoë")', "4"],
    run: (_call, bytes) => needBytes("Bytes.length", bytes).length,
  },
  slice: {
    type: "Int -> Int -> Bytes -> Bytes",
    cost: "linear",
    doc: "The part at `from` and up to `to` of `bytes`. A negative position counts from the end.",
    example: ["Bytes.slice 1 (-1) (Bytes.from_list [1, 2, 3])", "Bytes.from_list [2]"],
    run: slice,
  },
  concat: {
    type: "List<Bytes> -> Bytes",
    cost: "linear",
    doc: "All of `parts`, one after the other.",
    example: ['Bytes.concat [Bytes.from_text "a", Bytes.from_list [0]]', "Bytes.from_list [97, 0]"],
    run: concat,
  },
  from_list: {
    type: "List<Int> -> Bytes",
    cost: "linear",
    doc: "The Bytes of `ints`, each from 0 to 255.",
    example: ["(Bytes.from_list [7, 255])[1]", "255"],
    run: fromList,
  },
  to_list: {
    type: "Bytes -> List<Int>",
    cost: "linear",
    doc: "Each of `bytes`, as an Int.",
    example: ['Bytes.to_list (Bytes.from_text "é")', "[195, 169]"],
    run(call, value) {
      const bytes = needBytes("Bytes.to_list", value);
      chargeList(call, bytes.length);
      return makePaced(call, bytes.length, (index) => bytes[index]);
    },
  },
  from_text: {
    type: "String -> Bytes",
    cost: "linear",
    doc: "`text` in UTF-8.",
    example: ['Bytes.from_text "aé"', "Bytes.from_list [97, 195, 169]"],
    run: (call, text) => needBytesOrText(call, "Bytes.from_text", needStr("Bytes.from_text", text)),
  },
  to_text: {
    type: "Bytes -> String",
    cost: "linear",
    doc:
      "The text in `bytes`: UTF-8, or UTF-16 after a byte-order mark. The mark is dropped. Other bytes are a Failure.",
    example: ["Bytes.to_text (Bytes.from_list [255, 254, 97, 0, 233, 0])", '"aé"'],
    run: (call, bytes) => textOfBytes(call, "Bytes.to_text", needBytes("Bytes.to_text", bytes)),
  },
  read: {
    type: "String -> Int -> Bytes -> Number",
    cost: "constant",
    doc: "The number of `kind` at `offset` in `bytes`. The kinds are `u8` and `i8`, and `u16`, `i16`, `u32`, `i32`, " +
      "`u64`, `i64`, `f32` and `f64` with `le` or `be` added. A `u64` beyond an Int is a Decimal.",
    example: ['Bytes.read "i16be" 1 (Bytes.from_list [0, 255, 254])', "-2"],
    run: readNumber,
  },
  write: {
    type: "String -> Number -> Bytes",
    cost: "constant",
    doc: "As a number of `kind`, the Bytes of `value`, which must be in range. The kinds are those of `Bytes.read`.",
    example: ['Bytes.write "u32le" 456', "Bytes.from_list [200, 1, 0, 0]"],
    run: writeNumber,
  },
});
