// Keeps a call's log in Redis. Nothing changes the world until all before it is there, so another server repeats at
// most what was under way.
import { onNextTurn } from "../../platform/event-loop.ts";
import type { Call } from "../../sandbox/call.ts";
import { tiesOf } from "../../sandbox/ties.ts";
import type { Keeper } from "../durable/follower.ts";
import { HEADER } from "../recording/format.ts";
import type { Hold } from "./hold.ts";
import type { Shelf } from "./shelf.ts";

/** With host functions, these are what must not be done twice. Whatever performs one of them accepts a promise. */
const CHANGING_EFFECTS: ReadonlySet<string> = new Set([
  "Print",
  "Log",
  "FileWrite",
  "FileOpen",
  "FileWriteBytes",
  "HttpGet",
  "HttpPost",
  "HttpRequest",
  "HttpRespond",
  "TcpConnect",
  "TcpWrite",
  "DbExecute",
  "Exec",
  "FfiCall",
  "CallNative",
]);

const HEADER_LINE = `${JSON.stringify(HEADER)}\n`;

const changesWorld = (kind: string, name: string): boolean => kind === "host" || CHANGING_EFFECTS.has(name);

export class RedisKeeper implements Keeper {
  /** The lines that Redis lacks: those that are fit to go on from, and those after them. */
  #fit = "";
  #rest = "";
  #ties: readonly string[] = [];
  #hasSavedTies = false;
  #saving: Promise<void> | undefined;
  #cancelSave: (() => void) | undefined;

  constructor(
    private readonly call: Call,
    private readonly hold: Hold,
    private readonly shelf: Shelf,
    /** How many parts of the log Redis has. */
    private parts: number,
  ) {
    call.onFinish(() => {
      this.#cancelSave?.();
      if (hold.release === "closing") this.#save();
    });
  }

  add(line: string): void {
    this.#rest += line;
  }

  beforeRequest(kind: string, name: string): Promise<void> | undefined {
    this.hold.require();
    if (!changesWorld(kind, name)) return undefined;
    this.#mark();
    this.#save();
    return this.#saving === undefined && this.hold.isSure ? undefined : this.#untilSure();
  }

  afterAnswer(kind: string, name: string): void {
    // Being stopped is no answer to keep.
    if (this.hold.release !== undefined || this.call.finished) return;
    if (!changesWorld(kind, name) && !this.#hasSavedTies) return;
    this.#mark();
    // Mostly the call's next effect or its end comes first, and this costs nothing.
    this.#cancelSave ??= onNextTurn(() => this.#save());
  }

  #mark(): void {
    this.#fit += this.#rest;
    this.#rest = "";
    this.#ties = tiesOf(this.call);
  }

  #save(): void {
    this.#cancelSave?.();
    this.#cancelSave = undefined;
    if (this.#fit === "" || this.#fit === HEADER_LINE) return;
    const saving = this.hold.confirm(this.shelf.keepLog(this.hold, this.parts++, this.#fit, this.#ties)).then(() => {
      if (this.#saving === saving) this.#saving = undefined;
    });
    this.#saving = saving;
    this.#fit = "";
    this.#hasSavedTies = this.#ties.length > 0;
  }

  /** The process may have stood still since Redis answered. */
  async #untilSure(): Promise<void> {
    const { hold } = this;
    await this.#saving;
    while (hold.release === undefined && !hold.isSure) {
      await hold.confirm(this.shelf.standings([hold]).then(([standing]) => standing));
    }
    hold.require();
  }
}
