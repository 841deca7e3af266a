// When a function is compiled, and when it is compiled again.
import type { Clocked } from "../../../sandbox/pace.ts";
import type { Engine } from "../../../sandbox/sandbox.ts";
import { type Code, codeOf } from "../code/code.ts";
import { CodeFrame, type Frame } from "../interpreter/frame.ts";
import { compile } from "./compile.ts";
import type { Reason } from "./exits.ts";
import { canCompile } from "./inlining.ts";

/** Enough interpreted calls to show a function's usual paths. In a new process they take as long as compiling. */
const HOT = 150;
/** After a wrong guess, a few more calls show what else has changed. */
const HOT_AGAIN = 40;
/** A wrong guess costs far less than compiling again, and each shows the next version more of what happens. */
const FIRST_PATIENCE = 64;
/** A caller that has run this often will soon run again, and has shown enough of itself. */
const WARM = 4;
const FRAMES_SEARCHED = 16;

/** Each version is given twice the patience of the last, so compiling stays a bounded share of the time. */
export function wrongGuessCounter(code: Code, engine: Engine): (reason: Reason) => void {
  let patience = (engine === "compiler" ? 1 : FIRST_PATIENCE) * 2 ** code.compilations;
  return (reason) => {
    if (--patience !== 0) return;
    if (reason === "hoisted") code.failedHoists++;
    code.discardCompiled();
  };
}

/**
 * Has the outermost warm caller compiled at its next call, which takes `code` in. The host optimises each generated
 * function anew, so going outwards one loop at a time would pay for that at every level.
 */
function passHeatOutwards(code: Code, top: Frame | undefined): boolean {
  let outermost: Code | undefined;
  for (let frame = top, count = 0; frame instanceof CodeFrame && count++ < FRAMES_SEARCHED; frame = frame.parent) {
    const caller = codeOf(frame.closure);
    // Then this is only the rest of a turn that compiled code began.
    if (caller.compilations > 0) return false;
    if (caller.heat >= WARM) outermost = caller;
  }
  if (outermost === undefined || outermost === code) return false;
  outermost.heat = Math.max(outermost.heat, HOT + 1);
  return true;
}

/** Counts an interpreted call of a function that has no compiled version. `top` is its caller. */
export function compileIfHot(meter: Clocked, code: Code, engine: Engine, top: Frame | undefined): void {
  const threshold = engine === "compiler" ? 0 : code.compilations === 0 ? HOT : HOT_AGAIN;
  const heat = code.heat++;
  if (heat < threshold) return;
  if (threshold === HOT) {
    if (heat === HOT) code.awaitsCaller = passHeatOutwards(code, top);
    if (code.awaitsCaller && heat < 2 * HOT) return;
  }

  const compiled = canCompile(code) ? compile(meter, code, wrongGuessCounter(code, engine)) : undefined;
  code.compilations++;
  if (compiled === undefined) {
    code.heat = -Infinity;
    return;
  }
  // They are interpreted now and then after a pause, which is no reason to compile them too.
  for (const inlined of compiled.inlined) inlined.heat = Math.min(inlined.heat, 0);
  code.inlined = compiled.inlined;
  code.entry = compiled.entry;
  code.stackNeed = compiled.stackNeed;
}
