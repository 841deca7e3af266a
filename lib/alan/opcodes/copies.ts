// Putting a value in a cell: a literal, or a copy of another cell.
import { copy } from "../memory.ts";
import { ANY, BOOL, FIXED, FLOATS, I64, type Kind, NARROW_INTEGERS, STR, VARIABLE } from "./kinds.ts";
import { type Caller, type Opcode, opcode } from "./opcode.ts";

const SCALARS: readonly Kind<unknown>[] = [...NARROW_INTEGERS, I64, ...FLOATS, BOOL];

export const COPIES: readonly Opcode<Caller>[] = [
  ...SCALARS.map((kind) => opcode(`set${kind.name}`, [kind], kind, (_, literal) => literal, { takesLiteral: true })),
  ...SCALARS.map(({ name }) => opcode(`copy${name}`, [FIXED], FIXED, (_, word) => word)),
  opcode("copyvoid", [ANY], ANY, ({ call }, value) => copy(call, value)),
  opcode("copystr", [STR], STR, (_, text) => text),
  opcode("copyarr", [VARIABLE], VARIABLE, ({ call }, value) => copy(call, value)),
  opcode("setestr", [], STR, () => ""),
  opcode("zeroed", [], FIXED, () => 0),
];
