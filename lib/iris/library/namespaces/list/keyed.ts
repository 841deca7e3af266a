// Functions that ask the guest's function about each item once, and then do the rest natively.
import type { Call } from "../../../../sandbox/call.ts";
import { clip, IrisError } from "../../../../sandbox/errors.ts";
import { makePaced, pace } from "../../../../sandbox/pace.ts";
import type { IrisBody, NativeBody } from "../../../graph/primitive.ts";
import { boxBytes, itemAt, type List } from "../../../values/list.ts";
import { checkLength, MAX_LIST_LENGTH, OBJECT_BYTES, SLOT_BYTES } from "../../../values/sizes.ts";
import { needList } from "../../../values/strict/need.ts";
import { quoteText } from "../../../values/strict/show.ts";
import { isTuple, type Value } from "../../../values/value.ts";
import { helper } from "../../edition2/entry.ts";
import { mapSource } from "../../edition2/loops.ts";

/** `answers` has what the function gave for each of `items`. */
export type Finish = (call: Call, user: string, items: List, answers: List) => Value;

export function keyed(user: string, finish: Finish): IrisBody {
  return {
    iris: `${mapSource(user)}
let keyed f xs [cost: Zero] = finish xs (map f xs)`,
    helpers: [helper("finish", 2, (call, items, answers) => finish(call, user, items as List, answers as List))],
  };
}

/** As `keyed`, where each item is its own answer. */
export function unkeyed(user: string, finish: Finish): NativeBody {
  return {
    run(call, list) {
      const items = needList(user, list);
      return finish(call, user, items, items);
    },
  };
}

/** Makes a TypeError say which item it is about. */
export function aboutItem(error: unknown, index: number): unknown {
  if (error instanceof IrisError && error.code === "TypeError") error.message += ` (item ${index})`;
  return error;
}

/** Pays a step for each item beforehand. */
export function forEachItem(call: Call, list: List, visit: (item: Value, index: number) => void): void {
  call.charge(list.length);
  let index = 0;
  try {
    for (; index < list.length; index++) {
      pace(call, index);
      visit(isTuple(list) ? list[index] : itemAt(list, index), index);
    }
  } catch (error) {
    throw aboutItem(error, index);
  }
}

export function repeatedKey(user: string, key: string, remedy: string): IrisError {
  return new IrisError("TypeError", `${user} got the key ${quoteText(clip(key))} twice; ${remedy}`);
}

/** For a loop that has kept no answers, and now needs them: `answer` at `index`, and `filler` in each place before. */
export function answersUpTo(call: Call, filler: Value, answer: Value, index: number): Value[] {
  call.allocate(OBJECT_BYTES + SLOT_BYTES * (index + 1) + boxBytes(answer));
  checkLength(index + 1, MAX_LIST_LENGTH, "list");
  return makePaced(call, index + 1, (place) => place === index ? answer : filler);
}
