// Ivy as the runtime sees it.
import type { Call } from "../sandbox/call.ts";
import { decodingSource } from "../sandbox/decode.ts";
import { IrisError } from "../sandbox/errors.ts";
import { Scope } from "../sandbox/gate.ts";
import { getOrCreate } from "../sandbox/get-or-create.ts";
import type { GuestExport, GuestLoader, GuestProgram } from "../sandbox/guest.ts";
import { float } from "../sandbox/host.ts";
import { Reserve } from "../sandbox/reserve.ts";
import type { Engine } from "../sandbox/sandbox.ts";
import { Job } from "../sandbox/stages.ts";
import { Units } from "./compiler/units.ts";
import { BUILT_IN, capabilityOf } from "./extrinsics.ts";
import { aliasTarget, apply, arityOf } from "./functions.ts";
import { ERASER, GLOBAL, IO, makePort } from "./ports.ts";
import { Program } from "./program.ts";
import { Run, type Task } from "./run.ts";
import { fromPort, isFloat } from "./values.ts";

const MAIN = "::main";

export const loadIvy: GuestLoader = async ({ name, content }, { host, functions, share }) => {
  const job = new Job(share);
  const source = await job.run(decodingSource(name, content));
  const program = await job.run(Program.read(source, functions));
  const guest = new IvyGuest(program, host.engine);
  guest.checkUsable();
  return guest;
};

class IvyGuest implements GuestProgram {
  readonly requires: readonly string[];
  readonly #units: Units | undefined;
  readonly #importerReserves = new WeakMap<Call, Reserve>();

  constructor(private readonly program: Program, engine: Engine) {
    this.#units = engine !== "interpreter" ? new Units(program, engine === "compiler") : undefined;
    const needs = [...program.usedExtrinsics].map((extrinsic) =>
      extrinsic < BUILT_IN.length ? capabilityOf(BUILT_IN[extrinsic]) : program.extrinsics[extrinsic]
    );
    this.requires = [...new Set(needs)].filter((need) => need !== undefined).sort();
  }

  /** A file is a program, with `::main`, or a library of functions. */
  checkUsable(): void {
    const { indexes, source } = this.program;
    if (indexes.has(MAIN) || [...indexes.values()].some((index) => arityOf(this.program, index) > 0)) return;
    throw source.error("NameError", `${source.name} defines no \`${MAIN}\` and no net of the form fn(a result)`, 0);
  }

  invoke(call: Call, name = MAIN, args: readonly unknown[]): unknown {
    const index = this.program.indexes.get(name);
    if (index === undefined) throw this.program.noSuchNet(String(name));
    if (name === MAIN && args.length > 0) {
      throw new IrisError("TypeError", `\`${MAIN}\` takes no arguments; name the net to apply them to`);
    }
    const run = new Run(this.program, this.#units, call, Scope.UNRESTRICTED, new Reserve(call));
    const report = (): void => {
      call.details = { ...run.counts, heapBytes: run.machine.peakBytes };
    };
    return run.complete(name === MAIN ? runMain(run, index) : resultOf(run, index, args, false), report);
  }

  exports(): readonly GuestExport[] {
    const exports = new Map<string, GuestExport>();
    // Many nets can stand for one large one.
    const arities = new Map<number, number>();
    for (const [netName, index] of this.program.indexes) {
      const name = identifierFor(netName);
      const target = aliasTarget(this.program, index);
      const arity = getOrCreate(arities, target, () => arityOf(this.program, target));
      if (netName === MAIN || arity === 0 || exports.has(name)) continue;
      const invoke: GuestExport["invoke"] = (call, scope, args) => {
        const reserve = getOrCreate(this.#importerReserves, call, () => new Reserve(call));
        const run = new Run(this.program, this.#units, call, scope, reserve);
        return run.complete(resultOf(run, index, args, true));
      };
      exports.set(name, { name, arity, requires: this.requires, doc: `The Ivy net \`${netName}\`.`, invoke });
    }
    return [...exports.values()];
  }
}

function* runMain(run: Run, index: number): Task<null> {
  run.machine.link(makePort(GLOBAL, index), IO);
  yield* run.normalize();
  return null;
}

/** `marksFloats` keeps an F32 a float in IRIS even when it is whole. */
function* resultOf(run: Run, index: number, args: readonly unknown[], marksFloats: boolean): Task<unknown> {
  const result = yield* apply(run, index, args);
  if (marksFloats && isFloat(result)) return float(run.machine.takeFloat(result));
  return result === ERASER ? null : fromPort(run.machine, result);
}

/** `::geometry::area` becomes `geometry_area`. What would not begin an IRIS variable gets `net_` before it. */
function identifierFor(netName: string): string {
  const name = netName.slice(2).replace(/::|\W/gu, "_");
  return /^[a-z]/.test(name) && !IRIS_KEYWORDS.includes(name) ? name : `net_${name}`;
}

const IRIS_KEYWORDS = "let rec in type import as match with if then else forall true false requires ensures".split(" ");
