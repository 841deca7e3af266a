// Flattens a value, on the caller's budget: shared structure costs what it expands to. The copy holds on to nothing
// of the original, so its size is all that keeping it costs.
import type { Atom, Parcel } from "../../../effects/parcel.ts";
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { codeOf } from "../../engine/code/code.ts";
import { asList, itemAt, type List } from "../../values/list.ts";
import { describe } from "../../values/show.ts";
import {
  chargeBytes,
  chargeList,
  chargeString,
  checkLength,
  MAX_LIST_LENGTH,
  OBJECT_BYTES,
} from "../../values/sizes.ts";
import { RecordState, State } from "../../values/state.ts";
import { isStr, readStr, Text } from "../../values/text.ts";
import {
  Closure,
  Float,
  Float32,
  Nat,
  Opaque,
  PartialCall,
  Range,
  type Str,
  Tagged,
  Thunk,
  type Value,
} from "../../values/value.ts";
import { catalogOf } from "./catalog.ts";
import { Kind, KINDS } from "./ops.ts";

/** An op and an atom, which may be a boxed number. */
const PART_BYTES = 32;

function paidText(call: Call, text: Str): string {
  const raw = readStr(call, text);
  chargeString(call, raw.length);
  return raw;
}

class Packer {
  readonly ops: number[] = [];
  readonly atoms: Atom[] = [];
  bytes = OBJECT_BYTES;
  /** The parts still to come, the next one last. */
  private readonly pending: Value[] = [];

  constructor(private readonly call: Call) {}

  packAll(root: Value): void {
    for (let value: Value | undefined = root; value !== undefined; value = this.pending.pop()) this.pack(value);
    this.bytes += PART_BYTES * this.ops.length;
  }

  private pack(value: Value): void {
    if (isStr(value)) return this.sized(paidText(this.call, value), 2);
    if (typeof value !== "object" || value === null) return this.atom(Kind.Atom, value);
    if (value instanceof Float) return this.atom(Kind.Float, value.value);
    if (value instanceof Range) return this.range(value);
    const list = asList(value);
    if (list !== undefined) return this.parts(Kind.Tuple, list.length, list);
    if (value instanceof Tagged) return this.tagged(value);
    if (value instanceof State) return this.state(value);
    if (value instanceof Float32) return this.atom(Kind.Float32, value.single);
    if (value instanceof Nat) return this.atom(Kind.Nat, value.unsigned);
    if (value instanceof PartialCall) return this.parts(Kind.PartialCall, 0, [value.closure, value.given]);
    if (value instanceof Thunk) return this.parts(Kind.Thunk, 0, [value.step, value.state, value.mapped]);
    if (value instanceof Uint8Array) {
      chargeBytes(this.call, value.length);
      return this.sized(value.slice(), 1);
    }
    if (value instanceof Opaque) {
      return this.parts(Kind.Program, 0, [value.describe(this.call)]);
    }
    const path = value instanceof Closure ? catalogOf(this.call.sandbox).pathOf(codeOf(value)) : undefined;
    if (path !== undefined) return this.parts(Kind.Closure, 0, [path, (value as Closure).captured]);
    throw new IrisError("TypeError", `${describe(value)} that was made at run time cannot be shared; share its inputs`);
  }

  private atom(kind: number, atom: Atom): void {
    this.ops.push(kind);
    this.atoms.push(atom);
  }

  private sized(atom: string | Uint8Array, bytesEach: number): void {
    this.bytes += (typeof atom === "string" ? 1 : 4) * OBJECT_BYTES + bytesEach * atom.length;
    this.atom(Kind.Atom, atom);
  }

  private range({ first, length }: Range): void {
    this.atom(Kind.Range, first);
    this.atoms.push(length);
  }

  private parts(kind: number, number: number, parts: List): void {
    this.call.charge(1);
    chargeList(this.call, parts.length, PART_BYTES);
    checkLength(this.ops.length + this.pending.length + parts.length, MAX_LIST_LENGTH, "shared value");
    this.ops.push(kind + KINDS * number);
    for (let index = parts.length - 1; index >= 0; index--) this.pending.push(itemAt(parts, index));
  }

  private tagged({ variant, payload }: Tagged): void {
    const number = catalogOf(this.call.sandbox).variants.numberOf(variant);
    if (number !== undefined) return this.parts(Kind.Tagged, number, [payload]);
    this.parts(Kind.LooseTagged, 0, [variant.tag, variant.name, payload]);
  }

  private state(state: State): void {
    if (state instanceof RecordState) {
      chargeList(this.call, state.size);
      return this.parts(Kind.Record, state.size, [...state.layout.keys, ...state.values]);
    }
    const entries = state.sortedEntries(this.call);
    this.parts(Kind.Table, state.size, [...entries.map(([key]) => key), ...entries.map(([, value]) => value)]);
  }
}

export function pack(call: Call, value: Value): Parcel {
  if (typeof value === "string" || value instanceof Text) return paidText(call, value);
  if (typeof value !== "object" || value === null) return value;
  const packer = new Packer(call);
  packer.packAll(value);
  return { ops: packer.ops, atoms: packer.atoms, bytes: packer.bytes };
}
