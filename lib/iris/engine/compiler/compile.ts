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

/**
 * Undefined if the function is better left to the interpreter. With `packings`, its entry takes the arguments in parts,
 * and must be given the stack that it needs.
 */
export function compile(
  meter: Clocked,
  code: Code,
  onWrongGuess: (reason: Reason) => void,
  packings?: readonly Packing[],
): Compiled | undefined {
  const parameters = Array.from({ length: packings ? partCount(packings) : code.arity }, (_, index) => `a${index}`);
  const translator = translate(meter, code, parameters, packings);
  if (translator === undefined) return undefined;
  const { output, exits } = translator.emitter;
  const body = shareVariables(textOf(output.block));
  const slots = body.count + 2 * parameters.length + exits.widest + EXTRA_SLOTS;
  const stackNeed = Math.max(translator.calls.deepest, Math.ceil(slots / SLOTS_PER_STACK_UNIT));
  const variables = Array.from({ length: body.count }, (_, index) => `v${index}`);
  const ifStackIsShort = `if (s < ${stackNeed}) return applyInInterpreter(m, s - ${stackNeed}, c, [${
    parameters.join(", ")
  }]);`;
  const text = `return function self(${["m", "s", "c", ...parameters].join(", ")}) {
${packings ? "" : ifStackIsShort}
s -= ${stackNeed};
var ${["r", "f", "b", ...variables].join(", ")};
${body.text}};`;
  exits.onWrongGuess = onWrongGuess;
  const ways = { leave: outOfLine(exits.leave), passing: outOfLine(exits.passing), refill: outOfLine(exits.refill) };
  const entry = generate<Entry>(distinctText(text), { ...support(), ...ways, ...output.table });
  return { entry, stackNeed, inlined: translator.calls.inlined };
}
