// AGC, the binary format.
import { viewOf } from "../../platform/bytes.ts";
import type { ErrorCode, IrisError } from "../../sandbox/errors.ts";
import { type Int, wrap } from "../../sandbox/int64.ts";
import type { Stages } from "../../sandbox/stages.ts";
import { OPCODES } from "../opcodes/table.ts";
import { splitGlobals } from "./agc-globals.ts";
import { BUILT_IN_IDS, EVENT_TAG, HANDLER_TAG, MAGIC, STATEMENT_TAG } from "./agc-tags.ts";
import {
  type Block,
  BUILT_IN_EVENTS,
  errorAt,
  type EventDeclaration,
  type Image,
  isPayloadSize,
  namesEvent,
  type Origin,
  PartCounter,
  roleOf,
  type Statement,
  WORD_BYTES,
} from "./image.ts";

/** A binary file is one line, whose columns are its bytes. */
function binaryOrigin(name: string): Origin {
  return {
    name,
    locate(error, at, functionName = "<module>") {
      error.trace.push({ function: functionName, file: name, line: 1, column: at + 1 });
      return error;
    },
  };
}

const shown = (tag: string): string => JSON.stringify(tag.trimEnd().replace(/[^ -~]/g, "?"));

class Reader {
  readonly #origin: Origin;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #parts: PartCounter;
  readonly #events: EventDeclaration[] = [...BUILT_IN_EVENTS];
  #at = 0;

  constructor(name: string, bytes: Uint8Array) {
    this.#origin = binaryOrigin(name);
    this.#parts = new PartCounter(this.#origin);
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
  }

  *read(): Stages<Image> {
    const magic = this.#tag("the header");
    if (magic !== MAGIC) {
      const cause = magic.startsWith("agc") ? "is another version of AGC" : "is not AGC";
      throw this.#error(`the file ${cause}: it starts with ${shown(magic)}, not ${shown(MAGIC)}`);
    }
    const size = Number(this.#word("the size of the globals"));
    if (size < 0 || size % WORD_BYTES !== 0) throw this.#error(`the globals cannot take ${size} bytes`);
    const start = this.#skip(size, "the globals");

    while (this.#sees(EVENT_TAG)) {
      this.#declaration();
      if (this.#parts.endsStage()) yield;
    }
    const blocks: Block[] = [];
    do {
      blocks.push(yield* this.#block());
      if (this.#parts.endsStage()) yield;
    } while (this.#at < this.#bytes.length);
    const code = { origin: this.#origin, events: this.#events, blocks };
    return {
      ...code,
      globals: yield* splitGlobals(this.#bytes.subarray(start, start + size), start, code, this.#parts),
    };
  }

  /** By default, about the word that was just read. */
  #error(message: string, code: ErrorCode = "SyntaxError", at = this.#at - WORD_BYTES): IrisError {
    return errorAt(this.#origin, code, `${message} (at byte ${at})`, at);
  }

  /** Gives where the skipped bytes start. */
  #skip(count: number, what: string): number {
    const start = this.#at;
    if (count > this.#bytes.length - start) {
      throw this.#error(`expected ${what}, but the file ends first; it may be cut short`, "SyntaxError", start);
    }
    this.#at += count;
    return start;
  }

  #word(what: string): Int {
    return wrap(this.#view.getBigInt64(this.#skip(WORD_BYTES, what), true));
  }

  #tag(what: string): string {
    return this.#tagAt(this.#skip(WORD_BYTES, what));
  }

  #tagAt(start: number): string {
    const end = Math.min(start + WORD_BYTES, this.#bytes.length);
    let tag = "";
    for (let at = start; at < end; at++) tag += String.fromCharCode(this.#bytes[at]);
    return tag;
  }

  /** Passes over the tag if it is next. */
  #sees(tag: string): boolean {
    const isNext = this.#tagAt(this.#at) === tag;
    if (isNext) this.#at += WORD_BYTES;
    return isNext;
  }

  #declaration(): void {
    this.#parts.add(this.#at);
    const expected = this.#events.length - BUILT_IN_EVENTS.length;
    const id = this.#word("an event's id");
    if (id !== expected) throw this.#error(`events count up from 0, so this one must be ${expected}, not ${id}`);
    const payload = this.#word("a payload's size");
    if (!isPayloadSize(payload)) throw this.#error(`a payload's size must be 0, 8 or -1, not ${payload}`);
    this.#events.push({ name: `event_${id}`, payload });
  }

  #event(): number {
    const id = this.#word("an event's id");
    if (BUILT_IN_IDS.includes(id)) return BUILT_IN_IDS.indexOf(id);
    const index = Number(id) + BUILT_IN_IDS.length;
    if (id < 0 || index >= this.#events.length) throw this.#error(`there is no event ${id}`, "NameError");
    return index;
  }

  *#block(): Stages<Block> {
    const at = this.#at;
    this.#parts.add(at);
    const tag = this.#tag("a handler or a statement");
    if (tag !== HANDLER_TAG) throw this.#error(`expected a handler or one of its statements, but found ${shown(tag)}`);
    const event = this.#event();
    const size = this.#word("a frame's size");
    const statements: Statement[] = [];
    while (this.#sees(STATEMENT_TAG)) {
      statements.push(this.#statement());
      if (this.#parts.endsStage()) yield;
    }
    return { event, size, statements, at };
  }

  #statement(): Statement {
    this.#parts.add(this.#at);
    const id = this.#word("a statement's number");
    const count = this.#word("a count of dependencies");
    if (count < 0) throw this.#error(`a statement cannot have ${count} dependencies`);
    const dependencies: Int[] = [];
    while (dependencies.length < count) dependencies.push(this.#word("a dependency"));

    const at = this.#at;
    const name = this.#tag("an opcode");
    const opcode = OPCODES.get(name.replace(/ +$/, ""));
    if (opcode === undefined) throw this.#error(`there is no opcode ${shown(name)}`, "NameError");
    const argsAt = [1, 2, 3].map((words) => at + WORD_BYTES * words);
    const args = argsAt.map((_, position) => {
      return namesEvent(roleOf(opcode, position)) ? this.#event() : this.#word("an argument");
    });
    return { opcode, args, id, dependencies, at, argsAt };
  }
}

export function readAgc(name: string, bytes: Uint8Array): Stages<Image> {
  return new Reader(name, bytes).read();
}
