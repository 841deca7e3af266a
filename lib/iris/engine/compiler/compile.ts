// The compiler: from register code, and what the interpreter has seen of it, to a JavaScript function.
//
// It guesses that values will stay of the kinds seen so far, and writes code for those alone. Every guess is checked;
// when one fails, or anything rare happens, the interpreter takes over at that instruction (see exits.ts). So a guess
// can cost time but never change a result, an error or a charge.
import { distinctText, generate, outOfLine } from "../../../sandbox/codegen.ts";
import type { Clocked } from "../../../sandbox/pace.ts";
import { type Packing, partCount } from "../../values/packing.ts";
import type { Code, Entry } from "../code/code.ts";
import { LoopPlan } from "./calls.ts";
import type { Reason } from "./exits.ts";
import { withUncheckedCharges } from "./loop-text.ts";
import { textOf } from "./output.ts";
import { shareVariables } from "./sharing.ts";
import { support } from "./support.ts";
import { Translator } from "./translator.ts";

/** An unoptimised frame has a slot for each variable, and some to pass arguments and find its way back. */
const SLOTS_PER_STACK_UNIT = 30;
const EXTRA_SLOTS = 16;
const MOST_PASSES = 16;

export interface Compiled {
  readonly entry: Entry;
  readonly stackNeed: number;
  readonly inlined: ReadonlySet<Code>;
}

function translate(
  meter: Clocked,
  code: Code,
  parameters: readonly string[],
  packings: readonly Packing[] | undefined,
): Translator | undefined {
  const plan = new LoopPlan();
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    meter.checkTime();
    plan.changed = false;
    const translator = new Translator(code, plan);
    translator.calls.translateRoot(parameters, packings);
    if (!plan.changed && !translator.emitter.isOutdated) return translator;
  }
  return undefined;
}

/** Statements that use `m`, `s`, `c` and the parameters, and must be given the stack that they need. */
export interface CompiledBody extends Omit<Compiled, "entry"> {
  readonly parameters: readonly string[];
  readonly text: string;
  readonly constants: Readonly<Record<string, unknown>>;
}

/** Undefined if the function is better left to the interpreter. With `packings`, it takes its arguments in parts. */
export function compileBody(
  meter: Clocked,
  code: Code,
  onWrongGuess: (reason: Reason) => void,
  packings?: readonly Packing[],
): CompiledBody | undefined {
  const parameters = Array.from({ length: packings ? partCount(packings) : code.arity }, (_, index) => `a${index}`);
  const translator = translate(meter, code, parameters, packings);
  if (translator === undefined) return undefined;
  const { output, exits } = translator.emitter;
  const body = shareVariables(withUncheckedCharges(textOf(output.block)));
  const slots = body.count + 2 * parameters.length + exits.widest + EXTRA_SLOTS;
  const stackKept = Math.max(exits.deepestCall, Math.ceil(slots / SLOTS_PER_STACK_UNIT));
  const stackNeed = Math.max(translator.calls.deepest, stackKept);
  const variables = Array.from({ length: body.count }, (_, index) => `v${index}`);
  const text = `s = (s - ${stackKept}) | 0;
var ${["r", "f", "b", "t", "u", ...variables].join(", ")};
${body.text}`;
  exits.onWrongGuess = onWrongGuess;
  const ways = { leave: outOfLine(exits.leave), passing: outOfLine(exits.passing), refill: outOfLine(exits.refill) };
  const constants = { ...support(), ...ways, ...output.table };
  return { parameters, text, constants, stackNeed, inlined: translator.calls.inlined };
}

export function compile(meter: Clocked, code: Code, onWrongGuess: (reason: Reason) => void): Compiled | undefined {
  const body = compileBody(meter, code, onWrongGuess);
  if (body === undefined) return undefined;
  const { parameters, stackNeed, inlined } = body;
  const text = `return function self(${["m", "s", "c", ...parameters].join(", ")}) {
if (s < ${stackNeed}) return applyInInterpreter(m, s - ${stackNeed}, c, [${parameters.join(", ")}]);
${body.text}};`;
  return { entry: generate<Entry>(distinctText(text), body.constants), stackNeed, inlined };
}
