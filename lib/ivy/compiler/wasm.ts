// Just enough of WebAssembly's binary format. Every value is an i32, and an F32 is its bits.

/** Bytes, one to a character, because strings are joined without copying even before the host has optimised anything. */
export type Code = string;
/** Code that leaves one value, or a constant. */
export type Value = Code | number;

const byte = String.fromCharCode;

function unsigned(value: number): Code {
  if (value < 0x80) return byte(value);
  if (value < 0x4000) return byte(0x80 | (value & 0x7f), value >>> 7);
  return byte(0x80 | (value & 0x7f)) + unsigned(value >>> 7);
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? byte(value & 0x7f) : byte(0x80 | (value & 0x7f)) + signed(value >> 7);
}

export function code(value: Value): Code {
  if (typeof value === "string") return value;
  return value >= 0 && value < 0x40 ? byte(0x41, value) : "\x41" + signed(value | 0);
}

function codeOfAll(values: readonly Value[]): Code {
  let all = "";
  for (let at = 0; at < values.length; at++) all += code(values[at]);
  return all;
}

const unary = (opcode: Code) => (a: Value): Code => code(a) + opcode;
const binary = (opcode: Code) => (a: Value, b: Value): Code => code(a) + code(b) + opcode;

export const not = unary("\x45");
export const eq = binary("\x46");
export const ne = binary("\x47");
export const lt = binary("\x48");
export const ltUnsigned = binary("\x49");
export const le = binary("\x4c");
export const leUnsigned = binary("\x4d");
export const add = binary("\x6a");
export const sub = binary("\x6b");
export const mul = binary("\x6c");
export const divUnsigned = binary("\x6e");
export const remUnsigned = binary("\x70");
export const and = binary("\x71");
export const or = binary("\x72");
export const xor = binary("\x73");
export const shl = binary("\x74");
export const shr = binary("\x76");
export const rotl = binary("\x77");
export const rotr = binary("\x78");

/** Widens both to i64, multiplies, and keeps the upper half. */
export const mulHigh = (a: Value, b: Value): Code => code(a) + "\xad" + code(b) + "\xad\x7e\x42\x20\x88\xa7";

const onFloats = (opcodes: Code) => (a: Value, b: Value): Code => code(a) + "\xbe" + code(b) + "\xbe" + opcodes;

export const f32 = {
  add: onFloats("\x92\xbc"),
  sub: onFloats("\x93\xbc"),
  mul: onFloats("\x94\xbc"),
  div: onFloats("\x95\xbc"),
  eq: onFloats("\x5b"),
  ne: onFloats("\x5c"),
  lt: onFloats("\x5d"),
  le: onFloats("\x5f"),
  fromUnsigned: unary("\xb3\xbc"),
};

/** Parameters come first. */
export const local = (index: number): Code => "\x20" + unsigned(index);
export const set = (target: Code, value: Value): Code => code(value) + "\x21" + target.slice(1);
/** Sets a local and leaves its value. */
export const tee = (target: Code, value: Value): Code => code(value) + "\x22" + target.slice(1);

export const load = (address: Value, offset: number): Code => code(address) + "\x28\x02" + unsigned(offset);
export const store = (address: Value, offset: number, value: Value): Code =>
  code(address) + code(value) + "\x36\x02" + unsigned(offset);

export const select = (condition: Code, ifSo: Value, ifNot: Value): Code =>
  code(ifSo) + code(ifNot) + condition + "\x1b";
export const leave = (result: Value = ""): Code => code(result) + "\x0f";

export function when(condition: Code, then: Code, otherwise?: Code): Code {
  return condition + "\x04\x40" + then + (otherwise === undefined ? "" : "\x05" + otherwise) + "\x0b";
}

/** Evaluates each condition only if those before it hold, and otherwise leaves the block that is `depth` out. */
function unlessAll(conditions: readonly Code[], depth: Code): Code {
  let all = "";
  for (let at = 0; at < conditions.length; at++) all += conditions[at] + "\x45\x0d" + depth;
  return all;
}

