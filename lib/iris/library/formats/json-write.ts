// Edition 2's values as JSON text. It walks them itself: `Writer`, which serves any notation, is several times slower.
import { clip, type IrisError } from "../../../sandbox/errors.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { type Cases, dispatch } from "../../values/dispatch.ts";
import { LONGEST_KEY, MOST_KEYS } from "../../values/layouts.ts";
import { EMPTY, itemAt, type List } from "../../values/list.ts";
import { asNumeric, numberText } from "../../values/numbers.ts";
import { chargeItems, OBJECT_BYTES } from "../../values/sizes.ts";
import { type Layout, RecordState, type State } from "../../values/state.ts";
import { mismatch } from "../../values/strict/need.ts";
import { isPlainKey } from "../../values/strict/show.ts";
import { readStr } from "../../values/text.ts";
import { Float, isTuple, NONE, SOME, Tagged, type Value } from "../../values/value.ts";
import { JsonOutput, type Phrase, phraseOf } from "./json-output.ts";

const COMMA = 0x2c;
const COLON = 0x3a;
const SPACE = 0x20;
const OPEN_LIST = 0x5b;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const LEVEL_BYTES = 4 * OBJECT_BYTES;
const MOST_STEPS_NAMED = 12;
/** As a constructor reaches the host. */
const TAGGED_KEYS = ["tag", "value"];
const [NULL, TRUE, FALSE] = ["null", "true", "false"].map((word) => phraseOf(word)!);

/** A layout's keys, each with its quotes and colon. */
type Labels = readonly (Phrase | undefined)[];

const NO_LABELS: Labels = [];
/** Null for a layout that has been written only once, and may never be again. */
const labelsOfLayout = new WeakMap<Layout, Labels | null>();

function labelsOf(layout: Layout): Labels {
  const known = labelsOfLayout.get(layout);
  if (known) return known;
  const isWorthIt = known === null && layout.keys.length <= MOST_KEYS;
  const labelOf = (key: string): Phrase | undefined =>
    key.length > LONGEST_KEY ? undefined : phraseOf(`${JSON.stringify(key)}:`);
  const labels = isWorthIt ? layout.keys.map(labelOf) : null;
  labelsOfLayout.set(layout, labels);
  return labels ?? NO_LABELS;
}

/** A container whose members from `next` on are still to write. The next at the same depth uses it again. */
class Level {
  inner: Level | undefined = undefined;
  members: List = EMPTY;
  length = 0;
  next = 0;
  keys: readonly string[] | undefined = undefined;
  labels = NO_LABELS;
  /** Whose keys `labels` has. */
  layout: Layout | undefined = undefined;

  constructor(readonly outer: Level | undefined, readonly depth: number) {}
}

class JsonWriter {
  readonly output: JsonOutput;
  private level = new Level(undefined, 0);

  constructor(readonly meter: Meter, private readonly user: string, private readonly indent: number) {
    this.output = new JsonOutput(meter);
  }

  textOf(root: Value): string {
    const { output, indent } = this;
    this.meter.charge(1);
    this.begin(root);
    for (let { level } = this; level.outer !== undefined; level = this.level) {
      output.makeRoom();
      const index = level.next++;
      if (index === level.length) {
        if (indent > 0 && index > 0) output.newLine(indent * level.outer.depth);
        output.byte(level.keys === undefined ? CLOSE_LIST : CLOSE_OBJECT);
        this.level = level.outer;
        continue;
      }
      if (index > 0) output.byte(COMMA);
      if (indent > 0) output.newLine(indent * level.depth);
      if (level.keys !== undefined) this.key(level, index);
      const { members } = level;
      this.begin(isTuple(members) ? members[index] : itemAt(members, index));
    }
    return output.finish();
  }

  /** Writes a scalar, or opens a container. The commonest forms come first. */
  begin(value: Value): void {
    const { output } = this;
    if (typeof value === "string") output.string(value);
    else if (typeof value === "number") this.number(value);
    else if (value instanceof RecordState) this.record(value);
    else if (isTuple(value)) this.list(value);
    else if (value instanceof Float) this.number(value.value);
    else if (typeof value === "boolean") output.phrase(value ? TRUE : FALSE);
    else dispatch(CASES, value, this);
  }

