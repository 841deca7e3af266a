// Reads the fields of records and structs that have been built, whether flat or with an array of values.
import { flatProperty } from "../../values/flat.ts";
import { ANY, Kind } from "../../values/kinds.ts";
import type { Layout } from "../../values/state.ts";
import { type Emitter, kindTest } from "./emitter.ts";
import { canBeFlat, flatFormOf, type Holder, noteRead } from "./flat-forms.ts";
import { float, type Symbolic } from "./symbolic.ts";

interface Checked {
  readonly name: string;
  /** The variable that tells whether it is flat, if its layout has such a form. */
  readonly isFlat: string | undefined;
}

export function checkLayout(emitter: Emitter, value: Symbolic, holder: Holder, layout: Layout): Checked {
  const { output } = emitter;
  if (!(emitter.kindsOf(value) & holder)) emitter.unexpected();
  const name = emitter.box(value);
  return emitter.once(`fields ${name} ${holder} ${output.refer(layout)}`, () => {
    const form = flatFormOf(holder, layout);
    if (form === undefined) {
      emitter.guardLayout(emitter.narrow(value, holder), layout);
      // Other code may yet give the layout a form, and this code is then better made again.
      if (canBeFlat(layout)) emitter.guardHere(`${name}.flatForm === undefined`);
      emitter.neverFlat.add(layout);
      noteRead(layout);
      return { name, isFlat: undefined };
    }
    const isFlat = emitter.load(`${name} !== null && ${name}.flatForm === ${output.refer(form)}`).name;
    emitter.guard(`${isFlat} || (${kindTest(name, holder)} && ${name}.layout === ${output.refer(layout)})`);
    emitter.noteKinds(name, holder);
    return { name, isFlat };
  });
}

/** `seen` is the kinds that the field has had here, or ANY if that is not known. */
export function readField(
  emitter: Emitter,
  value: Symbolic,
  [holder, layout]: readonly [Holder, Layout],
  index: number,
  seen: number,
): Symbolic {
  const { name, isFlat } = checkLayout(emitter, value, holder, layout);
  const plain = `${name}.values[${index}]`;
  const flat = `${name}.${flatProperty(index)}`;
  const form = flatFormOf(holder, layout);
  if (isFlat === undefined || !form!.isFloat[index]) {
    const field = emitter.load(isFlat === undefined ? plain : `${isFlat} ? ${flat} : ${plain}`);
    // So that a record which is built from this one can be flat.
    if (seen === Kind.Float) emitter.narrow(field, seen);
    return field;
  }
  const expectsFloat = seen === Kind.Float || (seen === ANY && !form!.hasMisfits);
  if (!expectsFloat) return emitter.load(`${isFlat} ? new Float(${flat}) : ${plain}`);
  return emitter.once(`float ${plain}`, () => {
    emitter.guard(`${isFlat} || (${kindTest(plain, Kind.Float)}) || ${emitter.output.refer(form)}.noteMisfit()`);
    return float(emitter.load(`${isFlat} ? ${flat} : ${plain}.value`).name);
  });
}
