// A constant is evaluated once for a plugin, so the thread that has done it tells the others.
import { catalogOf } from "../../iris/boundary/parcels/catalog.ts";
import { pack } from "../../iris/boundary/parcels/pack.ts";
import { unpack } from "../../iris/boundary/parcels/unpack.ts";
import { unlessRefused } from "../../sandbox/errors.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import type { Constant } from "./protocol.ts";
import { scratchCall } from "./scratch.ts";

/** For all of a plugin's constants that one thread passes on. Any beyond it are evaluated wherever they are needed. */
const MOST_SHARED_BYTES = 2 ** 27;

/** One thread's side of that. */
export class ConstantSharing {
  /** Those that this thread has neither passed on nor been given. */
  readonly #unshared: Set<number>;
  #room = MOST_SHARED_BYTES;

  constructor(private readonly sandbox: Sandbox) {
    this.#unshared = new Set(catalogOf(sandbox).constants);
  }

  /** Those that this thread has evaluated since it was last asked. */
  collect(): Constant[] {
    const { items } = catalogOf(this.sandbox).bindings;
    const constants: Constant[] = [];
    for (const number of this.#unshared) {
      const value = items[number].values?.get(this.sandbox);
      if (value === undefined) continue;
      this.#unshared.delete(number);
      const scratch = scratchCall(this.sandbox, { allocBytes: this.#room });
      unlessRefused(() => constants.push([number, pack(scratch, value)]));
      // A failed attempt counts too, or a guest could have any amount of work done for nothing.
      this.#room = Math.max(this.#room - scratch.allocBytes, 0);
    }
    return constants;
  }

  install(constants: readonly Constant[]): void {
    const { items } = catalogOf(this.sandbox).bindings;
    for (const [number, parcel] of constants) {
      const values = items[number].values ??= new WeakMap();
      this.#unshared.delete(number);
      if (values.has(this.sandbox)) continue;
      unlessRefused(() => values.set(this.sandbox, unpack(scratchCall(this.sandbox), parcel)));
    }
  }
}
