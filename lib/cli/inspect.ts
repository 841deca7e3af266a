// Loading a file only to look at it: nothing is granted and nothing runs.
import { createRuntime, type Plugin, type Runtime } from "../../mod.ts";
import type { LinkedModule } from "../iris/lower/linked-module.ts";
import { IrisProgram } from "../iris/guest/iris-program.ts";
import { LocalPlugin } from "../runtime/plugin.ts";
import { storeFolder } from "./store-folder.ts";

/** Undefined for a plugin in another language. */
export function moduleOf(plugin: Plugin): LinkedModule | undefined {
  const program = LocalPlugin.programOf(plugin);
  return program instanceof IrisProgram ? program.module : undefined;
}

export const inspectingRuntime = (store?: string): Runtime =>
  createRuntime({ engine: "interpreter", store: storeFolder(store) });
