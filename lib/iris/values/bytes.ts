import type { Meter } from "../../sandbox/meter.ts";
import { chargeBytes } from "./sizes.ts";

export function joinBytes(meter: Meter, parts: readonly Uint8Array[]): Uint8Array {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  chargeBytes(meter, length);
  const joined = new Uint8Array(length);
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
