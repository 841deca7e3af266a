// Tries contracts on generated inputs. A failure is a real one; a pass proves nothing.
import { clip, counted, type IrisError, type TraceFrame } from "../../../sandbox/errors.ts";
import { SeededRandom } from "../../../sandbox/random.ts";
import type { SourceFile } from "../../../sandbox/source.ts";
import { Job } from "../../../sandbox/stages.ts";
import type { LinkedModule } from "../../lower/linked-module.ts";
import type { Edition, Span } from "../../syntax/tree.ts";
import type { Value } from "../../values/value.ts";
import type { Analysis } from "./analysis.ts";
import type { Severity } from "./findings.ts";
import { type Probe, probesOf } from "./probes.ts";
import { NoSample, type Sample, Sampler } from "./samples.ts";
import { quoted } from "./show.ts";
import { Trials } from "./trials.ts";
import { ANY, isDynamic, shapeOf, splitFunction, type Type } from "./types.ts";

const MOST_INPUTS = 200;
/** How many inputs may be turned away by `requires` for each one that is wanted. */
const MOST_REJECTIONS = 10;
/** Shared among the definitions of a plugin, each of which gets no more than its most. */
const STEPS_IN_ALL = 600_000;
const MOST_STEPS = 200_000;
const STEPS_FOR_SHRINKING = 100_000;
const MOST_SHRUNK = 10;
const SEED = 1;

const LIMIT_CODES = new Set(["StepLimit", "MemoryLimit", "TimeLimit", "RecursionLimit"]);
const EFFECT_CODES = new Set(["PermissionDenied", "HostError"]);

interface Failure {
  readonly input: Sample;
  readonly error: IrisError;
}

export async function tryContracts(
  job: Job,
  analysis: Analysis,
  modules: readonly LinkedModule[],
  pluginName: string,
): Promise<void> {
  const probes: Probe[] = [];
  for (const module of modules) {
    for (const probe of await job.run(probesOf(module))) probes.push(probe);
  }
  if (probes.length === 0) return;
  await using trials = new Trials(pluginName);
  const shrinking = { left: MOST_SHRUNK };
  for (const probe of probes) {
    await job.pause();
    trials.steps = Math.min(STEPS_IN_ALL / probes.length, MOST_STEPS);
    const contract = new Contract(analysis, trials, probe);
    if (probe.binding.arity === 0) contract.evaluate();
    else contract.sample(shrinking);
  }
}

class Contract {
  readonly #source: SourceFile;
  readonly #name: string;
  readonly #edition: Edition;

  constructor(private readonly analysis: Analysis, private readonly trials: Trials, private readonly probe: Probe) {
    this.#source = probe.binding.origin.source!;
    this.#edition = probe.binding.origin.primitives.edition;
    this.#name = clip(probe.binding.name);
  }

  /** A constant has only one input to try. */
  evaluate(): void {
    const error = this.trials.run(this.probe.binding, []);
    if (error?.code !== "ContractError") return;
    const message = `\`${this.#name}\` always fails: ${error.message}`;
    this.#say("error", error.code, message, this.#clauseAmong(error.trace.slice(-1)));
  }

