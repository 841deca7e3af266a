// Slots, channels and the like belong to one load of a plugin, and a replay does not fill them again. A call that has
// moved would find them empty or full of another's data, so it is stopped when it reaches for what it left there.
import { quoted } from "../../effects/failure.ts";
import { IrisError } from "../../sandbox/errors.ts";

type Use = "reads" | "changes" | "replaces" | "adds" | "takes";
type Naming = (args: readonly unknown[], result: unknown) => string;

const slot: Naming = ([key]) => `the slot ${quoted(String(key))}`;
const channel: Naming = ([name]) => `the channel ${quoted(String(name))}`;
const datastore: Naming = ([space, key]) => `the datastore's entry ${quoted(`${space}/${key}`)}`;
const database: Naming = () => "the private database";

const USES: ReadonlyMap<string, readonly [Use, Naming]> = new Map<string, readonly [Use, Naming]>([
  ["AtomicRead", ["reads", slot]],
  ["AtomicWrite", ["replaces", slot]],
  ["AtomicSwap", ["changes", slot]],
  ["AtomicAdd", ["changes", slot]],
  ["RwLockRead", ["reads", slot]],
  ["RwLockWrite", ["replaces", slot]],
  ["SendMessage", ["adds", channel]],
  ["RecvMessage", ["takes", channel]],
  ["DatastoreGet", ["reads", datastore]],
  ["DatastoreHas", ["reads", datastore]],
  ["DatastoreSet", ["changes", datastore]],
  ["DbQuery", ["reads", database]],
  ["DbExecute", ["changes", database]],
  ["MmapExec", ["replaces", (_args, handle) => `the machine code ${handle}`]],
  ["CallNative", ["reads", ([handle]) => `the machine code ${handle}`]],
]);

export class LeftBehind {
  /** By name, how many messages or values. */
  readonly #counts = new Map<string, number>();

  constructor(private readonly hasPrivateDatabase: boolean) {}

  note(effect: string, args: readonly unknown[], result: unknown, wasElsewhere: boolean): void {
    const [use, naming] = USES.get(effect) ?? [];
    if (naming === undefined || use === "reads" || (naming === database && !this.hasPrivateDatabase)) return;
    const name = naming(args, result);
    const count = this.#counts.get(name) ?? 0;
    if (!wasElsewhere) {
      if (use === "replaces" && result !== undefined) this.#counts.delete(name);
    } else if (use !== "takes") {
      this.#counts.set(name, count + 1);
    } else if (result !== undefined && count > 0) {
      this.#counts.set(name, count - 1);
    }
  }

  /** Throws if the effect needs something that is gone. */
  check(effect: string, args: readonly unknown[]): void {
    const [use, naming] = USES.get(effect) ?? [];
    if (naming === undefined || use === "replaces" || use === "adds") return;
    const name = naming(args, undefined);
    if (!this.#counts.get(name)) return;
    const message = `what this call put into ${name} stayed where the plugin was loaded before`;
    throw new IrisError("ReplayError", `${message}; keep it in a variable, a file or a database file`);
  }
}
