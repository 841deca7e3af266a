import type { Call } from "../../../sandbox/call.ts";
import { pace } from "../../../sandbox/pace.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { joinBytes } from "../../values/bytes.ts";
import { expectBytes, expectInt } from "../../values/expect.ts";
import { asList, itemAt } from "../../values/list.ts";
import { chargeBytes, checkLength, MAX_LIST_LENGTH, SLOT_BYTES } from "../../values/sizes.ts";
import type { Value } from "../../values/value.ts";
import { primitive } from "../entries.ts";

/** Flattens nested lists, so that a cons list works too. */
function bytesFromInts(call: Call, root: Value): Uint8Array {
  const bytes: number[] = [];
  const pending = [root];
  while (pending.length > 0) {
    const value = pending.pop()!;
    const list = asList(value);
    if (list === undefined) {
      pace(call, bytes.length);
      const int = expectInt("bytes_from_ints", value);
      bytes.push(typeof int === "number" ? int & 0xff : Number(int & 0xffn));
      continue;
    }
    call.charge(list.length);
    call.allocate(SLOT_BYTES * list.length);
    checkLength(bytes.length + pending.length + list.length, MAX_LIST_LENGTH, "list");
    for (let index = list.length - 1; index >= 0; index--) {
      pace(call, index);
      pending.push(itemAt(list, index));
    }
  }
  chargeBytes(call, bytes.length);
  return new Uint8Array(bytes);
}

export const bytes: readonly PrimitiveEntry[] = [
  primitive("bytes_from_ints", 0xe6, "Any -> Bytes", "linear", {
    doc: "The low byte of each Int in a list, which may be nested.",
    run: bytesFromInts,
  }),
  primitive("bytes_concat", 0xe7, "Bytes -> Bytes -> Bytes", "linear", {
    doc: "One run of bytes after the other.",
    run(call, first, second) {
      const left = expectBytes(call, "bytes_concat", first);
      const right = expectBytes(call, "bytes_concat", second);
      return joinBytes(call, [left, right]);
    },
  }),
  primitive("bytes_len", 0xe8, "Bytes -> Int", "constant", {
    doc: "The number of bytes.",
    run: (call, value) => expectBytes(call, "bytes_len", value).length,
  }),
];
