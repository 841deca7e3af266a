import type { Primitive } from "./primitive.ts";

export const threads: readonly Primitive[] = [];
