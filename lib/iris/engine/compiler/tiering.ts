// When a function is compiled, and when it is compiled again.
import type { Clocked } from "../../../sandbox/pace.ts";
import type { Engine } from "../../../sandbox/sandbox.ts";
import type { Code } from "../code/code.ts";
import { compile } from "./compile.ts";
import type { Reason } from "./exits.ts";
import { canCompile } from "./inlining.ts";

/** Interpreted calls that take about as long as compiling does. */
const HOT = 500;
/** After a wrong guess, a few more calls show what else has changed. */
const HOT_AGAIN = 40;
const FIRST_PATIENCE = 8;

/** Counts an interpreted call of a function that has no compiled version. */
export function compileIfHot(meter: Clocked, code: Code, engine: Engine): void {
  const threshold = engine === "compiler" ? 0 : code.compilations === 0 ? HOT : HOT_AGAIN;
  if (code.heat++ < threshold) return;

  // Each version is given twice the patience of the last, so compiling stays a bounded share of the time.
  let patience = (engine === "compiler" ? 1 : FIRST_PATIENCE) * 2 ** code.compilations;
  const onWrongGuess = (reason: Reason): void => {
    if (--patience !== 0) return;
    if (reason === "hoisted") code.failedHoists++;
    code.discardCompiled();
  };
  const compiled = canCompile(code) ? compile(meter, code, onWrongGuess) : undefined;
  code.compilations++;
  if (compiled === undefined) {
    code.heat = -Infinity;
    return;
  }
  code.entry = compiled.entry;
  code.stackNeed = compiled.stackNeed;
}
