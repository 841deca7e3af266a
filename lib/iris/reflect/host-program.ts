// A Program as the host sees it.
import { Call } from "../../sandbox/call.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { Scope } from "../../sandbox/gate.ts";
import { overrideLimits } from "../../sandbox/limits.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { catalogOf } from "../boundary/parcels/catalog.ts";
import { evaluateDriver } from "../engine/interpreter/fiber.ts";
import { asGuestError } from "../engine/interpreter/frame.ts";
import { Binding } from "../graph/binding.ts";
import { recordBytes } from "../values/sizes.ts";
import { opaqueOfHostObject } from "../values/value.ts";
import { dotOf, jsonOf } from "./draw.ts";
import { checkInputCount, runProgram } from "./evaluate.ts";
import { graphId } from "./identity.ts";
import { printProgram } from "./print/module.ts";
import type { Program, ProgramJson, ProgramRunOptions } from "./program-api.ts";
import type { ProgramValue } from "./program-value.ts";

class HostProgram implements Program {
  readonly #value: ProgramValue;
  readonly #sandbox: Sandbox;
  #hash: string | undefined;

  constructor(value: ProgramValue, sandbox: Sandbox) {
    this.#value = value;
    this.#sandbox = sandbox;
  }

  get [Symbol.toStringTag](): string {
    return "Program";
  }

  get hash(): string {
    return this.#hash ??= graphId(this.#definition);
  }

  get #definition(): Pick<Binding, "graph" | "name" | "arity" | "origin"> {
    const { graph, name, origin } = this.#value;
    return { graph, name, origin, arity: graph.inputs };
  }

  async run(args: readonly unknown[] = [], { limits, signal }: ProgramRunOptions = {}): Promise<unknown> {
    const sandbox = this.#sandbox;
    if (sandbox.closedError()) {
      throw new IrisError("Aborted", "the plugin that made this program is closed; load its toSource()");
    }
    if (!Array.isArray(args)) throw new IrisError("TypeError", "arguments go in an array: program.run([x])");
    const call = new Call(sandbox, overrideLimits(sandbox.limits, limits), signal, true);
    sandbox.addWaitingCall(call);
    try {
      call.checkTime();
      const { graph, origin: { primitives: { boundary, edition } } } = this.#value;
      if (edition === 2) checkInputCount("program.run", args.length, graph.inputs);
      const inputs = args.map((arg, index) => boundary.fromHost(call, arg, undefined, index + 1));
      const value = await evaluateDriver(call, runProgram(call, Scope.UNRESTRICTED, this.#value, inputs));
      return boundary.toHost(call, value, undefined);
    } catch (thrown) {
      throw asGuestError(thrown);
    } finally {
      sandbox.removeWaitingCall(call);
      call.finish();
    }
  }

  toSource(): string {
    // Where both editions are in use, unmarked source may be taken for either.
    const modules = catalogOf(this.#sandbox).modules.items;
    const mindsEditions = modules.some(({ origin, syntax }) => origin.primitives.edition === 2 || syntax?.header);
    return printProgram(this.#definition, mindsEditions);
  }

  toDot(): string {
    return dotOf(this.toJSON());
  }

  toJSON(): ProgramJson {
    return jsonOf(this.#value.graph, this.#value.name, this.hash, this.#value.origin.primitives.edition);
  }
}

export function hostProgram(call: Call, value: ProgramValue): Program {
  call.allocate(recordBytes(4));
  const program = new HostProgram(value, call.sandbox);
  opaqueOfHostObject.set(program, value);
  return program;
}
