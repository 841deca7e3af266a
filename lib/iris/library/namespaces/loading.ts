import type { Call } from "../../../sandbox/call.ts";
import type { Body, Primitive } from "../../graph/primitive.ts";
import type { Value } from "../../values/value.ts";

type Loading<Module> = (
  run: (module: Module, call: Call, ...args: Value[]) => Value,
) => Body & Pick<Primitive, "prepare">;

/** For functions that need a heavy module, which then loads only with a guest that names one of them. */
export function loading<Module>(what: string, load: () => Promise<Module>): Loading<Module> {
  let module: Module | undefined;
  let loaded: Promise<void> | undefined;
  const prepare = (): Promise<void> => loaded ??= load().then((result) => void (module = result));
  return (body) => {
    const run = (call: Call, ...args: Value[]): Value => body(module!, call, ...args);
    // Only a graph or a source that was made at run time has to wait.
    const afterLoading = (call: Call, ...args: Value[]): Value | Promise<Value> =>
      module ? run(call, ...args) : call.wait(prepare(), `loading ${what}`).then(() => run(call, ...args));
    return { prepare, bind: () => module ? { run } : { run: afterLoading, waits: true } };
  };
}
