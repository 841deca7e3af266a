// String builders. A handle is an Int that means something only during the call that made it.
import type { Call } from "../../../sandbox/call.ts";
import { machineOf } from "../../engine/interpreter/machine.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { Census } from "../../values/census.ts";
import { expectStr, wrongType } from "../../values/expect.ts";
import { isInt } from "../../values/int.ts";
import { checkLength, MAX_LIST_LENGTH, OBJECT_BYTES } from "../../values/sizes.ts";
import { concatStrs } from "../../values/text.ts";
import type { Str, Value } from "../../values/value.ts";
import { primitive } from "../entries.ts";

class Buffers {
  readonly texts: Str[] = [];

  addTo(census: Census): void {
    census.addItems(this.texts);
  }
}

const textsOf = (call: Call): Str[] => machineOf(call).local(Buffers).texts;

function expectHandle(user: string, texts: readonly Str[], handle: Value): number {
  if (typeof handle === "number" && handle >= 0 && handle < texts.length) return handle;
  throw wrongType(user, "a handle that buf_new gave during this call", handle);
}

export const buffers: readonly PrimitiveEntry[] = [
  primitive("buf_new", 0xa8, "Int", "constant", {
    doc: "The handle of a new, empty string builder.",
    run(call) {
      const texts = textsOf(call);
      call.allocate(OBJECT_BYTES);
      checkLength(texts.length + 1, MAX_LIST_LENGTH, "list of builders");
      return texts.push("") - 1;
    },
  }),
  primitive("buf_push", 0xa9, "Int -> Any -> Int", "constant", {
    doc: "Adds a String, Bytes or an Int in decimal to a builder, and gives the handle back.",
    run(call, handle, piece) {
      const texts = textsOf(call);
      const index = expectHandle("buf_push", texts, handle);
      texts[index] = concatStrs(call, texts[index], isInt(piece) ? String(piece) : expectStr(call, "buf_push", piece));
      return index;
    },
  }),
  primitive("buf_finish", 0xaa, "Int -> String", "constant", {
    doc: "Takes the text out of a builder, leaving it empty.",
    run(call, handle) {
      const texts = textsOf(call);
      const index = expectHandle("buf_finish", texts, handle);
      const text = texts[index];
      texts[index] = "";
      return text;
    },
  }),
];