  sample(shrinking: { left: number }): void {
    const { types, areDeclared } = this.#parameterTypes();
    const sampler = new Sampler(new SeededRandom(SEED), this.probe.literals, this.#edition);
    let held = 0;
    let tried = 0;
    let obstacle: IrisError | undefined;
    try {
      for (let made = 0; tried < MOST_INPUTS && made < MOST_INPUTS * MOST_REJECTIONS && this.trials.steps > 0; made++) {
        const input = sampler.arguments(types, Math.min(made / (MOST_INPUTS / 2), 1));
        this.trials.steps -= sampler.parts;
        if (!this.#admits(input)) continue;
        tried++;
        const error = this.trials.run(this.probe.binding, input.value as Value[]);
        if (error?.code === "ContractError") {
          const failure = shrinking.left-- > 0 ? this.#shrunk({ input, error }) : { input, error };
          return this.#report(failure, areDeclared);
        }
        if (error === undefined) held++;
        else obstacle ??= error;
      }
    } catch (error) {
      if (!(error instanceof NoSample)) throw error;
      if (tried === 0) {
        return this.#note(`was not tried: no input of type ${quoted(error.type, this.#edition)} can be generated`);
      }
    }
    const others = obstacle ? `; ${counted(tried - held, "other")} ${obstacleText(obstacle)}` : "";
    if (held > 0) this.#note(`held for ${counted(held, "generated input")}, which is not a proof${others}`);
    else if (obstacle) this.#note(`was not tried: each generated input ${obstacleText(obstacle)}`);
    else this.#note("was not tried: no generated input met its requirements");
  }

  /** From the annotation or, without one, from how the body uses the parameters. */
  #parameterTypes(): { types: Type[]; areDeclared: boolean } {
    const length = this.probe.binding.arity;
    const { annotations, actual, declared } = this.analysis;
    const typesIn = (type: Type | undefined): Type[] => splitFunction(type ?? ANY, length).params;
    const written = typesIn(annotations.ofBinding(this.probe.binding));
    const inferred = typesIn((written.length > 0 ? actual : declared).globals.types.get(this.probe.definition));
    const isStated = (type: Type | undefined): type is Type => type !== undefined && !isDynamic(shapeOf(type));
    const types = Array.from(
      { length },
      (_, index) => isStated(written[index]) ? written[index] : inferred[index] ?? ANY,
    );
    return { types, areDeclared: types.every((type, index) => type === written[index]) };
  }

  #admits(input: Sample): boolean {
    const { admission } = this.probe;
    return admission === undefined || this.trials.run(admission, input.value as Value[]) === undefined;
  }

  #shrunk(first: Failure): Failure {
    this.trials.steps = STEPS_FOR_SHRINKING;
    let failure = first;
    for (let next: Failure | undefined = first; next; next = this.#simpler(failure)) failure = next;
    return failure;
  }

  #simpler(failure: Failure): Failure | undefined {
    for (const input of failure.input.simpler()) {
      if (this.trials.steps <= 0) break;
      const error = this.#admits(input) ? this.trials.run(this.probe.binding, input.value as Value[]) : undefined;
      if (error?.code === "ContractError") return { input, error };
    }
    return undefined;
  }

  /** Where the input's types were a guess, it may be one that the function was never meant to get. */
  #report({ input, error }: Failure, areDeclared: boolean): void {
    const args = (input.value as Value[]).map((value) => asArgument(clip(this.trials.show(value, this.#edition), 200)));
    const message = `\`${[this.#name, ...args].join(" ")}\` breaks a contract: ${error.message}`;
    this.#say(areDeclared ? "error" : "warning", error.code, message, this.#clauseAmong(error.trace));
  }

  /** The clause, or failing that the name, where the outermost of the definition's own frames is. */
  #clauseAmong(frames: readonly TraceFrame[]): Span | undefined {
    const own = frames.findLast((each) => each.file === this.#source.name && each.function === this.probe.binding.name);
    if (own === undefined) return undefined;
    const { line, column } = own;
    const { start, end, requires, ensures } = this.probe.definition;
    const { text } = this.#source;
    let offset = start - this.#source.position(start).column + 1;
    for (let at = this.#source.position(start).line; at < line; at++) offset = text.indexOf("\n", offset) + 1;
    offset += column - 1;
    if (line < this.#source.position(start).line || offset >= end) return undefined;
    const clause = [...requires, ...ensures].find((clause) => clause.start === offset);
    const word = /^[\w.]+/.exec(text.slice(offset, end))?.[0];
    return clause ?? { start: offset, end: offset + (word?.length ?? 1) };
  }

  #note(text: string): void {
    this.#say("note", "Contract", `the contract of \`${this.#name}\` ${text}`);
  }

  #say(severity: Severity, code: string, message: string, span: Span = this.probe.definition.name): void {
    this.analysis.findings.add({ severity, code, message, source: this.#source, span });
  }
}

const asArgument = (text: string): string => /^(?:-|\w+[ (])/.test(text) ? `(${text})` : text;

function obstacleText({ code, message }: IrisError): string {
  if (LIMIT_CODES.has(code)) return "ran out of budget";
  return EFFECT_CODES.has(code) ? "needed an effect or a host function" : `ended in ${code} (${clip(message, 120)})`;
}
