// Getting a program's text or bytes, within the size limit.
import type { LinkedModule } from "../../iris/lower/linked-module.ts";
import type { PlacedSource } from "../../iris/tools/workspace.ts";
import { builtin } from "../../platform/process.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import type { GuestSource } from "../../sandbox/guest.ts";

export const MAX_SOURCE_BYTES = 2 ** 24;

/** A source, and where it came from, which decides what it can import. */
export interface Unit extends PlacedSource {
  readonly provider?: "host" | "library";
  /** For a source from the store: its id, and what each of its imports stood for when it was stored. */
  readonly fragment?: { readonly id: string; readonly imports: readonly string[] };
}

/** Where an imported module came from, if its syntax does not tell all: the library, or another language. */
export const unitsOfImports: WeakMap<LinkedModule, Unit> = new WeakMap();

function checkSize(name: string, size: number): void {
  if (size <= MAX_SOURCE_BYTES) return;
  throw new IrisError("MemoryLimit", `${name} is larger than the ${MAX_SOURCE_BYTES >> 20} MB that a source may be`);
}

export function checkedSource(name: string, content: string | Uint8Array): GuestSource {
  if (typeof content !== "string" && !(content instanceof Uint8Array)) {
    throw new IrisError("TypeError", "load takes source text or a Uint8Array; to load by path, use loadFile");
  }
  checkSize(name, content.length);
  return { name, content };
}

export async function readSource(path: string | URL, name?: string): Promise<GuestSource & { realPath: string }> {
  try {
    const { readFile, realpath, stat } = builtin("node:fs/promises");
    const realPath = await realpath(path);
    name ??= typeof path === "string" ? path : realPath;
    const status = await stat(realPath);
    if (!status.isFile()) throw new Error("it is not a file");
    checkSize(name, status.size);
    return { name, realPath, content: await readFile(realPath) };
  } catch (cause) {
    if (cause instanceof IrisError) throw cause;
    const reason = (cause as { code?: string }).code === "ENOENT" ? "there is no such file" : messageOf(cause);
    throw new IrisError("IoError", `cannot read ${name ?? path}: ${reason}`, { cause });
  }
}
