// Every effect by its name. They are performed on the host's thread, so a plugin has one set of files, sockets,
// channels and locks whichever worker runs it, and keeps them if that worker dies.
import * as ffi from "../../../ffi/mod.ts";
import * as atomics from "../../effects/atomics.ts";
import * as channels from "../../effects/channels.ts";
import * as clock from "../../effects/clock.ts";
import * as consoleEffects from "../../effects/console.ts";
import * as datastore from "../../effects/datastore.ts";
import type { Effect } from "../../effects/effect.ts";
import * as environment from "../../effects/environment.ts";
import * as exec from "../../effects/exec.ts";
import * as files from "../../effects/files.ts";
import * as httpServer from "../../effects/http-server.ts";
import * as http from "../../effects/http.ts";
import * as locks from "../../effects/locks.ts";
import * as random from "../../effects/random.ts";
import * as sql from "../../effects/sql.ts";
import * as tcp from "../../effects/tcp.ts";
import * as threads from "../../effects/threads.ts";

type AnyEffect = Effect<unknown[], unknown>;

export function isEffect(value: unknown): value is AnyEffect {
  return typeof value === "object" && value !== null && "name" in value && "run" in value;
}

const MODULES: readonly object[] = [
  atomics,
  channels,
  clock,
  consoleEffects,
  datastore,
  environment,
  exec,
  ffi,
  files,
  http,
  httpServer,
  locks,
  random,
  sql,
  tcp,
  threads,
];

export const EFFECTS: ReadonlyMap<string, AnyEffect> = new Map(
  MODULES.flatMap(Object.values).filter(isEffect).map((effect) => [effect.name, effect]),
);

export const prepareEffects: () => Promise<void> = ffi.prepareSystem;
