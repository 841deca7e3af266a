// A value as the debugger shows it: a line of text, and parts that unfold.
import { clip, unlessRefused } from "../../../sandbox/errors.ts";
import { UNLIMITED } from "../../../sandbox/limits.ts";
import { Meter } from "../../../sandbox/meter.ts";
import type { Edition } from "../../syntax/tree.ts";
import { typeName } from "../../values/dispatch.ts";
import { asList, itemAt } from "../../values/list.ts";
import { preview } from "../../values/show.ts";
import { State } from "../../values/state.ts";
import { sketch } from "../../values/strict/show.ts";
import { Struct } from "../../values/struct.ts";
import { Tagged, type Value } from "../../values/value.ts";
import { NOTATIONS } from "../literal.ts";

const SKETCHES = { 1: preview, 2: sketch } as const;
/** What writing a character may take, in steps and in bytes. A longer value is sketched. */
const WORK_PER_CHARACTER = 256;

const meterOf = (work: number): Meter => new Meter({ ...UNLIMITED, steps: work, allocBytes: work }, undefined, false);

export class View {
  /** With `isItem`, its name is a position in a list. */
  constructor(
    readonly name: string,
    private readonly value: Value,
    private readonly edition: Edition,
    readonly isItem = false,
  ) {}

  get type(): string {
    const { value, edition } = this;
    if (edition === 2 && value instanceof State) return "Record";
    return edition === 2 && asList(value) ? "List" : typeName(value);
  }

  /** Whether its parts have positions and no names. */
  get isList(): boolean {
    const content = this.#content;
    return content instanceof Uint8Array || (!(content instanceof Struct) && asList(content) !== undefined);
  }

  get partCount(): number {
    const content = this.#content;
    if (content instanceof State) return content.size;
    if (content instanceof Uint8Array) return content.length;
    return asList(content)?.length ?? Number(content !== this.value && content !== null);
  }

  text(longest: number): string {
    const { value, edition } = this;
    const whole = unlessRefused(() => NOTATIONS[edition](meterOf(longest * WORK_PER_CHARACTER), value));
    return whole === undefined ? SKETCHES[edition](value) : clip(whole, longest);
  }

  parts(start: number, count: number): View[] {
    const length = Math.max(Math.min(count, this.partCount - start), 0);
    const partAt = this.#partReader();
    return Array.from({ length }, (_, index) => new View(...partAt(start + index), this.edition, this.isList));
  }

  /** A constructor unfolds to what it holds. */
  get #content(): Value {
    return this.value instanceof Tagged ? this.value.payload : this.value;
  }

  #partReader(): (index: number) => [name: string, value: Value] {
    const content = this.#content;
    if (content instanceof State) {
      const entries = content.orderedEntries(meterOf(Infinity));
      return (index) => entries[index];
    }
    if (content instanceof Struct) return (index) => [content.layout.keys[index], content.values[index]];
    if (content instanceof Uint8Array) return (index) => [String(index), content[index]];
    const list = asList(content) ?? [content];
    return (index) => [String(index), itemAt(list, index)];
  }
}
