// The built-in extrinsics as code, on the bits of N32s and of F32s.
import type { BuiltIn } from "../extrinsics.ts";
import {
  add,
  and,
  type Code,
  divUnsigned,
  eq,
  f32,
  leUnsigned,
  ltUnsigned,
  mul,
  mulHigh,
  ne,
  or,
  remUnsigned,
  rotl,
  rotr,
  shl,
  shr,
  sub,
  type Value,
  xor,
} from "./wasm.ts";

type Operation = (a: Value, b: Value) => Code;

/** A divisor is not zero. */
export const ON_NATURALS: Partial<Record<BuiltIn, Operation>> = {
  add,
  sub,
  mul,
  div: divUnsigned,
  rem: remUnsigned,
  eq,
  ne,
  lt: ltUnsigned,
  le: leUnsigned,
  n32_shl: shl,
  n32_shr: shr,
  n32_rotl: rotl,
  n32_rotr: rotr,
  n32_and: and,
  n32_or: or,
  n32_xor: xor,
  n32_add_high: (a, b) => ltUnsigned(add(a, b), a),
  n32_mul_high: mulHigh,
};

/** All but the remainder, which WebAssembly lacks. */
export const ON_FLOATS: Partial<Record<BuiltIn, Operation>> = f32;
