// What the effect primitives share: the scope of a use, code that loads on first use, and results as guest values.
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { Scope } from "../../../sandbox/gate.ts";
import { machineOf } from "../../engine/interpreter/machine.ts";
import { expectIndex } from "../../values/expect.ts";
import { chargeCharacters, chargeString, OBJECT_BYTES } from "../../values/sizes.ts";
import { makeStr } from "../../values/text.ts";
import type { Str, Value } from "../../values/value.ts";
import type { NativeBody, Site } from "../../graph/primitive.ts";

type Outcome = Value | Promise<Value>;

interface ScopedBody {
  readonly bind: (site: Site) => NativeBody;
  readonly prepare?: () => Promise<void>;
}

/** A body that gets the scope of the module that uses it, narrowed by the running thread's. */
export function scoped(run: (call: Call, scope: Scope, ...args: Value[]) => Outcome, waits = true): ScopedBody {
  return {
    bind: ({ origin }) => ({
      waits,
      run: (call, ...args) => run(call, origin.scope.intersected(machineOf(call).confinement), ...args),
    }),
  };
}

/** Makes bodies that need a module which is not loaded until a guest mentions one of them. */
export function usingModule<Module>(
  load: () => Promise<Module>,
): (run: (module: Module, call: Call, scope: Scope, ...args: Value[]) => Outcome) => ScopedBody {
  let module: Module | undefined;
  const prepare = async (): Promise<void> => void (module ??= await load());
  return (run) => ({
    prepare,
    ...scoped((call, scope, ...args) => {
      if (module !== undefined) return run(module, call, scope, ...args);
      // Only a graph that was built at run time gets here.
      return call.wait(prepare(), "loading an effect").then(() => run(module!, call, scope, ...args));
    }),
  });
}

/** Converts an effect's result, at once or when it arrives. */
export function converted<T>(result: T | Promise<T>, convert: (result: T) => Value): Outcome {
  return result instanceof Promise ? result.then(convert) : convert(result);
}

export const toUnit = (result: void | Promise<void>): Outcome => converted(result, () => null);

/** The effect has paid for the bytes themselves. */
export function bytesValue(call: Call, bytes: Uint8Array): Uint8Array {
  call.allocate(4 * OBJECT_BYTES);
  chargeCharacters(call, bytes.length);
  return bytes;
}

export function stringValue(call: Call, text: string): Str {
  chargeString(call, text.length);
  return makeStr(text);
}

export function expectCount(user: string, value: Value): number {
  const count = expectIndex(user, value);
  if (count < 0) throw new IrisError("TypeError", `${user} needs a count of 0 or more, but got ${count}`);
  return count;
}
