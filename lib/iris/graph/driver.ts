import type { Value } from "../values/value.ts";

/** Asks the fiber's owner, such as the thread scheduler, to run something else and resume this with a value. */
export class Pause {
  /** Where nothing schedules the fiber, it goes on with `otherwise`, or fails for lack of that. */
  constructor(readonly detail: unknown, readonly otherwise?: Value) {}
}

/** What a driven primitive can yield: a call of a guest function, a promise from `call.wait`, or a pause. */
export type Request = { readonly callee: Value; readonly args: Value[] } | Promise<Value> | Pause;

/** A primitive in progress. Each `yield` gives the request's result, or throws its error. */
export type Driver = Generator<Request, Value, Value>;

/** Work that may have to wait, inside a driven primitive. */
export type Driven<T> = Generator<Request, T, Value>;

/** Gives a result that need not be a guest value, at once or when it arrives. */
export function* awaited<T>(result: T | Promise<T>): Driven<T> {
  if (result instanceof Promise) yield result.then((value) => (result = value, null));
  return result as T;
}
