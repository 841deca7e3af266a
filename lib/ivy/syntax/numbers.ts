// Number literals. Each reader gives undefined for text that is not one.

import { nearestFloat32 } from "../../sandbox/float32.ts";

const N32 = /^(?:0x[\da-fA-F_]*|0o[0-7_]*|0b[01_]*|\d[\d_]*)$/;
const F32 = /^[+-](?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** The value may be too large for an N32. */
export function readNatural(text: string): number | undefined {
  if (!N32.test(text)) return undefined;
  const digits = text.replaceAll("_", "");
  return /^0[xob]$/.test(digits) ? 0 : Number(digits);
}

export function readFloat(text: string): number | undefined {
  if (/^.nan$/i.test(text)) return NaN;
  if (/^.inf(?:inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  return F32.test(text) ? nearestFloat32(text) : undefined;
}