export function whenAll(conditions: readonly Code[], then: Code, otherwise?: Code): Code {
  const guarded = "\x02\x40" + unlessAll(conditions, "\x00") + then;
  return otherwise === undefined ? guarded + "\x0b" : "\x02\x40" + guarded + "\x0c\x01\x0b" + otherwise + "\x0b";
}

export function whileAll(conditions: readonly Code[], body: Code): Code {
  return "\x02\x40\x03\x40" + unlessAll(conditions, "\x01") + body + "\x0c\x00\x0b\x0b";
}

/** Runs the case with this index, if there is one. */
export function switchOn(index: Code, cases: readonly Code[]): Code {
  const targets = vector(cases.map((_, at) => unsigned(at))) + unsigned(cases.length);
  const bodies = cases.map((body, at) => "\x0b" + body + "\x0c" + unsigned(cases.length - 1 - at));
  return "\x02\x40".repeat(cases.length + 1) + index + "\x0e" + targets + bodies.join("") + "\x0b";
}

export interface Signature {
  readonly parameters: number;
  readonly returns?: boolean;
}

export interface Definition extends Signature {
  /** Beyond the parameters. */
  readonly locals: number;
  readonly body: Code;
}

const MOST_PARAMETERS = 5;
const typeIndex = ({ parameters, returns }: Signature): Code => unsigned(2 * parameters + (returns ? 1 : 0));

/** A tail call replaces the caller's frame. */
export function callFunction(index: number, args: readonly Value[], isTail: boolean): Code {
  return codeOfAll(args) + (isTail ? "\x12" : "\x10") + unsigned(index);
}

/** Calls a function of the table that returns nothing. */
export function callSlot(slot: Value, args: readonly Value[], isTail: boolean): Code {
  return codeOfAll(args) + code(slot) + (isTail ? "\x13" : "\x11") + typeIndex({ parameters: args.length }) +
    "\x00";
}

const sized = (content: Code): Code => unsigned(content.length) + content;
const vector = (items: readonly Code[]): Code => unsigned(items.length) + items.join("");
const section = (id: number, items: readonly Code[]): Code => byte(id) + sized(vector(items));

export interface ModuleParts {
  /** Functions from `env`, which also has `memory` and `table`. They are numbered before the definitions. */
  readonly imports: readonly (Signature & { readonly name: string })[];
  /** One with a name is exported, and one with a slot is put into the table. */
  readonly definitions: readonly (Definition & { readonly name?: string; readonly slot?: number })[];
}

export function encodeModule({ imports, definitions }: ModuleParts): Uint8Array<ArrayBuffer> {
  const types: Code[] = [];
  for (let count = 0; count <= MOST_PARAMETERS; count++) {
    const parameters = "\x60" + sized("\x7f".repeat(count));
    types.push(parameters + "\x00", parameters + "\x01\x7f");
  }
  const imported = (name: string, kind: Code): Code => sized("env") + sized(name) + kind;
  const exports: Code[] = [];
  const elements: Code[] = [];
  definitions.forEach(({ name, slot }, at) => {
    const index = unsigned(imports.length + at);
    if (name !== undefined) exports.push(sized(name) + "\x00" + index);
    if (slot !== undefined) elements.push("\x00" + code(slot) + "\x0b" + vector([index]));
  });
  const text = "\x00asm\x01\x00\x00\x00" +
    section(1, types) +
    section(2, [
      imported("memory", "\x02\x00\x01"),
      imported("table", "\x01\x70\x00\x00"),
      ...imports.map((entry) => imported(entry.name, "\x00" + typeIndex(entry))),
    ]) +
    section(3, definitions.map(typeIndex)) +
    section(7, exports) +
    section(9, elements) +
    section(10, definitions.map(({ locals, body }) => sized(vector([unsigned(locals) + "\x7f"]) + body + "\x0b")));
  return bytesOf(text);
}

function bytesOf(text: Code): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
