// For the effects that no IRIS primitive reaches, and for decisions that must be tested without acting on them.
import { perform } from "../../lib/effects/effect.ts";
import { Call } from "../../lib/sandbox/call.ts";
import { Gate, Scope } from "../../lib/sandbox/gate.ts";
import { DEFAULT_LIMITS } from "../../lib/sandbox/limits.ts";
import { Host, Sandbox } from "../../lib/sandbox/sandbox.ts";

export function sandboxWith(allow, deny = [], narrowing?) {
  const gate = new Gate({ allow, deny });
  const sandbox = new Sandbox(new Host("auto"), narrowing ? gate.narrowed(narrowing) : gate, "test");
  const begin = (limits?) => new Call(sandbox, { ...DEFAULT_LIMITS, timeMs: 120_000, ...limits }, undefined, true);
  const within = async (limits, effect, ...args) => {
    const call = begin(limits);
    try {
      return await perform(call, Scope.UNRESTRICTED, effect, ...args);
    } finally {
      call.finish();
    }
  };
  return {
    begin,
    within,
    perform: (effect, ...args) => within({}, effect, ...args),
    [Symbol.asyncDispose]: () => sandbox.close(),
  };
}
