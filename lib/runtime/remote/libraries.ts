// BullMQ and ioredis, which an application installs only if it needs them.
// @ts-ignore: an application that checks this source may lack the package.
import type * as BullMq from "bullmq";
// @ts-ignore: as above.
import type * as IoRedis from "ioredis";
import { loadPeer } from "../../platform/packages.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";

export type { BullMq, IoRedis };

export interface Libraries {
  readonly bullMq: typeof BullMq;
  readonly ioRedis: typeof IoRedis;
}

let loaded: Libraries | undefined;

export async function loadLibraries(): Promise<Libraries> {
  try {
    return loaded ??= { bullMq: await loadPeer("bullmq"), ioRedis: await loadPeer("ioredis") };
  } catch (cause) {
    const problem = `\`remote\` and \`serve\` could not load BullMQ and ioredis (${messageOf(cause).split("\n")[0]})`;
    throw new IrisError("HostError", `${problem}; install them with \`npm install bullmq@6 ioredis@6\``, { cause });
  }
}
