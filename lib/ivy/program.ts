import { clip, IrisError } from "../sandbox/errors.ts";
import type { SourceFile } from "../sandbox/source.ts";
import { didYouMean } from "../sandbox/suggest.ts";
import type { Stages } from "../sandbox/stages.ts";
import { BUILT_IN } from "./extrinsics.ts";
import { CALL, COMBINATOR, extrinsicOf, GLOBAL, KIND_MASK, LABEL_SHIFT, NODE, SITE_SHIFT } from "./ports.ts";
import { type Net, parse, type Syntax } from "./syntax/parser.ts";

export type { Net };

/** Bounds the time and memory of finding which labels each net reaches. */
const MAX_REACH_WORK = 2 ** 28;
const ENTRIES_PER_STAGE = 2 ** 13;

/** A parsed and checked file. It never changes, so all calls share it. */
export class Program {
  /** The nets' trees, as `Code` describes them. */
  readonly tags: Uint8Array;
  readonly operands: Int32Array;
  /** By index. Only a name that nothing live refers to can be missing. */
  readonly nets: readonly Net[];
  readonly indexes = new Map<string, number>();
  /** By number: the built-in ones, then the host's. */
  readonly extrinsics: readonly string[];
  readonly usedExtrinsics = new Set<number>();
  readonly #sites: readonly number[];
  readonly #labels: readonly string[];
  /** For each label, one bit for each net. */
  #reach = new Int32Array(0);
  readonly #reachStride: number;

  static *read(source: SourceFile, hostFunctions: ReadonlyMap<string, unknown>): Stages<Program> {
    const syntax = yield* parse(source);
    const program = new Program(source, syntax);
    yield* program.#link(syntax, hostFunctions);
    return program;
  }

  private constructor(readonly source: SourceFile, { code, nets, globals, labels, extrinsics, sites }: Syntax) {
    this.tags = code.tags;
    this.operands = code.operands;
    this.nets = nets as Net[];
    this.extrinsics = extrinsics;
    this.#sites = sites;
    this.#labels = labels;
    this.#reachStride = (globals.length + 31) >> 5;
    this.nets.forEach((net, index) => this.indexes.set(net.name, index));
  }

  *#link({ code, nets, globals, labels }: Syntax, hostFunctions: ReadonlyMap<string, unknown>): Stages {
    const { source } = this;
    const referrers = globals.map((): number[] => []);
    const holders = labels.map((): number[] => []);
    for (const [index, net] of nets.entries()) {
      if (net === undefined) continue;
      for (let at = net.start; at < net.end; at++) {
        if (at % ENTRIES_PER_STAGE === ENTRIES_PER_STAGE - 1) yield;
        const operand = this.operands[at];
        if (this.tags[at] === GLOBAL) {
          if (nets[operand] === undefined) {
            throw source.locate(this.noSuchNet(globals[operand]), code.offsets[at], net.name);
          }
          addOnce(referrers[operand], index);
        } else if (this.tags[at] === NODE && (operand & KIND_MASK) === COMBINATOR) {
          addOnce(holders[operand >> LABEL_SHIFT], index);
        } else if (this.tags[at] === NODE && (operand & KIND_MASK) === CALL) {
          this.#useExtrinsic(extrinsicOf(operand), hostFunctions, code.offsets[at], net);
        }
      }
    }

    const graphSize = referrers.reduce((size, list) => size + 1 + list.length, 0);
    if (graphSize * labels.length > MAX_REACH_WORK) {
      const message = `${labels.length} labels are too many for ${graphSize} nets and references; reuse labels`;
      throw source.error("MemoryLimit", message, 0);
    }
    this.#reach = new Int32Array(this.#reachStride * labels.length);
    for (const [label, list] of holders.entries()) {
      this.#markReach(label, list, referrers);
      yield;
    }
  }

  /** Whether a global expands against a node with this header. If not, it is copied. */
  expandsAgainst(index: number, header: number): boolean {
    if ((header & KIND_MASK) !== COMBINATOR) return true;
    return (this.#reach[(header >> LABEL_SHIFT) * this.#reachStride + (index >> 5)] & (1 << index)) !== 0;
  }

  /** Whether a combinator is named as one that copies numbers. It only tells the compiler which case to make fastest. */
  tendsToCopy(header: number): boolean {
    return this.#labels[header >> LABEL_SHIFT].startsWith("dup");
  }

  /** The position just after the tree that starts at `at`. */
  skipTree(at: number): number {
    for (let open = 1; open > 0; at++) open += this.tags[at] === NODE ? 1 : -1;
    return at;
  }

  noSuchNet(name: string): IrisError {
    const remedy = didYouMean(name.startsWith("::") ? name : `::${name}`, this.indexes.keys());
    return new IrisError("NameError", `${this.source.name} defines no net \`${clip(name)}\`${remedy}`);
  }

  /** Adds to an error's trace the place where a call or branch node was written. */
  locate(error: unknown, header: number): unknown {
    const site = header >> SITE_SHIFT;
    if (!(error instanceof IrisError) || site === 0) return error;
    const offset = this.#sites[site];
    let owner: Net | undefined;
    this.nets.forEach((net) => {
      if (net.offset <= offset && net.offset > (owner?.offset ?? -1)) owner = net;
    });
    return this.source.locate(error, offset, owner?.name);
  }

  #useExtrinsic(extrinsic: number, hostFunctions: ReadonlyMap<string, unknown>, offset: number, net: Net): void {
    const name = this.extrinsics[extrinsic];
    if (extrinsic >= BUILT_IN.length && !hostFunctions.has(name)) {
      const remedy = didYouMean(name, [...BUILT_IN, ...hostFunctions.keys()]) ||
        "; add it to the runtime's `functions`";
      throw this.source.error("NameError", `there is no extrinsic \`${clip(name)}\`${remedy}`, offset, net.name);
    }
    this.usedExtrinsics.add(extrinsic);
  }

  /** Marks the nets that hold a label, and every net that refers to a marked one. */
  #markReach(label: number, holders: readonly number[], referrers: readonly number[][]): void {
    const row = label * this.#reachStride;
    const pending = [holders];
    while (pending.length > 0) {
      for (const index of pending.pop()!) {
        if (this.#reach[row + (index >> 5)] & (1 << index)) continue;
        this.#reach[row + (index >> 5)] |= 1 << index;
        pending.push(referrers[index]);
      }
    }
  }
}

/** Nets are visited one at a time, so a repeat can only be the last entry. */
function addOnce(list: number[], index: number): void {
  if (list.at(-1) !== index) list.push(index);
}
