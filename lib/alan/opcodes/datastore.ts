import { datastoreGet, datastoreHas, datastoreSet } from "../../effects/datastore.ts";
import { type Effect, perform, whenReady } from "../../effects/effect.ts";
import { chargeCharacters } from "../memory.ts";
import { pack, unpack } from "../packing.ts";
import type { Value } from "../values.ts";
import { ARRAY, BOOL, FIXED, type Kind, STR, VARIABLE } from "./kinds.ts";
import { type Caller, type Opcode, opcode } from "./opcode.ts";
import { err, ok } from "./wrapped.ts";

const ACCESS_STEPS = 16;
const BLOCKING = { flow: "blocking" } as const;

function access<Rest extends unknown[], Result>(
  { call, scope }: Caller,
  effect: Effect<[string, string, ...Rest], Result>,
  namespace: string,
  key: string,
  ...rest: Rest
): Result | Promise<Result> {
  call.charge(ACCESS_STEPS);
  chargeCharacters(call, namespace.length + key.length);
  return perform(call, scope, effect, namespace, key, ...rest);
}

const setter = (name: string, kind: Kind<Value>): Opcode<Caller> =>
  opcode(name, [STR, STR, kind], undefined, (caller, namespace, key, value) => {
    return whenReady(access(caller, datastoreSet, namespace, key, pack(caller.call, value)), () => {});
  }, BLOCKING);

const getter = (name: string): Opcode<Caller> =>
  opcode(name, [STR, STR], ARRAY, (caller, namespace, key) => {
    const { call } = caller;
    return whenReady(access(caller, datastoreGet, namespace, key), (bytes) => {
      return bytes === null ? err(call, "namespace-key pair not found") : ok(call, unpack(call, bytes));
    });
  }, BLOCKING);

export const DATASTORE: readonly Opcode<Caller>[] = [
  setter("dssetf", FIXED),
  setter("dssetv", VARIABLE),
  getter("dsgetf"),
  getter("dsgetv"),
  opcode("dshas", [STR, STR], BOOL, (caller, namespace, key) => access(caller, datastoreHas, namespace, key), BLOCKING),
  opcode("dsdel", [STR, STR], BOOL, (caller, namespace, key) => {
    return access(caller, datastoreSet, namespace, key, null);
  }, BLOCKING),
];
