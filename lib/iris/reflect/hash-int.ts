import { hash64 } from "../../platform/blake3.ts";
import { wrap } from "../values/int.ts";
import type { Int } from "../values/value.ts";

export const hashInt = (data: string): Int => wrap(hash64(data));

/** What `hashInt` gives for the data whose `hashHex` this is. */
export function intOfHash(hex: string): Int {
  return wrap(BigInt(`0x${hex.slice(0, 16).match(/../g)!.reverse().join("")}`));
}
