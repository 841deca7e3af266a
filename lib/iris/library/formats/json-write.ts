// Edition 2's values as JSON text. No loop of ours copies characters nearly as fast as the host's JSON.stringify, so
// that is given a metered copy of the value. One that is too deep or otherwise unsuited to it goes to `Writer`.
// Which of the two writes a value depends on the value alone, and so do the steps.
import type { Call } from "../../../sandbox/call.ts";
import { pace, Pacer } from "../../../sandbox/pace.ts";
import { keepSpecimens } from "../../../sandbox/specimens.ts";
import { DEEPEST_RECURSION } from "../../boundary/from-host.ts";
import { decimalToFloat } from "../../values/decimal.ts";
import { type Cases, dispatch } from "../../values/dispatch.ts";
import { itemAt, type List } from "../../values/list.ts";
import { asNumeric, numberText } from "../../values/numbers.ts";
import {
  chargeCharacters,
  chargeString,
  checkLength,
  ENTRY_BYTES,
  ITEMS_PER_STEP,
  MAX_LIST_LENGTH,
  MAX_STRING_LENGTH,
  OBJECT_BYTES,
  SLOT_BYTES,
} from "../../values/sizes.ts";
import { RecordState, type State } from "../../values/state.ts";
import { makeStr, readStr } from "../../values/text.ts";
import { Float, isTuple, type Str, type Tagged, type Value } from "../../values/value.ts";
import { LONGEST_ESCAPE, NEEDS_ESCAPE } from "../json/encode.ts";
import { heldBy, isOption, TAGGED_KEYS, writeAnyJson } from "./json-notation.ts";
import { makerFor, type MemberConverter, ObjectMaker } from "./json-objects.ts";

/** What a member is taken to add to the text besides its strings. No Int with its comma is twice as long. */
const MEMBER_LENGTH = 10;
const FLOAT_LENGTH = 8;
/** Up to this length, escapes are paid for once they are written: looking for them would take longer than that. */
const LONGEST_UNSCANNED = 2 ** 22;
/** The host writes this much in tens of milliseconds. Letting it be interrupted makes it several times slower. */
const LONGEST_UNWATCHED = 2 ** 23;
/** From here on, the host writes an exponent with a `+`. */
const FIRST_WITH_EXPONENT = 1e21;
/** A Decimal within these has the same text as the nearest float. */
const SURE_COEFFICIENT = 1e15;
const MOST_PLACES = 6;
const RAW_NUMBER_STEPS = 4;
const AWKWARD_KEY_STEPS = 4;

const { rawJSON } = JSON as unknown as { rawJSON(text: string): object };
const TAGGED_MAKER = new ObjectMaker(TAGGED_KEYS);
/** Thrown to end the copying. Not an Error, since it needs no stack. */
const UNSUITED = Symbol("unsuited");

class Copier implements MemberConverter {
  /** About how long the text will be. */
  length = 0;
  hasSurrogates = false;
  private readonly mayGenerate: boolean;
  /** Records come in runs, so each depth first tries the maker of its last one. */
  private readonly lastMakers: ObjectMaker[] = [TAGGED_MAKER];

  constructor(readonly call: Call, private readonly indent: number) {
    this.mayGenerate = call.sandbox.host.engine !== "interpreter";
  }

  /** The commonest forms come first. */
  member(value: Value, depth: number): unknown {
    if (typeof value === "string") return this.text(value);
    if (typeof value !== "object") return typeof value === "bigint" ? this.rawNumber(String(value)) : value;
    if (value === null) return null;
    if (isTuple(value)) return this.list(value, depth);
    if (value.constructor === RecordState) return this.record(value as RecordState, depth);
    return value instanceof Float ? this.float(value) : dispatch(COPIES, value, this, depth);
  }

  text(text: string): string {
    if ((this.length += text.length) > LONGEST_UNSCANNED) this.allowForEscapes(text);
    return text;
  }

  float(float: Float): unknown {
    this.length += FLOAT_LENGTH;
    if (Math.abs(float.value) < FIRST_WITH_EXPONENT) return float.value;
    return Number.isFinite(float.value) ? this.rawNumber(numberText(float)) : unsuited();
  }

  rawNumber(text: string): object {
    this.call.charge(RAW_NUMBER_STEPS);
    this.call.allocate(2 * ENTRY_BYTES);
    this.length += text.length;
    return rawJSON(text);
  }

  list(items: List, depth: number): unknown[] {
    const { length } = items;
    this.enter(length, depth);
    const copy = new Array(length);
    for (let index = 0; index < length; index++) {
      pace(this.call, index);
      copy[index] = this.member(isTuple(items) ? items[index] : itemAt(items, index), depth + 1);
    }
    return copy;
  }

  table(state: State, depth: number): object {
    const entries = state.orderedEntries(this.call);
    this.call.allocate(ENTRY_BYTES * entries.length);
    return this.object(new ObjectMaker(entries.map(([key]) => key)), entries.map(([, value]) => value), depth);
  }

