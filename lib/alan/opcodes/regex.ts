// Regular expressions in RE2's syntax, whose work is at most the pattern's size times the text's length.
import type { RE2JS } from "re2js";
import { clip, IrisError, messageOf } from "../../sandbox/errors.ts";
import type { Meter } from "../../sandbox/meter.ts";
import { patternSize } from "../pattern-size.ts";
import { fault } from "../values.ts";
import { BOOL, STR } from "./kinds.ts";
import { type Caller, type Opcode, opcode } from "./opcode.ts";

// Neither compiling nor matching can be interrupted, so each has a cap that holds with the limits lifted.
const LONGEST_PATTERN = 2 ** 14;
const LARGEST_PATTERN = 2 ** 18;
const LARGEST_MATCH = 2 ** 28;
const COMPILE_STEPS = 4;
const MATCH_WORK_PER_STEP = 2;
/** Each may hold some megabytes of automaton. */
const MOST_CACHED = 4;

let engine: typeof RE2JS;
const compiled = new Map<string, RE2JS>();

/** Costs the same whether or not the pattern is cached, so that steps depend on the program alone. */
function compile(meter: Meter, pattern: string): RE2JS {
  const size = pattern.length > LONGEST_PATTERN ? Infinity : patternSize(pattern);
  if (size > LARGEST_PATTERN) {
    throw new IrisError("MemoryLimit", `the pattern ${JSON.stringify(clip(pattern))} is too large; split it up`);
  }
  meter.charge(COMPILE_STEPS * size);
  let regex = compiled.get(pattern);
  if (regex !== undefined) return regex;
  meter.checkTime();
  try {
    regex = engine.compile(pattern);
  } catch (thrown) {
    throw fault(`${JSON.stringify(clip(pattern))} is not a regular expression: ${clip(messageOf(thrown), 200)}`);
  }
  if (compiled.size >= MOST_CACHED) compiled.delete(compiled.keys().next().value!);
  compiled.set(pattern, regex);
  return regex;
}

export const MATCHES: Opcode<Caller> = opcode("matches", [STR, STR], BOOL, ({ call }, text, pattern) => {
  const regex = compile(call, pattern);
  const work = regex.programSize() * (text.length + 1);
  call.charge(Math.ceil(work / MATCH_WORK_PER_STEP));
  if (work > LARGEST_MATCH) {
    throw new IrisError("MemoryLimit", "the text is too long for a pattern of this size; match it in parts");
  }
  return regex.test(text);
}, {
  prepare: async () => void (engine ??= (await import("re2js")).RE2JS),
});
