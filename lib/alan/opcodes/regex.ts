// Regular expressions in RE2's syntax, whose work is at most the pattern's size times the text's length.
import { loadRe2 } from "../../platform/packages.ts";
import { IrisError } from "../../sandbox/errors.ts";
import { MATCH_WORK_PER_STEP, Patterns } from "../../sandbox/patterns.ts";
import { fault } from "../values.ts";
import { BOOL, STR } from "./kinds.ts";
import { type Caller, type Opcode, opcode } from "./opcode.ts";

/** Matching cannot be interrupted, so it has a cap that holds with the limits lifted. */
const LARGEST_MATCH = 2 ** 28;
/** Each may hold some megabytes of automaton. */
const MOST_CACHED = 4;

let patterns: Patterns;

export const MATCHES: Opcode<Caller> = opcode("matches", [STR, STR], BOOL, ({ call }, text, pattern) => {
  const regex = patterns.compile(call, pattern);
  const work = regex.programSize() * (text.length + 1);
  call.charge(Math.ceil(work / MATCH_WORK_PER_STEP));
  if (work > LARGEST_MATCH) {
    throw new IrisError("MemoryLimit", "the text is too long for a pattern of this size; match it in parts");
  }
  return regex.test(text);
}, {
  prepare: async () => void (patterns ??= new Patterns((await loadRe2()).RE2JS, MOST_CACHED, fault)),
});