  object(maker: ObjectMaker, values: readonly Value[], depth: number): object {
    this.enter(values.length, depth);
    if (maker.isAwkward || !maker.isSafe) this.payForAwkward(maker);
    if (maker.hasSurrogates) this.hasSurrogates = true;
    if ((this.length += maker.keyLength) > LONGEST_UNSCANNED) maker.keys.forEach((key) => this.allowForEscapes(key));
    return maker.make(this, values, depth + 1, this.mayGenerate);
  }

  private record({ layout, values }: RecordState, depth: number): object {
    const { lastMakers, call } = this;
    while (lastMakers.length <= depth) lastMakers.push(TAGGED_MAKER);
    let maker = lastMakers[depth];
    if (maker.keys !== layout.keys) maker = lastMakers[depth] = makerFor(layout);
    // What a table's entries cost, since steps must not tell the two apart.
    const members = values.length;
    const steps = members / ITEMS_PER_STEP | 0;
    const length = this.length + this.lengthOfMembers(members, depth) + maker.keyLength;
    const { generated } = maker;
    if (generated === undefined || !this.mayGenerate || depth === DEEPEST_RECURSION || length > LONGEST_UNSCANNED) {
      call.charge(steps);
      return this.object(maker, values, depth);
    }
    call.charge(steps + 1 + members);
    call.allocate(OBJECT_BYTES + SLOT_BYTES * members);
    this.length = length;
    return generated(this, values, depth + 1);
  }

  private lengthOfMembers(members: number, depth: number): number {
    return members * MEMBER_LENGTH + (members + 1) * this.indent * (depth + 1);
  }

  private enter(members: number, depth: number): void {
    if (depth === DEEPEST_RECURSION) unsuited();
    this.call.charge(1 + members);
    this.call.allocate(OBJECT_BYTES + SLOT_BYTES * members);
    checkLength(members, MAX_LIST_LENGTH, "list");
    this.length += this.lengthOfMembers(members, depth);
  }

  private payForAwkward({ isSafe, keys }: ObjectMaker): void {
    if (!isSafe) unsuited();
    this.call.charge(AWKWARD_KEY_STEPS * keys.length);
    this.call.allocate(ENTRY_BYTES * (keys.length + 4));
  }

  private allowForEscapes(text: string): void {
    chargeCharacters(this.call, text.length);
    if (NEEDS_ESCAPE.test(text)) this.length += (LONGEST_ESCAPE - 1) * text.length;
  }
}

function unsuited(): never {
  throw UNSUITED;
}

const copyNumber = (value: Value, copier: Copier, depth: number): unknown => copier.member(asNumeric(value)!, depth);

function copyTagged(tagged: Tagged, copier: Copier, depth: number): unknown {
  if (!isOption(tagged)) return copier.object(TAGGED_MAKER, [makeStr(tagged.variant.name), tagged.payload], depth);
  const held = heldBy(tagged);
  return held === undefined ? unsuited() : copier.member(held, depth);
}

const COPIES: Cases<unknown, [copier: Copier, depth: number]> = {
  Int: copyNumber,
  Nat: copyNumber,
  Float64: copyNumber,
  Float32: copyNumber,
  Decimal(decimal, copier) {
    const { coefficient, exponent } = decimal;
    const isShort = coefficient < SURE_COEFFICIENT && coefficient > -SURE_COEFFICIENT &&
      Math.abs(exponent) <= MOST_PLACES;
    return isShort ? copier.float(new Float(decimalToFloat(decimal))) : copier.rawNumber(numberText(decimal));
  },
  Bool: (bool) => bool,
  Unit: () => null,
  String(value, copier) {
    const text = readStr(copier.call, value);
    if (text.length !== value.length) copier.hasSurrogates = true;
    return copier.text(text);
  },
  Tuple: (items, copier, depth) => copier.list(items, depth),
  Range: (items, copier, depth) => copier.list(items, depth),
  Tagged: copyTagged,
  State: (state, copier, depth) => copier.table(state, depth),
  Bytes: unsuited,
  Function: unsuited,
  Thunk: unsuited,
  Opaque: unsuited,
};

/** A replacer that changes nothing. */
function watcherFor(call: Call): (key: string, member: unknown) => unknown {
  const pacer = new Pacer(call);
  return (_key, member) => {
    pacer.spend(typeof member === "string" ? 1 + (member.length >> 4) : 1);
    return member;
  };
}

/** With an `indent` of 0, the text is one line. */
export function writeJson(call: Call, user: string, value: Value, indent: number): Str {
  const copier = new Copier(call, indent);
  let copy: unknown;
  try {
    copy = copier.member(value, 0);
  } catch (thrown) {
    if (thrown !== UNSUITED) throw thrown;
    return makeStr(writeAnyJson(call, user, value, indent));
  }
  chargeString(call, copier.length);
  const text = JSON.stringify(
    copy,
    copier.length > LONGEST_UNWATCHED ? watcherFor(call) : undefined,
    indent || undefined,
  );
  if (text.length > copier.length) chargeString(call, text.length - copier.length);
  checkLength(text.length, MAX_STRING_LENGTH, "string");
  return copier.hasSurrogates ? makeStr(text) : text;
}

keepSpecimens((call) => [new Copier(call, 0)]);
