// The tests of one file, in a runtime of their own.
import { clip, IrisError } from "../../../sandbox/errors.ts";
import { HostFailure, type HostFunction } from "../../../sandbox/host.ts";
import { lowerModule } from "../../lower/module.ts";
import type { Definition, Edition, Expression, Module } from "../../syntax/tree.ts";
import { literalOf, NOWHERE, UNIT_LITERALS } from "../literal.ts";
import type { Diagnostic } from "../messages.ts";
import type { Lower, OpenModule, Workspace } from "../workspace.ts";
import { helpersFor, type Mismatch, Observations } from "./assertions.ts";
import { withWatchedComparisons } from "./comparisons.ts";
import { definitionsOf, dependenciesOf, isMock, isTest, MOCK_PREFIX } from "./discovery.ts";

/** How a test's result reads, and what a test with a parameter is given. */
interface Convention {
  /** Also a list of passes, as a test that gathers others gives. */
  readonly passing: RegExp;
  readonly failing: RegExp;
  readonly wanted: string;
  readonly argument: Expression;
}

const CONVENTIONS: Readonly<Record<Edition, Convention>> = {
  1: {
    passing: /^(?:true|[1-9]\d*|\((?:1|true)(?:, 1|, true)*,?\))$/,
    failing: /^(?:false|0|-\d+)$/,
    wanted: "true or a positive Int",
    argument: { ...NOWHERE, kind: "int", value: 0 },
  },
  2: {
    passing: /^(?:true|\[true(?:, true)*\])$/,
    failing: /^(?:false|\[(?:true, )*false(?:, true|, false)*\]|<function.*)$/,
    wanted: "true",
    argument: { ...NOWHERE, kind: "unit" },
  },
};

/** One reason why a test failed. */
export type Fault = Diagnostic | Mismatch | { readonly moreFailures: number };

/** Makes a runtime that offers these host functions. */
export type OpenWorkspace = (functions: Record<string, HostFunction>) => Workspace;

export class Suite implements AsyncDisposable {
  readonly #module: Module;
  readonly #workspace: Workspace;
  readonly #seen = new Observations();
  #loaded!: OpenModule;

  constructor(module: Module, open: OpenWorkspace) {
    this.#module = module;
    this.#workspace = open(this.#mocks());
  }

  /** Loads the dependencies and then the file, each seeing the names of those before it. */
  async load(): Promise<void> {
    const { name } = this.#module.source;
    const lower: Lower = (syntax, context) =>
      lowerModule(withWatchedComparisons(syntax, isTest), {
        ...context,
        intrinsics: helpersFor(this.#seen, syntax),
      });
    this.#loaded = await this.#workspace.load("", name);
    for (const path of [...dependenciesOf(this.#module), name]) {
      this.#loaded = await this.#loaded.extend(await this.#workspace.projectFile(path), lower);
    }
  }

  /** Gives no fault if the test passes. */
  async run(test: Definition, signal?: AbortSignal): Promise<Fault[]> {
    const seen = this.#seen;
    seen.reset();
    const { edition } = this.#module;
    const { passing, failing, argument } = CONVENTIONS[edition];
    const outcome = await literalOf(this.#loaded, test.name.text, signal, test.params.length > 0 ? argument : undefined)
      .catch((error) => error instanceof IrisError && !signal?.aborted ? error : Promise.reject(error));

    const faults: Fault[] = [...seen.mismatches];
    if (seen.failures > faults.length) faults.push({ moreFailures: seen.failures - faults.length });
    if (outcome instanceof IrisError) return [...faults, outcome];
    if (faults.length > 0) return faults;
    const result = outcome ?? UNIT_LITERALS[edition];
    if (failing.test(result)) return [seen.comparison ?? this.#wrongResult(test, result)];
    return passing.test(result) || seen.assertions > 0 ? [] : [this.#wrongResult(test, result)];
  }

  [Symbol.asyncDispose](): PromiseLike<void> {
    return this.#workspace[Symbol.asyncDispose]();
  }

  /** `mock_price` stands in for the host function `price`. */
  #mocks(): Record<string, HostFunction> {
    const names = definitionsOf(this.#module).filter(isMock).map(({ name }) => name.text);
    return Object.fromEntries(
      names.map((name) => [
        name.slice(MOCK_PREFIX.length),
        (...args: unknown[]) => this.#callMock(name, args),
      ]),
    );
  }

  /** A mock that calls `fail` stands for a host function that throws a HostFailure. */
  #callMock(name: string, args: readonly unknown[]): unknown {
    try {
      return this.#loaded.plugin.callSync(name, args);
    } catch (error) {
      throw error instanceof IrisError && error.code === "Failure" ? new HostFailure(error.message, error.data) : error;
    }
  }

  #wrongResult({ name }: Definition, result: string): Diagnostic {
    const { source, edition } = this.#module;
    const frame = source.frame(name.start, "");
    return {
      code: "TestFailure",
      message: `the test gave ${clip(result, 200)}; to pass, it gives ${CONVENTIONS[edition].wanted}`,
      trace: [frame],
      sourceLine: source.lineText(frame.line),
      length: name.text.length,
    };
  }
}
