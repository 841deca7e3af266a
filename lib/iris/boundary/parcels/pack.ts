// Flattens a value, on the caller's budget: shared structure costs what it expands to. The copy holds on to nothing
// of the original, so its size is all that keeping it costs.
import type { Atom, Parcel } from "../../../effects/parcel.ts";
import type { Call } from "../../../sandbox/call.ts";
import { leavingText } from "../../../sandbox/detach.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { Numbering } from "../../../sandbox/numbering.ts";
import { pace } from "../../../sandbox/pace.ts";
import { codeOf } from "../../engine/code/code.ts";
import { type Cases, dispatch } from "../../values/dispatch.ts";
import { itemAt, type List } from "../../values/list.ts";
import { describe } from "../../values/show.ts";
import {
  chargeBytes,
  chargeList,
  chargeString,
  checkLength,
  ENTRY_BYTES,
  MAX_LIST_LENGTH,
  OBJECT_BYTES,
} from "../../values/sizes.ts";
import { Layout, RecordState, type State } from "../../values/state.ts";
import { Struct } from "../../values/struct.ts";
import { isStr, readStr } from "../../values/text.ts";
import { type Callable, PartialCall, type Str, type Tagged, type Value } from "../../values/value.ts";
import { hasEdition2 } from "../json-form.ts";
import { catalogOf } from "./catalog.ts";
import { Kind, KINDS } from "./ops.ts";

/** An op and an atom, which may be a boxed number. */
const PART_BYTES = 32;

function paidText(call: Call, text: Str): string {
  const raw = readStr(call, text);
  chargeString(call, raw.length);
  return leavingText(call, raw);
}

class Packer {
  readonly ops: number[] = [];
  readonly atoms: Atom[] = [];
  readonly layouts: Numbering<Layout> = new Numbering();
  bytes = OBJECT_BYTES;
  /** The parts still to come, the next one last. */
  private readonly pending: Value[] = [];

  constructor(readonly call: Call) {}

  /** Only edition 2 can tell the order of keys and the type of a constructor, and older logs hold neither. */
  private get isStrict(): boolean {
    return hasEdition2(this.call.sandbox);
  }

  packAll(root: Value): void {
    this.pending.push(root);
    for (let turn = 0; this.pending.length > 0; turn++) {
      pace(this.call, turn);
      dispatch(PARTS, this.pending.pop() as Value, this);
    }
    this.bytes += PART_BYTES * this.ops.length;
  }

  atom(kind: number, atom: Atom): void {
    this.ops.push(kind);
    this.atoms.push(atom);
  }

  sized(atom: string | Uint8Array, bytesEach: number): void {
    this.bytes += (typeof atom === "string" ? 1 : 4) * OBJECT_BYTES + bytesEach * atom.length;
    this.atom(Kind.Atom, atom);
  }

  parts(kind: number, number: number, parts: List): void {
    this.call.charge(1);
    chargeList(this.call, parts.length, PART_BYTES);
    checkLength(this.ops.length + this.pending.length + parts.length, MAX_LIST_LENGTH, "shared value");
    this.ops.push(kind + KINDS * number);
    for (let index = parts.length - 1; index >= 0; index--) {
      pace(this.call, index);
      this.pending.push(itemAt(parts, index));
    }
  }

  list(list: List): void {
    if (!(list instanceof Struct) || this.call.journal?.lacksFieldNames) {
      return this.parts(Kind.Tuple, list.length, list);
    }
    this.parts(Kind.Struct, list.length, list);
    this.atoms.push(this.layouts.numberOf(list.layout) ?? this.addLayout(list.layout));
  }

  private addLayout(layout: Layout): number {
    const bytes = layout.keys.reduce((sum, key) => sum + ENTRY_BYTES + 2 * key.length, OBJECT_BYTES);
    this.call.allocate(bytes);
    this.bytes += bytes;
    return this.layouts.add(layout);
  }

  tagged({ variant, payload }: Tagged): void {
    const number = catalogOf(this.call.sandbox).variants.numberOf(variant);
    if (number !== undefined) return this.parts(Kind.Tagged, number, [payload]);
    const { tag, name, family = null, hasPayload = false } = variant;
    if (this.isStrict) this.parts(Kind.LooseTagged, 1, [tag, name, payload, family, hasPayload]);
    else this.parts(Kind.LooseTagged, 0, [tag, name, payload]);
  }

  callable(callable: Callable): void {
    if (callable instanceof PartialCall) return this.parts(Kind.PartialCall, 0, [callable.closure, callable.given]);
    const path = catalogOf(this.call.sandbox).pathOf(this.call, codeOf(callable));
    if (path !== undefined) return this.parts(Kind.Closure, 0, [path, callable.captured]);
    const message = `${describe(callable)} that was made at run time cannot be shared; share its inputs`;
    throw new IrisError("TypeError", message);
  }

  state(state: State): void {
    if (state instanceof RecordState) {
      chargeList(this.call, state.size);
      return this.parts(Kind.Record, state.size, [...state.layout.keys, ...state.values]);
    }
    const entries = this.isStrict ? state.orderedEntries(this.call) : state.sortedEntries(this.call);
    this.parts(Kind.Table, state.size, [...entries.map(([key]) => key), ...entries.map(([, value]) => value)]);
  }
}

const PARTS: Cases<void, [packer: Packer]> = {
  Int: (int, packer) => packer.atom(Kind.Atom, int),
  Nat: ({ unsigned }, packer) => packer.atom(Kind.Nat, unsigned),
  Float64: ({ value }, packer) => packer.atom(Kind.Float, value),
  Float32: ({ single }, packer) => packer.atom(Kind.Float32, single),
  Decimal({ coefficient, exponent }, packer) {
    packer.atom(Kind.Decimal, coefficient);
    packer.atoms.push(exponent);
  },
  Bool: (bool, packer) => packer.atom(Kind.Atom, bool),
  String: (text, packer) => packer.sized(paidText(packer.call, text), 2),
  Bytes(bytes, packer) {
    chargeBytes(packer.call, bytes.length);
    packer.sized(bytes.slice(), 1);
  },
  Unit: (unit, packer) => packer.atom(Kind.Atom, unit),
  Tuple: (list, packer) => packer.list(list),
  Range({ first, length }, packer) {
    packer.atom(Kind.Range, first);
    packer.atoms.push(length);
  },
  Tagged: (tagged, packer) => packer.tagged(tagged),
  State: (state, packer) => packer.state(state),
  Function: (callable, packer) => packer.callable(callable),
  Thunk: ({ step, state, mapped }, packer) => packer.parts(Kind.Thunk, 0, [step, state, mapped]),
  Opaque: (opaque, packer) => packer.parts(Kind.Program, 0, [opaque.describe(packer.call)]),
};

export function pack(call: Call, value: Value): Parcel {
  if (isStr(value)) return paidText(call, value);
  if (typeof value !== "object" || value === null) return value;
  const packer = new Packer(call);
  packer.packAll(value);
  const { ops, atoms, bytes, layouts: { items: layouts } } = packer;
  return layouts.length === 0 ? { ops, atoms, bytes } : { ops, atoms, bytes, names: layouts.map(({ keys }) => keys) };
}
