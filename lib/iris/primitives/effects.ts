import type { Primitive } from "./primitive.ts";

export const effects: readonly Primitive[] = [];
