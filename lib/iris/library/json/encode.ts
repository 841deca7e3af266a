// Guest values as JSON text. Iterative, so that data of any depth prints; metered as it goes, so that shared data
// cannot run away.
import type { Meter } from "../../../sandbox/meter.ts";
import { asFloat, wrongType } from "../../values/expect.ts";
import { asList, itemAt, type List } from "../../values/list.ts";
import { showFloat } from "../../values/show.ts";
import { chargeString, checkLength, MAX_STRING_LENGTH, OBJECT_BYTES } from "../../values/sizes.ts";
import { State } from "../../values/state.ts";
import { isStr, readStr } from "../../values/text.ts";
import { Nat, Tagged, type Value } from "../../values/value.ts";

const NEEDS_ESCAPE = /["\\\p{Cc}]/u;
/** As in `\u001f`. */
const LONGEST_ESCAPE = 6;

/** An array, or with `keys` an object, whose members from `next` on are still to write. */
interface Container {
  readonly members: List | Uint8Array;
  readonly keys: readonly string[] | undefined;
  next: number;
}

function scalarText(value: Value): string {
  if (value === null || typeof value !== "object") return String(value);
  if (value instanceof Nat) return String(value.unsigned);
  const number = asFloat(value);
  if (number === undefined || !Number.isFinite(number)) throw wrongType("JSON", "data with finite numbers", value);
  return showFloat(number);
}

class Encoder {
  private readonly open: Container[] = [];
  private text = "";

  constructor(private readonly meter: Meter, private readonly indent: number) {}

  document(root: Value): string {
    this.begin(root);
    while (this.open.length > 0) this.advance(this.open[this.open.length - 1]);
    return this.text;
  }

  private begin(value: Value): void {
    this.meter.charge(1);
    const list = value === null ? undefined : asList(value);
    if (list !== undefined) this.enter(list);
    else if (value instanceof Uint8Array) this.enter(value);
    else if (value instanceof Tagged) this.enter([value.variant.name, value.payload], ["tag", "value"]);
    else if (value instanceof State) {
      const entries = value.sortedEntries(this.meter);
      this.enter(entries.map(([, member]) => member), entries.map(([key]) => key));
    } else if (isStr(value)) this.writeQuoted(readStr(this.meter, value));
    else this.write(scalarText(value));
  }

  private enter(members: Container["members"], keys?: readonly string[]): void {
    this.meter.allocate(2 * OBJECT_BYTES);
    this.write(keys === undefined ? "[" : "{");
    this.open.push({ members, keys, next: 0 });
  }

  private advance(container: Container): void {
    const { members, keys } = container;
    const index = container.next++;
    if (index === members.length) {
      this.open.pop();
      if (index > 0) this.breakLine();
      return this.write(keys === undefined ? "]" : "}");
    }
    if (index > 0) this.write(",");
    this.breakLine();
    if (keys !== undefined) {
      this.writeQuoted(keys[index]);
      this.write(this.indent > 0 ? ": " : ":");
    }
    this.begin(members instanceof Uint8Array ? members[index] : itemAt(members, index));
  }

  private breakLine(): void {
    if (this.indent === 0) return;
    const width = this.indent * this.open.length;
    this.pay(width + 1);
    this.text += `\n${" ".repeat(width)}`;
  }

  private writeQuoted(text: string): void {
    if (!NEEDS_ESCAPE.test(text)) return this.write(`"${text}"`);
    this.pay(LONGEST_ESCAPE * text.length + 2);
    this.text += JSON.stringify(text);
  }

  private write(piece: string): void {
    this.pay(piece.length);
    this.text += piece;
  }

  private pay(length: number): void {
    chargeString(this.meter, length);
    checkLength(this.text.length + length, MAX_STRING_LENGTH, "string");
  }
}

/** With an `indent` of 0, the text is one line. */
export function encodeJson(meter: Meter, value: Value, indent: number): string {
  return new Encoder(meter, indent).document(value);
}
