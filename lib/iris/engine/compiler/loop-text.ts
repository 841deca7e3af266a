// The text around a loop's body. A loop that calls nothing which uses the meter counts in the variables `f` and `b`,
// which the host keeps in registers, and writes them back on every way out.
import { type Cost, shortfall } from "./credit.ts";

const MORE_THAN_ANY_SLICE = 2 ** 30 - 1;
const SUBTRACTION = /^m\.(fuel|allowance) -= (.*);$/gm;
const EXIT = /\bleave\(m,/g;
const WAY_OUT = /^(?:return (?!leave)|(?:break|continue) L(\d+);)/gm;

/**
 * Stops with an eighth of the slices left, in `t` and `u`, so that the checks within a turn are seldom short. The guest
 * then pauses between turns, where no frames are unwound and the interpreter has nothing to finish.
 */
function loopWithMargin(label: string, { steps, bytes }: Cost, body: string): string {
  return `t = Math.max(m.fuel >> 3, ${steps}); u = Math.max(m.allowance >> 3, ${bytes});
${label}: for (;;) {\nif (m.fuel < t || m.allowance < u) break;\n${body}}`;
}

/** Runs turns while the meter's slices hold what one may need. Labels are numbered in the order of their making. */
export function innerLoop(label: string, reserved: Cost, body: string, isOutermost: boolean): string {
  const usesMeter = /\bm\b/.test(body.replace(SUBTRACTION, "$2").replace(EXIT, ""));
  // A recursion enters its loop afresh at every level, and would pay for a margin that it never reaches.
  if (usesMeter && isOutermost && !body.includes("self(")) return loopWithMargin(label, reserved, body);
  if (usesMeter) return `${label}: for (;;) {\nif (${shortfall(reserved)}) break;\n${body}}`;

  const allocates = body.includes("m.allowance");
  const writeBack = allocates ? "m.fuel = f; m.allowance = b;" : "m.fuel = f;";
  const counted = body
    .replace(
      SUBTRACTION,
      (_, slice, amount) => slice === "fuel" ? `f = (f - ${amount}) | 0;` : `b = (b - (${amount})) | 0;`,
    )
    .replace(EXIT, allocates ? "leave(withSlices(m, f, b)," : "leave(withSlices(m, f, m.allowance),")
    .replace(WAY_OUT, (way, target) => Number(target) >= Number(label.slice(1)) ? way : `${writeBack} ${way}`);
  const { steps, bytes } = reserved;
  // A loop may reserve bytes only for what follows it. A branch around it would slow it on V8, so it asks for too much.
  const need = `b = m.allowance < ${bytes} ? ${MORE_THAN_ANY_SLICE} : ${steps};`;
  const [start, isShort] = allocates
    ? ["b = m.allowance | 0;", `f < ${steps} || b < ${bytes}`]
    : bytes > 0
    ? [need, "f < b"]
    : ["", `f < ${steps}`];
  return `f = m.fuel | 0; ${start} ${label}: for (;;) {\nif (${isShort}) break;\n${counted}} ${writeBack}`;
}

/** For the subtractions that are left on the meter itself: hosts need not check these for overflow. */
export function withUncheckedCharges(text: string): string {
  return text.replace(SUBTRACTION, "m.$1 = (m.$1 - ($2)) | 0;");
}
