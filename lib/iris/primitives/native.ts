import type { Primitive } from "./primitive.ts";

export const native: readonly Primitive[] = [];
