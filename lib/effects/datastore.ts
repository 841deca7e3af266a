// Bytes by namespace and key, which a plugin keeps between calls. Nothing else can see them, so it needs no grant.
import type { Call } from "../sandbox/call.ts";
import { IrisError } from "../sandbox/errors.ts";
import type { Effect } from "./effect.ts";

const ENTRY_BYTES = 320;
/** Hosts hash longer strings by their length alone, which would make look-ups slow. */
const LONGEST_NAME = 8000;

class Datastore {
  readonly entries = new Map<string, Uint8Array>();
}

function find(call: Call, namespace: string, key: string): [entries: Map<string, Uint8Array>, name: string] {
  if (namespace.length + key.length > LONGEST_NAME) {
    throw new IrisError("MemoryLimit", `a namespace and a key can have ${LONGEST_NAME} characters together; hash them`);
  }
  // Joining makes a new string, which cannot keep a larger one alive as a slice would.
  return [call.sandbox.resource(Datastore).entries, [namespace.length, namespace, key].join(":")];
}

const sizeOf = (name: string, value: Uint8Array | undefined): number =>
  value === undefined ? 0 : ENTRY_BYTES + 2 * name.length + value.length;

/** Keeps `value` itself. With null, removes the entry. Gives whether there was one. */
export const datastoreSet: Effect<[namespace: string, key: string, value: Uint8Array | null], boolean> = {
  name: "DatastoreSet",
  run(call, _scope, namespace, key, value) {
    const [entries, name] = find(call, namespace, key);
    const previous = entries.get(name);
    call.sandbox.retain(sizeOf(name, value ?? undefined) - sizeOf(name, previous), "the datastore");
    if (value === null) entries.delete(name);
    else entries.set(name, value);
    return previous !== undefined;
  },
};

export const datastoreHas: Effect<[namespace: string, key: string], boolean> = {
  name: "DatastoreHas",
  run(call, _scope, namespace, key) {
    const [entries, name] = find(call, namespace, key);
    return entries.has(name);
  },
};

export const datastoreGet: Effect<[namespace: string, key: string], Uint8Array | null> = {
  name: "DatastoreGet",
  run(call, _scope, namespace, key) {
    const [entries, name] = find(call, namespace, key);
    const value = entries.get(name);
    call.allocate(value?.length ?? 0);
    return value?.slice() ?? null;
  },
};
