// What an application says to a front and to a server. It names no type of BullMQ's, which may not be installed.
import { IrisError } from "../../sandbox/errors.ts";
import type { Limits } from "../../sandbox/limits.ts";
import { copyOfManifest, type Manifest } from "../../sandbox/manifest.ts";
import { type CloseOptions, optionsCheck, type RuntimeOptions, type Wanted } from "../options.ts";

export interface RemoteOptions {
  /** The name of a BullMQ queue that holds nothing else. */
  readonly queue: string;
  /** As BullMQ takes it: the options of ioredis, `{ url }`, or an ioredis client, whose settings are copied. */
  readonly connection: object;
}

export interface ServeOptions extends RemoteOptions {
  /** How many calls it takes at once. By default, 16. */
  readonly concurrency?: number;
  /** After this many milliseconds of its silence, another server takes its calls. By default, 4,000. */
  readonly lockDuration?: number;
}

/** Takes calls from a queue until it or its runtime is closed. */
export interface Server extends AsyncDisposable {
  /** Takes no more calls, and hands those that are running to other servers. With `drain`, it finishes them itself. */
  close(options?: CloseOptions): Promise<void>;
}

/** What a front keeps of its runtime's options. */
export interface FrontOptions extends RemoteOptions {
  readonly manifest: Manifest | undefined;
  readonly limits: Partial<Limits>;
}

const LEAST_LOCK_MS = 200;

const wholeFrom = (least: number): Wanted => [
  `a whole number from ${least} up`,
  (value) => Number.isInteger(value) && (value as number) >= least && (value as number) < 2 ** 31,
];

const PLACE: Record<keyof RemoteOptions, Wanted> = {
  queue: ["a name with no colon in it", (value) => typeof value === "string" && /^[^:]+$/.test(value)],
  connection: ["an object, such as { host, port } or { url }", (value) => typeof value === "object" && value !== null],
};

const checkRemote = optionsCheck<RemoteOptions>("remote", PLACE);
const checkServe = optionsCheck<ServeOptions>("serve", {
  ...PLACE,
  concurrency: wholeFrom(1),
  lockDuration: wholeFrom(LEAST_LOCK_MS),
});

function requirePlace(what: string, { queue, connection }: RemoteOptions): void {
  if (queue !== undefined && connection !== undefined) return;
  throw new IrisError("TypeError", `${what} needs a \`queue\` and a \`connection\`, as BullMQ does`);
}

export function checkServeOptions(options: ServeOptions): void {
  checkServe(options);
  requirePlace("serve", options);
}

export function frontOptionsOf({ remote, manifest, limits, workers }: RuntimeOptions): FrontOptions | undefined {
  if (remote === undefined) return undefined;
  checkRemote(remote);
  requirePlace("remote", remote);
  if (workers) throw new IrisError("TypeError", "a runtime with `remote` runs no calls; give `workers` to its servers");
  return { ...remote, manifest: copyOfManifest(manifest), limits: { ...limits } };
}
