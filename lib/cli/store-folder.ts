import process from "node:process";
import { createRuntime, type Runtime } from "../../mod.ts";

export const STORE_FLAG = {
  store: { value: "DIR", help: "Where `import #hash` looks (default $IRIS_STORE, or .iris-store)" },
} as const;

export const storeFolder = (flag?: string): string => flag ?? (process.env.IRIS_STORE || ".iris-store");

/** For loading a file only to look at it: nothing is granted and nothing runs. */
export const inspectingRuntime = (store?: string): Runtime =>
  createRuntime({ engine: "interpreter", store: storeFolder(store) });
