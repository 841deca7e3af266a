// Reads the fields of records and structs that have been built, whether flat or with an array of values.
import { FlatForm, flatProperty } from "../../values/flat.ts";
import { Kind, NUMBER, within } from "../../values/kinds.ts";
import type { Layout } from "../../values/state.ts";
import { type Emitter, type Fork, kindTest } from "./emitter.ts";
import { canBeFlat, flatFormOf, type Holder, noteRead } from "./flat-forms.ts";
import { boxed, float, type Symbolic } from "./symbolic.ts";

/** A value whose layout has a flat form. All the fields that come to be used are read where that was tested. */
interface MaybeFlat {
  readonly form: FlatForm;
  readonly isFlat: string;
  readonly fork: Fork;
  readonly fields: Symbolic[];
}

interface Checked {
  readonly name: string;
  readonly flat?: MaybeFlat;
}

export function checkLayout(emitter: Emitter, value: Symbolic, holder: Holder, layout: Layout): Checked {
  const { output } = emitter;
  if (!(emitter.kindsOf(value) & holder)) emitter.unexpected();
  const name = emitter.box(value);
  return emitter.once<Checked>(`fields ${name} ${holder} ${output.refer(layout)}`, () => {
    const form = flatFormOf(holder, layout);
    if (form === undefined) {
      emitter.guardLayout(emitter.narrow(value, holder), layout);
      // Other code may yet give the layout a form, and this code is then better made again.
      if (canBeFlat(layout)) emitter.guardHere(`${name}.flatForm === undefined`);
      emitter.neverFlat.add(layout);
      noteRead(layout);
      return { name };
    }
    const isFlat = `${name} !== null && ${name}.flatForm === ${output.refer(form)}`;
    const fork = emitter.fork(isFlat);
    fork.guardOtherwise(`${kindTest(name, holder)} && ${name}.layout === ${output.refer(layout)}`);
    emitter.noteKinds(name, holder);
    return { name, flat: { form, isFlat, fork, fields: [] } };
  });
}

function readEither(emitter: Emitter, name: string, holder: MaybeFlat, index: number, seen: number): Symbolic {
  const { form, isFlat, fork, fields } = holder;
  const flat = `${name}.${flatProperty(index)}`;
  const plain = `${name}.values[${index}]`;
  if (!form.isFloat[index]) return fields[index] ??= boxed(fork.define(flat, plain));
  if (fields[index] !== undefined) return fields[index];
  if (!form.hasMisfits) {
    fork.guardOtherwise(`${kindTest(plain, Kind.Float)} || ${emitter.output.refer(form)}.noteMisfit()`);
    return fields[index] = float(fork.define(flat, `${plain}.value`));
  }
  // The check now waits for the read, where the interpreter learns from its failure.
  if (seen & Kind.Float && seen & NUMBER && within(seen, NUMBER | Kind.Float)) {
    // Such as a position that starts as the Int 0.
    emitter.guard(`${isFlat} || ${kindTest(plain, seen)}`);
    const number = emitter.load(`${isFlat} ? ${flat} : typeof ${plain} === "number" ? ${plain} : ${plain}.value`);
    return {
      form: "double",
      name: number.name,
      isFloat: emitter.load(`${isFlat} || typeof ${plain} !== "number"`).name,
    };
  }
  if (seen !== Kind.Float) return emitter.load(`${isFlat} ? new Float(${flat}) : ${plain}`);
  emitter.guard(`${isFlat} || ${kindTest(plain, Kind.Float)}`);
  return float(emitter.load(`${isFlat} ? ${flat} : ${plain}.value`).name);
}

/** `seen` is the kinds that the field has had here, or ANY if that is not known. */
export function readField(
  emitter: Emitter,
  value: Symbolic,
  [holder, layout]: readonly [Holder, Layout],
  index: number,
  seen: number,
): Symbolic {
  const { name, flat } = checkLayout(emitter, value, holder, layout);
  const field = flat ? readEither(emitter, name, flat, index, seen) : emitter.load(`${name}.values[${index}]`);
  // So that a record which is built from this one can be flat.
  if (seen === Kind.Float && field.form === "boxed") emitter.narrow(field, seen);
  return field;
}
