// The inverse of pack.ts. A bundle is read backwards, so that the parts of a value are ready before the value is.
import { type Atom, type Bundle, isBundle, type Parcel } from "../../../effects/parcel.ts";
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { mapPaced, pace } from "../../../sandbox/pace.ts";
import type { Run } from "../../graph/primitive.ts";
import { Decimal } from "../../values/decimal.ts";
import { KeyMap } from "../../values/key-map.ts";
import { layoutFor, structLayout } from "../../values/layouts.ts";
import { chargeCharacters, chargeItems, ENTRY_BYTES } from "../../values/sizes.ts";
import { Layout, RecordState, TableState } from "../../values/state.ts";
import { Struct } from "../../values/struct.ts";
import { makeStr, readStr, stringValue } from "../../values/text.ts";
import {
  Closure,
  Float,
  Float32,
  Nat,
  PartialCall,
  Range,
  type Str,
  Tagged,
  Thunk,
  type Tuple,
  type Value,
  type Variant,
} from "../../values/value.ts";
import { catalogOf, type CodePath } from "./catalog.ts";
import { Kind, KINDS } from "./ops.ts";

class Unpacker {
  /** Finished values, the first part of the next container on top. */
  private readonly values: Value[] = [];
  private atomsLeft: number;

  constructor(private readonly call: Call, private readonly bundle: Bundle) {
    this.atomsLeft = bundle.atoms.length;
  }

  unpackAll(): Value {
    const { ops } = this.bundle;
    for (let index = ops.length - 1; index >= 0; index--) {
      pace(this.call, index);
      const value = this.unpack(ops[index] % KINDS as Kind, Math.floor(ops[index] / KINDS));
      this.values.push(value);
    }
    return this.part();
  }

  private unpack(kind: Kind, number: number): Value {
    switch (kind) {
      case Kind.Atom: {
        const atom = this.atom();
        if (typeof atom !== "string") return atom;
        chargeCharacters(this.call, atom.length);
        return makeStr(atom);
      }
      case Kind.Float:
        return new Float(this.atom() as number);
      case Kind.Float32:
        return new Float32(this.atom() as number);
      case Kind.Nat:
        return new Nat(this.atom() as bigint);
      case Kind.Range: {
        const length = this.atom() as number;
        return new Range(this.atom() as number, length);
      }
      case Kind.Decimal: {
        const exponent = this.atom() as number;
        return new Decimal(this.atom() as number | bigint, exponent);
      }
      case Kind.Tuple:
        return this.parts(number);
      case Kind.Struct:
        return new Struct(structLayout(this.bundle.names![this.atom() as number]), this.parts(number));
      case Kind.Tagged:
        return Tagged.of(catalogOf(this.call.sandbox).variants.items[number], this.part());
      case Kind.LooseTagged:
        return this.looseTagged(number);
      case Kind.Record:
      case Kind.Table:
        return this.state(kind, number);
      case Kind.Closure:
        return new Closure(
          catalogOf(this.call.sandbox).codeAt(this.call, this.part() as CodePath),
          this.part() as Tuple,
        );
      case Kind.PartialCall:
        return new PartialCall(this.part() as Closure, this.part() as Tuple);
      case Kind.Thunk:
        return new Thunk(this.part(), this.part(), this.part() as boolean);
      case Kind.Program: {
        const revive = catalogOf(this.call.sandbox).primitives.required("revive_opaque") as { run: Run };
        return revive.run(this.call, this.part()) as Value;
      }
      default:
        throw new Error(`there is no kind ${kind satisfies never}`);
    }
  }

  private atom(): Atom {
    return this.bundle.atoms[--this.atomsLeft];
  }

  private part(): Value {
    return this.values.pop() as Value;
  }

  private parts(count: number): Value[] {
    return this.values.splice(this.values.length - count).reverse();
  }

  private looseTagged(form: number): Tagged {
    const [tag, name, payload, family, hasPayload] = this.parts(form === 0 ? 3 : 5);
    return Tagged.of({ tag, name, family: family ?? undefined, hasPayload } as Variant, payload);
  }

  private state(kind: number, size: number): Value {
    const keys = this.parts(size).map((key) => readStr(this.call, key as Str));
    const values = this.parts(size);
    const layout = kind === Kind.Record ? layoutFor(keys) : undefined;
    if (layout !== undefined) return new RecordState(layout, values);
    this.call.allocate(ENTRY_BYTES * size);
    if (kind === Kind.Record) return new RecordState(new Layout(keys, this.call), values);
    return TableState.of(
      this.call,
      KeyMap.from(mapPaced(this.call, keys, (key, index) => [key, values[index]]), this.call),
    );
  }
}

export function unpack(call: Call, parcel: Parcel): Value {
  if (typeof parcel === "string") return stringValue(call, parcel);
  if (!isBundle(parcel)) return parcel;
  try {
    call.allocate(2 * parcel.bytes);
    chargeItems(call, parcel.ops.length);
    return new Unpacker(call, parcel).unpackAll();
  } catch (cause) {
    if (cause instanceof IrisError || call.journal?.replaying !== true) throw cause;
    throw new IrisError("ReplayError", "the log holds a value that this program cannot have made", { cause });
  }
}
