// Writes a value as text, in any notation. Iterative, so that data of any depth prints; metered as it goes, so that
// shared data cannot run away.
import type { Meter } from "../../sandbox/meter.ts";
import { type Cases, dispatch } from "./dispatch.ts";
import { itemAt, type List } from "./list.ts";
import { chargeString, checkLength, MAX_STRING_LENGTH } from "./sizes.ts";
import type { Value } from "./value.ts";

/** A case gives the value's text, or hands it to the writer itself. */
export interface Notation extends Cases<string | void, [writer: Writer]> {
  /** Without this, a key is written as a String is. */
  readonly key?: (key: string, writer: Writer) => string;
  readonly separator: string;
  readonly afterKey: string;
  readonly stepsPerValue: number;
  readonly stepsPerPiece: number;
}

/** Its members from `next` on are still to write. */
interface Container {
  readonly members: List | Uint8Array;
  readonly keys: readonly string[] | undefined;
  readonly closer: string;
  next: number;
}

export class Writer {
  private readonly open: Container[] = [];
  private text = "";

  /** With an `indent` of 0, the text is one line. */
  constructor(readonly meter: Meter, private readonly notation: Notation, private readonly indent = 0) {}

  textOf(root: Value): string {
    this.begin(root);
    while (this.open.length > 0) this.advance(this.open[this.open.length - 1]);
    return this.text;
  }

  write(piece: string): void {
    this.pay(piece.length);
    this.text += piece;
  }

  /** For a piece that has to be paid for before it is made. */
  writeAtMost(length: number, make: () => string): void {
    this.pay(length);
    this.text += make();
  }

  /** The members are written once the case has returned. */
  enter(opener: string, members: Container["members"], closer: string, keys?: readonly string[]): void {
    this.write(opener);
    this.open.push({ members, keys, closer, next: 0 });
  }

  enterEntries(opener: string, entries: readonly (readonly [string, Value])[], closer: string): void {
    this.enter(opener, entries.map(([, member]) => member), closer, entries.map(([key]) => key));
  }

  /** The keys and indexes that lead to the value being written. */
  path(): (string | number)[] {
    return this.open.map(({ keys, next }) => keys?.[next - 1] ?? next - 1);
  }

  private begin(value: Value): void {
    this.meter.charge(this.notation.stepsPerValue);
    const piece = dispatch(this.notation, value, this);
    if (piece !== undefined) this.write(piece);
  }

  private advance(container: Container): void {
    const { members, keys } = container;
    const index = container.next++;
    if (index === members.length) {
      this.open.pop();
      if (index > 0) this.breakLine();
      return this.write(container.closer);
    }
    if (index > 0) this.write(this.notation.separator);
    this.breakLine();
    if (keys !== undefined) {
      const key = (this.notation.key ?? this.notation.String)(keys[index], this);
      if (key !== undefined) this.write(key);
      this.write(this.notation.afterKey);
    }
    this.begin(members instanceof Uint8Array ? members[index] : itemAt(members, index));
  }

  private breakLine(): void {
    const width = this.indent * this.open.length;
    if (this.indent > 0) this.writeAtMost(width + 1, () => `\n${" ".repeat(width)}`);
  }

  private pay(length: number): void {
    this.meter.charge(this.notation.stepsPerPiece);
    chargeString(this.meter, length);
    checkLength(this.text.length + length, MAX_STRING_LENGTH, "string");
  }
}
