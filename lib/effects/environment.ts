import { hostProcess } from "../platform/process.ts";
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import { authorize, permits, type Scope } from "../sandbox/gate.ts";
import { VariableTarget } from "../sandbox/patterns/names.ts";
import type { Effect } from "./effect.ts";
import { attempt, quoted } from "./failure.ts";

const LONGEST_NAME = 1024;

/** Gives null if the variable is not set. */
export const envGet: Effect<[name: string], string | null> = {
  name: "EnvGet",
  run(call, scope, name) {
    // The C library would stop at such a character, and look up another name than the one that was checked.
    if (name === "" || name.length > LONGEST_NAME || name.includes("=") || name.includes("\0")) {
      throw new IrisError("IoError", `${quoted(name)} cannot be the name of an environment variable`);
    }
    authorize(call, scope, "EnvGet", new VariableTarget(name));
    const value: unknown = attempt(`read the variable ${quoted(name)}`, () => hostProcess().env[name]);
    // What `process.env` inherits, such as `constructor`, is no variable.
    return typeof value === "string" ? value : null;
  },
};

/** The variables that the guest could read one by one. */
export function grantedEnvironment(call: Call, scope: Scope): Record<string, string> {
  if (!call.sandbox.gate.scope.layers[0].allowed.has("EnvGet")) return {};
  const granted = Object.entries(hostProcess().env).filter(([name]) =>
    permits(call, scope, "EnvGet", new VariableTarget(name))
  );
  return Object.fromEntries(granted) as Record<string, string>;
}
