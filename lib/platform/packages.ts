// The npm packages that load on first use.
import { builtin } from "./process.ts";

/** Deno resolves a bare name by the entry script's project, which for a checkout used from outside is another. */
export async function orRequire<Module>(imported: Promise<Module>, name: string): Promise<Module> {
  try {
    return await imported;
  } catch {
    return builtin("node:module").createRequire(import.meta.url)(name);
  }
}

export const loadRe2 = (): Promise<typeof import("re2js")> => orRequire(import("re2js"), "re2js");

/** For an optional peer. No bundler can tell its name, so none fails where it is absent. */
export const loadPeer = <Module>(name: string): Promise<Module> => orRequire(import(name), name);

/** These are CommonJS, whose exports each host and bundler wraps in its own way. */
function unwrapped<Export>(module: unknown): Export {
  const inner = (module as { default?: unknown }).default;
  return (inner === undefined || inner === module ? module : unwrapped(inner)) as Export;
}

export interface AjvLibrary {
  readonly Ajv: typeof import("ajv").Ajv;
  readonly Ajv2019: AjvLibrary["Ajv"];
  readonly Ajv2020: AjvLibrary["Ajv"];
  /** Writes a piece of a validator's code. */
  readonly _: typeof import("ajv")._;
  readonly formats: import("ajv-formats").FormatsPlugin;
}

export async function loadAjv(): Promise<AjvLibrary> {
  const Ajv = unwrapped<AjvLibrary["Ajv"] & Pick<AjvLibrary, "_">>(await orRequire(import("ajv"), "ajv"));
  return {
    Ajv,
    Ajv2019: unwrapped(await orRequire(import("ajv/dist/2019.js"), "ajv/dist/2019.js")),
    Ajv2020: unwrapped(await orRequire(import("ajv/dist/2020.js"), "ajv/dist/2020.js")),
    _: Ajv._,
    formats: unwrapped(await orRequire(import("ajv-formats"), "ajv-formats")),
  };
}
