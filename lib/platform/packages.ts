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
