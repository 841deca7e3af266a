// The compiler: from register code, and what the interpreter has seen of it, to a JavaScript function.
//
// It guesses that values will stay of the kinds seen so far, and writes code for those alone. Every guess is checked;
// when one fails, or anything rare happens, the interpreter takes over at that instruction (see exits.ts). So a guess
// can cost time but never change a result, an error or a charge.
import { generate, outOfLine } from "../../../sandbox/codegen.ts";
import type { Clocked } from "../../../sandbox/pace.ts";
import type { Code, Entry } from "../code/code.ts";
import { LoopPlan } from "./calls.ts";
import type { Reason } from "./exits.ts";
import { textOf } from "./output.ts";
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

function translate(meter: Clocked, code: Code, parameters: readonly string[]): Translator | undefined {
  const plan = new LoopPlan();
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    meter.checkTime();
    plan.changed = false;
    const translator = new Translator(code, plan);
    translator.calls.translateRoot(parameters);
    if (!plan.changed && !translator.emitter.isOutdated) return translator;
  }
  return undefined;
}

/** Undefined if the function is better left to the interpreter. */
export function compile(meter: Clocked, code: Code, onWrongGuess: (reason: Reason) => void): Compiled | undefined {
  const parameters = Array.from({ length: code.arity }, (_, index) => `a${index}`);
  const translator = translate(meter, code, parameters);
  if (translator === undefined) return undefined;
  const { output, exits } = translator.emitter;
  const slots = output.variableCount + 2 * code.arity + exits.widest + EXTRA_SLOTS;
  const stackNeed = Math.max(translator.calls.deepest, Math.ceil(slots / SLOTS_PER_STACK_UNIT));
  const variables = Array.from({ length: output.variableCount }, (_, index) => `v${index}`);
  const text = `return function self(${["m", "s", "c", ...parameters].join(", ")}) {
if (s < ${stackNeed}) return applyInInterpreter(m, s - ${stackNeed}, c, [${parameters.join(", ")}]);
s -= ${stackNeed};
var ${["r", ...variables].join(", ")};
${textOf(output.block)}};`;
  exits.onWrongGuess = onWrongGuess;
  const ways = { leave: outOfLine(exits.leave), passing: outOfLine(exits.passing) };
  const entry = generate<Entry>(text, { ...support(), ...ways, ...output.table });
  return { entry, stackNeed, inlined: translator.calls.inlined };
}
