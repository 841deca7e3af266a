// What `fold` and its kin ask of their function. Known answers fold their choices away.
import { Kind, within } from "../../../values/kinds.ts";
import { identify } from "../callees.ts";
import { constant } from "../symbolic.ts";
import type { Templates, Use } from "./template.ts";

const CALLABLE = Kind.Closure | Kind.Partial;

function isFunction({ emitter, args: [value], guess }: Use): boolean | undefined {
  const known = emitter.kindsOf(value);
  if (within(known, CALLABLE) || !(known & CALLABLE)) return within(known, CALLABLE);
  const kinds = guess(0);
  if (kinds & Kind.Other || (kinds & CALLABLE && kinds & ~CALLABLE)) return undefined;
  emitter.narrow(value, kinds);
  return within(kinds, CALLABLE);
}

export const functionTemplates: Templates = {
  is_function(use) {
    const answer = isFunction(use);
    return answer === undefined ? undefined : constant(answer);
  },
  as_function: (use) => isFunction(use) ? use.args[0] : undefined,
  parameter_count({ emitter, args, feedback }) {
    const callee = identify(emitter, args[0], feedback.first);
    return callee && constant(callee.code.parameterCount - callee.given.length);
  },
  is_operator({ emitter, args, feedback }) {
    const callee = identify(emitter, args[0], feedback.first);
    return callee && constant(callee.code.isOperator && callee.given.length === 0);
  },
};
