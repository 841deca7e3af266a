// What the effect primitives share: the scope of a use, code that loads on first use, and results as guest values.
import { whenReady } from "../../../effects/effect.ts";
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import type { Scope } from "../../../sandbox/gate.ts";
import { machineOf } from "../../engine/interpreter/machine.ts";
import type { Driver } from "../../graph/driver.ts";
import type { NativeBody, Site } from "../../graph/primitive.ts";
import { expectBytes, expectIndex } from "../../values/expect.ts";
import { chargeCharacters, OBJECT_BYTES } from "../../values/sizes.ts";
import type { Value } from "../../values/value.ts";

type Outcome = Value | Promise<Value>;

export interface ScopedBody {
  readonly bind: (site: Site) => NativeBody;
  readonly prepare?: () => Promise<void>;
}

/** A body that gets the scope of the module that uses it, narrowed by the running thread's. */
export function scoped(run: (call: Call, scope: Scope, ...args: Value[]) => Outcome, waits = true): ScopedBody {
  return {
    bind: (site) => ({ waits, run: (call, ...args) => run(call, scopeAt(call, site), ...args) }),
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

/** As `usingModule`, for bodies that the interpreter steps. `what` names the loading. */
export function drivenByModule<Module>(what: string, load: () => Promise<Module>) {
  let module: Module | undefined;
  const prepare = async (): Promise<void> => void (module ??= await load());
  return (drive: (module: Module, call: Call, site: Site, args: Value[]) => Driver): ScopedBody => {
    // Only a graph or a source that was made at run time has to wait.
    function* afterLoading(call: Call, site: Site, args: Value[]): Driver {
      yield call.wait(prepare(), what).then(() => null);
      return yield* drive(module!, call, site, args);
    }
    return {
      prepare,
      bind: (site) => ({
        drive: (call, ...args) => module ? drive(module, call, site, args) : afterLoading(call, site, args),
      }),
    };
  };
}

/** What the code at a site may do at this moment. */
export const scopeAt = (call: Call, site: Site): Scope => site.origin.scope.intersected(machineOf(call).confinement);

export const toUnit = (result: void | Promise<void>): Outcome => whenReady(result, () => null);

/** The effect has paid for the bytes themselves. */
export function bytesValue(call: Call, bytes: Uint8Array): Uint8Array {
  call.allocate(4 * OBJECT_BYTES);
  chargeCharacters(call, bytes.length);
  return bytes;
}

export function expectCount(user: string, value: Value): number {
  const count = expectIndex(user, value);
  if (count < 0) throw new IrisError("TypeError", `${user} needs a count of 0 or more, but got ${count}`);
  return count;
}

/** Bytes, or a String as UTF-8, with their way out paid for. */
export function expectData(call: Call, user: string, value: Value): Uint8Array {
  const bytes = expectBytes(call, user, value);
  chargeCharacters(call, bytes.length);
  return bytes;
}
