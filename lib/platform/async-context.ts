import { builtin, hasProcess } from "./process.ts";

/** A value that follows the code of `action` across its awaits. */
export interface AsyncContext<Value> {
  run<Result>(value: Value, action: () => Result): Result;
  getStore(): Value | undefined;
}

/** A browser has none. */
export function asyncContext<Value>(): AsyncContext<Value> | undefined {
  return hasProcess() ? new (builtin("node:async_hooks").AsyncLocalStorage)<Value>() : undefined;
}
