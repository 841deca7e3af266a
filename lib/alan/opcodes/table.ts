import { ARITHMETIC } from "./arithmetic.ts";
import { ARRAYS } from "./arrays.ts";
import { CONVERSIONS } from "./conversions.ts";
import { COPIES } from "./copies.ts";
import { DATASTORE } from "./datastore.ts";
import { HASHING } from "./hashing.ts";
import { LOGIC } from "./logic.ts";
import { LOOPS } from "./loops.ts";
import type { Opcode } from "./opcode.ts";
import { MATCHES } from "./regex.ts";
import { STRINGS } from "./strings.ts";
import { WORLD } from "./world.ts";
import { WRAPPED } from "./wrapped.ts";

/** Every opcode, by name. Only loaders look things up here. */
export const OPCODES: ReadonlyMap<string, Opcode> = new Map(
  [CONVERSIONS, ARITHMETIC, LOGIC, COPIES, STRINGS, MATCHES, ARRAYS, LOOPS, WRAPPED, HASHING, DATASTORE, WORLD]
    .flat().map((opcode) => [opcode.name, opcode]),
);
