// The flags of the commands that read IRIS source.
import process from "node:process";
import { createRuntime, type Runtime } from "../../mod.ts";
import type { Edition } from "../iris/tools/workspace.ts";
import { type FlagValues, UsageError } from "./args.ts";

export const EDITION_FLAG = {
  edition: { value: "N", help: "The edition of IRIS sources that name none: 1 (default) or 2" },
} as const;

export const LOADING_FLAGS = {
  ...EDITION_FLAG,
  store: { value: "DIR", help: "Where `import #hash` looks (default $IRIS_STORE, or .iris-store)" },
} as const;

type LoadingFlags = FlagValues<typeof LOADING_FLAGS>;

export function editionFrom({ edition = "1" }: FlagValues<typeof EDITION_FLAG>): Edition {
  if (edition === "1" || edition === "2") return edition === "1" ? 1 : 2;
  throw new UsageError(`--edition takes 1 or 2, not "${edition}"`);
}

export function loadingOptions(flags: LoadingFlags): { edition: Edition; store: string } {
  return { edition: editionFrom(flags), store: flags.store ?? (process.env.IRIS_STORE || ".iris-store") };
}

/** For loading a file only to look at it: nothing is granted and nothing runs. */
export const inspectingRuntime = (flags: LoadingFlags): Runtime =>
  createRuntime({ engine: "interpreter", ...loadingOptions(flags) });