  number(number: number): void {
    if (this.output.shortNumber(number)) return;
    const float = new Float(number);
    if (!Number.isFinite(number)) throw this.refusal(float, "JSON has only finite numbers");
    this.output.ascii(numberText(float));
  }

  list(items: List): void {
    this.open(items, undefined);
  }

  object(keys: readonly string[], members: readonly Value[]): void {
    const level = this.open(members, keys);
    level.layout = undefined;
    level.labels = NO_LABELS;
  }

  table(state: State): void {
    const entries = state.orderedEntries(this.meter);
    this.object(entries.map(([key]) => key), entries.map(([, member]) => member));
  }

  refusal(value: Value, remedy?: string): IrisError {
    const steps: string[] = [];
    for (let { level } = this; level.outer !== undefined; level = level.outer) {
      if (steps.length === MOST_STEPS_NAMED) {
        steps.push("…");
        break;
      }
      const key = level.keys && clip(level.keys[level.next - 1], 40);
      steps.push(key === undefined ? `[${level.next - 1}]` : isPlainKey(key) ? `.${key}` : `[${JSON.stringify(key)}]`);
    }
    const path = steps.reverse().join("").replace(/^\./, "");
    return mismatch(this.user, `what JSON can hold${path && ` at \`${path}\``}`, value, remedy);
  }

  private record({ layout, values }: RecordState): void {
    // What a table's entries cost, since steps must not tell the two apart.
    chargeItems(this.meter, values.length);
    const level = this.open(values, layout.keys);
    if (level.layout === layout) return;
    level.labels = labelsOf(layout);
    level.layout = level.labels === NO_LABELS ? undefined : layout;
  }

  private open(members: List, keys: readonly string[] | undefined): Level {
    const outer = this.level;
    const { length } = members;
    this.meter.charge(length);
    if (outer.inner === undefined) this.meter.allocate(LEVEL_BYTES);
    const level = this.level = outer.inner ??= new Level(outer, outer.depth + 1);
    level.members = members;
    level.length = length;
    level.keys = keys;
    level.next = 0;
    this.output.byte(keys === undefined ? OPEN_LIST : OPEN_OBJECT);
    return level;
  }

  private key({ labels, keys }: Level, index: number): void {
    const { output } = this;
    const label = index < labels.length ? labels[index] : undefined;
    if (label !== undefined) {
      output.phrase(label);
    } else {
      output.string(keys![index]);
      output.byte(COLON);
    }
    if (this.indent > 0) output.byte(SPACE);
    output.makeRoom();
  }
}

function writeNumeric(value: Value, writer: JsonWriter): void {
  const number = asNumeric(value)!;
  if (number instanceof Float) writer.number(number.value);
  else writer.output.ascii(numberText(number));
}

const isOption = (value: Value): boolean => value instanceof Tagged && value.variant.family === SOME.family;

function writeTagged(tagged: Tagged, writer: JsonWriter): void {
  if (!isOption(tagged)) return writer.object(TAGGED_KEYS, [tagged.variant.name, tagged.payload]);
  if (tagged.variant.tag === NONE.tag) return writer.begin(null);
  const { payload } = tagged;
  if (payload === null || isOption(payload)) throw writer.refusal(tagged, "JSON has one null, which stands for None");
  writer.begin(payload);
}

function refuse(value: Value, writer: JsonWriter): never {
  throw writer.refusal(value);
}

const CASES: Cases<void, [writer: JsonWriter]> = {
  Int: writeNumeric,
  Nat: writeNumeric,
  Float64: writeNumeric,
  Float32: writeNumeric,
  Decimal: writeNumeric,
  Bool: (bool, { output }) => output.phrase(bool ? TRUE : FALSE),
  Unit: (_, { output }) => output.phrase(NULL),
  String: (text, { output, meter }) => output.string(readStr(meter, text)),
  Bytes(bytes, writer) {
    throw writer.refusal(bytes, "write it with `Base64.encode`, `Bytes.to_text` or `Bytes.to_list`");
  },
  Tuple: (items, writer) => writer.list(items),
  Range: (items, writer) => writer.list(items),
  Tagged: writeTagged,
  State: (state, writer) => writer.table(state),
  Function: refuse,
  Thunk: refuse,
  Opaque: refuse,
};

/** With an `indent` of 0, the text is one line. */
export function writeJson(meter: Meter, user: string, value: Value, indent: number): string {
  return new JsonWriter(meter, user, indent).textOf(value);
}
