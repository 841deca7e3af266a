// The host's process, which a browser lacks. It is reached only when needed: the first touch of `process` costs Deno
// more than all the rest of importing the package.

/** A bundler may leave a stub called `process` in a browser. */
export const hasProcess = (): boolean => globalThis.process?.getBuiltinModule !== undefined;

export function hostProcess(): NodeJS.Process {
  if (!hasProcess()) throw new Error("this needs Deno or Bun, and cannot be done in a browser");
  return globalThis.process;
}

/** One of the host's own modules. Unlike an import, it is no concern of a bundler. */
export const builtin: NodeJS.Process["getBuiltinModule"] = (name: string) => hostProcess().getBuiltinModule(name)!;

export const isBun = (): boolean => globalThis.process?.versions?.bun !== undefined;
export const isWindows = (): boolean => globalThis.process?.platform === "win32";

/** Deno's own API, of which the caller describes the part that it uses. */
export const denoApi = <Api>(): Api | undefined => (globalThis as unknown as { Deno?: Api }).Deno;
