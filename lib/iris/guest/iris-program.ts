// An IRIS module as the runtime sees it.
import type { Call } from "../../sandbox/call.ts";
import { clip, IrisError } from "../../sandbox/errors.ts";
import type { GuestProgram } from "../../sandbox/guest.ts";
import { didYouMean } from "../../sandbox/suggest.ts";
import type { Binding } from "../graph/binding.ts";
import type { ExportRules } from "../graph/primitive-table.ts";
import type { LinkedModule } from "../lower/linked-module.ts";
import { Entry, type IrisCallOptions } from "./entry.ts";
import { requirementsOf } from "./requirements.ts";

export class IrisProgram implements GuestProgram {
  readonly module: LinkedModule;
  readonly #hostFunctions: ReadonlyMap<string, unknown> | undefined;
  readonly #resultRules: ExportRules | undefined;
  #requires: readonly string[] | undefined;
  readonly #entries = new Map<string | undefined, Entry>();
  /** Hosts call one function again and again. */
  #lastName: string | undefined;
  #lastEntry: Entry | undefined;

  constructor(module: LinkedModule, hostFunctions?: ReadonlyMap<string, unknown>, resultRules?: ExportRules) {
    this.module = module;
    this.#hostFunctions = hostFunctions;
    this.#resultRules = resultRules;
  }

  get requires(): readonly string[] {
    return this.#requires ??= requirementsOf(this.module, this.#hostFunctions);
  }

  invoke(call: Call, name: string | undefined, args: readonly unknown[], options: IrisCallOptions): unknown {
    if (this.#lastEntry === undefined || name !== this.#lastName) {
      this.#lastEntry = this.#entryNamed(name);
      this.#lastName = name;
    }
    return this.#lastEntry.invoke(call, args, options);
  }

  /** With no name, the entry point: `main`, or else the last definition. */
  bindingNamed(name: string | undefined): Binding {
    if (name === undefined) return this.#entryPoint();
    const names = this.module.namespace.values;
    const entity = names.get(name);
    if (entity?.kind === "binding") return entity.binding;
    const known = [...names].filter(([, { kind }]) => kind === "binding").map(([key]) => key);
    const remedy = didYouMean(String(name), known) ||
      (known.length > 0 ? `; it has ${clip(known.join(", "), 200)}` : "");
    throw new IrisError("NameError", `the plugin defines no \`${clip(String(name))}\`${remedy}`);
  }

  #entryNamed(name: string | undefined): Entry {
    let entry = this.#entries.get(name);
    if (entry === undefined) this.#entries.set(name, entry = new Entry(this.bindingNamed(name), this.#resultRules));
    return entry;
  }

  #entryPoint(): Binding {
    const definitions = this.module.bindings.filter(({ declaration }) =>
      declaration === undefined || "body" in declaration
    );
    const entry = definitions.findLast(({ name }) => name === "main") ?? definitions.at(-1);
    if (entry === undefined) {
      throw new IrisError("NameError", "there is nothing to run; define `main` with `let main = …`");
    }
    return entry;
  }
}
