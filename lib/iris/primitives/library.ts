import type { Primitive } from "./primitive.ts";

export const library: readonly Primitive[] = [];
