// The host's process, which a browser lacks. It is reached only when needed: the first touch of `process` costs Deno
// more than all the rest of importing the package.

/** A bundler may leave a stub called `process` in a browser. */
export const hasProcess = (): boolean => globalThis.process?.getBuiltinModule !== undefined;

export const NEEDS_A_HOST = "this needs Deno or Bun, and cannot be done in a browser";

export function hostProcess(): NodeJS.Process {
  if (!hasProcess()) throw new Error(NEEDS_A_HOST);
  return globalThis.process;
}

/** One of the host's own modules. Unlike an import, it is no concern of a bundler. */
export const builtin: NodeJS.Process["getBuiltinModule"] = (name: string) => hostProcess().getBuiltinModule(name)!;

export const isBun = (): boolean => denoApi() === undefined && globalThis.process?.versions?.bun !== undefined;
export const isWindows = (): boolean => globalThis.process?.platform === "win32";

/** Deno's own API, of which the caller describes the part that it uses. */
export const denoApi = <Api>(): Api | undefined => (globalThis as unknown as { Deno?: Api }).Deno;

/** False where the host has no way to tell that is much quicker than a search. V8's search gives up at once on such text. */
export const isSurelyAscii = (text: string): boolean => isBun() && Buffer.byteLength(text) === text.length;
