import type { Primitive } from "./primitive.ts";

export const programs: readonly Primitive[] = [];
