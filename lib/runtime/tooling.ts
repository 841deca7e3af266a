// The command line's one way into the runtime, for what the public API does not offer.
import { realpathSync } from "node:fs";
import { sep } from "node:path";
import { IrisProgram } from "../iris/guest/iris-program.ts";
import { surveyRequirements } from "../iris/guest/requirements.ts";
import type { LinkedModule } from "../iris/lower/linked-module.ts";
import type { Edition } from "../iris/syntax/tree.ts";
import type { Instrumenter, OpenModule, Workspace } from "../iris/tools/workspace.ts";
import type { Profile } from "../iris/tools/profile/profile.ts";
import { extensionOf } from "../sandbox/source.ts";
import { isLoadable, isOtherGuest } from "./link/languages.ts";
import { INSTRUMENTER } from "./link/linker.ts";
import { readSource } from "./link/sources.ts";
import { LocalPlugin, type Plugin } from "./plugin.ts";
import { HEADER } from "./recording/format.ts";
import { hostOf, type Runtime } from "./runtime.ts";

export { SNAPSHOT_SIGNATURE } from "./durable/snapshot.ts";
export { checkedEngine } from "./options.ts";
export { extensionOf, hostOf, isLoadable, isOtherGuest };

export const loadEditing = (): Promise<typeof import("./editing.ts")> => import("./editing.ts");

/** How every recording starts. */
export const LOG_SIGNATURE = `{"format":"${HEADER.format}"`;

/** Undefined for a plugin in another language. */
export function moduleOf(plugin: Plugin): LinkedModule | undefined {
  const program = LocalPlugin.programOf(plugin);
  return program instanceof IrisProgram ? program.module : undefined;
}

/** The host functions that an IRIS plugin's source names. */
export function hostFunctionsOf(plugin: Plugin): readonly string[] {
  const module = moduleOf(plugin);
  return module === undefined ? [] : surveyRequirements(module).hostFunctions;
}

export async function pendingIdsOf(plugin: Plugin, snapshot: string): Promise<readonly string[]> {
  const { stateAfter } = await import("./durable/turn.ts");
  return (await stateAfter(LocalPlugin.stageOf(plugin), snapshot, {})).pending;
}

/** The same plugin, giving edition 2's results in a form that loses no digit and no order of keys. */
export function withExactResults(plugin: Plugin): Plugin {
  const module = moduleOf(plugin);
  return module ? LocalPlugin.beside(plugin, new IrisProgram(module, undefined, { isExact: true })) : plugin;
}

/** Applies to all that the runtime loads from now on. It must have no workers. */
export function instrument(runtime: Runtime, instrumenter: Instrumenter): void {
  INSTRUMENTER.set(hostOf(runtime), instrumenter);
}

/** Follows the next call of an IRIS plugin, whose engine is the interpreter. */
export async function profileOf(plugin: Plugin): Promise<Profile> {
  const { Profile } = await import("../iris/tools/profile/profile.ts");
  return new Profile(LocalPlugin.stageOf(plugin).sandbox.host, moduleOf(plugin)!);
}

function opened(plugin: Plugin): OpenModule {
  return {
    plugin,
    module: moduleOf(plugin)!,
    extend: async (source, lower) => opened(await LocalPlugin.extend(plugin, source, lower)),
  };
}

/** `edition` is the runtime's own. Disposing of it closes the runtime. */
export function workspaceOf(runtime: Runtime, edition: Edition = 1): Workspace {
  return {
    edition,
    load: async (text, name) => opened(await runtime.load(text, { name })),
    loadFile: (path) => runtime.loadFile(path),
    async projectFile(path) {
      const source = { ...await readSource(path), edition };
      const folder = realpathSync(".");
      return source.realPath.startsWith(folder + sep) ? { ...source, importRoot: folder } : source;
    },
    isLoadable,
    isOtherGuest,
    [Symbol.asyncDispose]: () => runtime.close(),
  };
}

type Converter = (name: string, content: Uint8Array) => string | Uint8Array;

/** The assembler or disassembler for files with each extension. */
export const CONVERTERS: Readonly<Record<string, () => Promise<Converter>>> = {
  ".aga": async () => (await import("../alan/asm.ts")).assembleAlan,
  ".agc": async () => (await import("../alan/asm.ts")).disassembleAlan,
  ".rev": async () => (await import("../reversible/disassembler.ts")).disassembleReversible,
};
