// Finds out which function a value is.
import { Kind } from "../../values/kinds.ts";
import { Closure, PartialCall } from "../../values/value.ts";
import { Code, codeOf } from "../code/code.ts";
import type { Observed } from "../interpreter/feedback.ts";
import type { Emitter } from "./emitter.ts";
import { constant, knownItems, type Symbolic } from "./symbolic.ts";

export interface Callee {
  readonly code: Code;
  readonly closure: Symbolic;
  /** The arguments that it already has. */
  readonly given: readonly Symbolic[];
}

export const calleeKey = (name: string): string => `callee ${name}`;

function knownCallee(emitter: Emitter, value: Symbolic): Callee | undefined {
  if (value.form === "boxed") return emitter.recall<Callee>(calleeKey(value.name));
  if (value.form === "constant") {
    const callable = value.value;
    if (callable instanceof Closure) return { code: codeOf(callable), closure: value, given: [] };
    if (!(callable instanceof PartialCall)) return undefined;
    return { code: codeOf(callable.closure), closure: constant(callable.closure), given: callable.given.map(constant) };
  }
  if (value.form !== "composite") return undefined;
  if (value.builds instanceof Code) return { code: value.builds, closure: value, given: [] };
  if (value.builds !== "partial") return undefined;
  const inner = knownCallee(emitter, value.parts[0]);
  const given = knownItems(value.parts[1]);
  return inner && given && { ...inner, given };
}

/** Undefined where several functions have been seen, or something that is no function. */
export function identify(emitter: Emitter, value: Symbolic, seen: Observed): Callee | undefined {
  const known = knownCallee(emitter, value);
  if (known !== undefined) return known;
  const kinds = emitter.guess(value, seen);
  const { code, given: count } = seen;
  if (!code || kinds !== (count === 0 ? Kind.Closure : Kind.Partial)) return undefined;

  const name = emitter.narrow(value, kinds);
  const closure = count === 0 ? value : emitter.load(`${name}.closure`, Kind.Closure);
  const closureName = emitter.box(closure);
  emitter.guard(`${closureName}.code === ${emitter.output.refer(code)}`);
  emitter.note(calleeKey(closureName), { code, closure, given: [] });
  if (count === 0) return { code, closure, given: [] };
  emitter.guard(`${name}.given.length === ${count}`);
  const given = Array.from({ length: count }, (_, index) => emitter.load(`${name}.given[${index}]`));
  emitter.note(calleeKey(name), { code, closure, given });
  return { code, closure, given };
}

/** The tuple of values that a closure has captured. */
export function capturedBy(emitter: Emitter, closure: Symbolic): Symbolic {
  if (closure.form === "constant") return constant((closure.value as Closure).captured);
  if (closure.form === "composite") return closure.parts[0];
  return emitter.load(`${emitter.box(closure)}.captured`, Kind.Tuple);
}
