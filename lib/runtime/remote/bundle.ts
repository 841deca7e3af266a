// A plugin's source with all that it imports, as one text that a server can load from and from nothing else.
import type { Edition } from "../../iris/syntax/tree.ts";
import { toHex } from "../../platform/hex.ts";
import { clip, IrisError } from "../../sandbox/errors.ts";
import { Host } from "../../sandbox/sandbox.ts";
import { findImport } from "../link/import-paths.ts";
import { checkedSource, type Unit } from "../link/sources.ts";
import { SNAPSHOT_KEY } from "../options.ts";
import { decodeValue, encodeValue } from "../recording/values.ts";

export interface Sources {
  readonly unit: Unit;
  /** As the linker found them. */
  readonly imports: Map<string, Unit>;
  readonly edition: Edition;
}

export interface Bundle {
  readonly hash: string;
  readonly text: string;
}

interface SentUnit extends Omit<Unit, "content"> {
  readonly content?: unknown;
}

/** The linker goes looking for whatever its map does not have. */
class SealedImports extends Map<string, Unit> {
  override get(key: string): Unit {
    const unit = super.get(key);
    if (unit !== undefined) return unit;
    throw new IrisError("NameError", `the job does not bring the module "${clip(key.split("\0").at(-1)!)}"`);
  }
}

export async function hashOfText(text: string): Promise<string> {
  return toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text))));
}

/** Lets a server tell whether a front has its `snapshotKey`, which itself never travels. */
export async function keyDigestOf(host: Host): Promise<string | undefined> {
  const key = SNAPSHOT_KEY.get(host);
  return key && await hashOfText(`snapshotKey ${toHex(key)}`);
}

/** `realPath` goes along only as the name by which the linker knows a file. */
function sent({ name, content, realPath, provider, edition, fragment }: Unit): SentUnit {
  if (provider === "library") return { name, provider };
  return { name, content: encodeValue(content), realPath, provider, edition, fragment };
}

async function received({ name, content, realPath, provider, edition, fragment }: SentUnit): Promise<Unit> {
  if (provider !== "library") {
    return { ...checkedSource(name, decodeValue(content) as Unit["content"]), realPath, provider, edition, fragment };
  }
  const library: Unit = { name, content: "", provider };
  return await findImport(name, library, library);
}

export async function bundleOf({ unit, imports, edition }: Sources): Promise<Bundle> {
  // Many imports may name one module.
  const modules = new Map<string, number>();
  const links = Array.from(imports, ([key, imported]) => {
    const module = JSON.stringify(sent(imported));
    if (!modules.has(module)) modules.set(module, modules.size);
    return [key, modules.get(module)];
  });
  const listed = Array.from(modules.keys(), (module) => JSON.parse(module));
  const text = JSON.stringify({ edition, plugin: sent(unit), modules: listed, links });
  return { hash: await hashOfText(text), text };
}

export async function sourcesOf(text: string): Promise<Sources> {
  const { edition, plugin, modules, links } = JSON.parse(text) as {
    edition: Edition;
    plugin: SentUnit;
    modules: SentUnit[];
    links: [key: string, module: number][];
  };
  const [unit, ...units] = await Promise.all([plugin, ...modules].map(received));
  return { unit, imports: new SealedImports(links.map(([key, index]) => [key, units[index]])), edition };
}
