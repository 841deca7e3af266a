// Checks of what edition 2 sends out of the sandbox.
import { quoted } from "../../../effects/failure.ts";
import { type HeaderList, objectionTo } from "../../../effects/http-headers.ts";
import { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { copyItems, itemAt } from "../../values/list.ts";
import { chargeCharacters } from "../../values/sizes.ts";
import { State } from "../../values/state.ts";
import { listOf, mismatch, needString, needText } from "../../values/strict/need.ts";
import { isStr } from "../../values/text.ts";
import type { Str, Value } from "../../values/value.ts";

export function needData(user: string, value: Value): Str | Uint8Array {
  if (isStr(value) || value instanceof Uint8Array) return value;
  throw mismatch(user, "a String or Bytes", value, 'write it with "${…}" or `Json.stringify`');
}

function pairsOf(call: Call, user: string, headers: Value): (readonly [string, Value])[] {
  if (headers instanceof State) return headers.orderedEntries(call);
  const list = listOf(headers);
  if (list === undefined) throw mismatch(user, "a record of headers", headers);
  return copyItems(call, list).map((item) => {
    const pair = listOf(item);
    if (pair?.length !== 2) throw mismatch(user, "each header as a (name, value) pair", item);
    return [needString(call, "the name of a header", itemAt(pair, 0)), itemAt(pair, 1)];
  });
}

/** A record, or a list of pairs, which can repeat a name. Values are written as interpolation writes them. */
export function needHeaders(call: Call, user: string, headers: Value): HeaderList {
  if (headers === null) return [];
  return pairsOf(call, user, headers).map(([name, value]) => {
    const header = `the header ${quoted(name)}`;
    const text = needString(call, header, needText(call, header, value));
    chargeCharacters(call, name.length);
    const objection = objectionTo(name, text);
    if (objection !== undefined) throw new IrisError("TypeError", objection);
    return [name, text];
  });
}
