import process from "node:process";
import { authorize } from "../sandbox/gate.ts";
import type { Host } from "../sandbox/sandbox.ts";
import type { Effect } from "./effect.ts";
import type { EffectOptions } from "./options.ts";

function writer(name: string, stream: "stdout" | "stderr"): Effect<[data: Uint8Array | string], void> {
  return {
    name,
    run(call, scope, data) {
      authorize(call, scope, name);
      const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data.slice();
      const write = (call.sandbox.host.options as EffectOptions).io?.[stream];
      if (write) write(bytes);
      else process[stream].write(bytes);
    },
  };
}

export const print: Effect<[data: Uint8Array | string], void> = writer("Print", "stdout");
export const printError: Effect<[data: Uint8Array | string], void> = writer("Log", "stderr");

class Input {
  readonly bytes: Uint8Array;
  position = 0;

  constructor(host: Host) {
    const stdin = (host.options as EffectOptions).io?.stdin;
    this.bytes = stdin instanceof Uint8Array ? stdin : new Uint8Array();
  }
}

/** Gives -1 at the end of the input. */
export const readByte: Effect<[], number> = {
  name: "ReadByte",
  run(call, scope) {
    authorize(call, scope, "ReadLine");
    const input = call.sandbox.host.resources.get(Input);
    return input.bytes[input.position++] ?? -1;
  },
};
