// The files that a tool is told to read or write. Failures are IrisErrors that name the path.
import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Replacement } from "../../effects/replacement.ts";
import { decodeSource } from "../../sandbox/decode.ts";
import { IrisError, messageOf } from "../../sandbox/errors.ts";
import { extensionOf, type SourceFile } from "../../sandbox/source.ts";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
};

export function accessError(verb: "read" | "write", path: string, cause: unknown): IrisError {
  const reason = REASONS[(cause as { code?: string }).code ?? ""] ?? messageOf(cause);
  return new IrisError("IoError", `cannot ${verb} ${path}: ${reason}`, { cause });
}

export function accessing<T>(verb: "read" | "write", path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw accessError(verb, path, cause);
  }
}

/** A file's content; `-` is standard input. */
export function readBytes(path: string): Uint8Array {
  return accessing("read", path, () => new Uint8Array(readFileSync(path === "-" ? 0 : path)));
}

export function readText(path: string): SourceFile {
  return decodeSource(path === "-" ? "<stdin>" : path, readBytes(path));
}

/** The text of the file that `@FILE` names, or else the word itself, called `name`. */
export function readWord(word: string, name: string): SourceFile {
  return word.startsWith("@") ? readText(word.slice(1)) : decodeSource(name, word);
}

/** Replaces a file whole or not at all, keeping its mode, its owner and any link to it. */
export function writeFile(path: string, content: string | Uint8Array): void {
  accessing("write", path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device, a pipe and a link to nothing have no content to lose.
    if (!existing?.isFile() && lstatSync(path, { throwIfNoEntry: false })) return writeFileSync(path, content);
    const replacement = new Replacement(existing === undefined ? path : realpathSync(path));
    try {
      Array.from(replacement.write(typeof content === "string" ? new TextEncoder().encode(content) : content));
    } finally {
      replacement.close();
    }
  });
}

/** Whether two paths lead to one existing file. */
export function isSameFile(first: string, second: string): boolean {
  try {
    return realpathSync(first) === realpathSync(second);
  } catch {
    return false;
  }
}

function irisFilesUnder(folder: string, isDeep = true): string[] {
  const entries = accessing("read", folder, () => readdirSync(folder, { withFileTypes: true }));
  return entries.sort((a, b) => a.name < b.name ? -1 : 1).flatMap((entry) => {
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    if (entry.isDirectory()) return isDeep ? irisFilesUnder(join(folder, entry.name)) : [];
    return /\.iris$/i.test(entry.name) ? [join(folder, entry.name)] : [];
  });
}

/** Those right in a folder, if it exists. */
export const irisFilesIn = (folder: string): string[] => existsSync(folder) ? irisFilesUnder(folder, false) : [];

/** The first of the files whose extension is not that of IRIS. */
export const foreignAmong = (files: readonly string[]): string | undefined =>
  files.find((file) => ![".iris", ""].includes(extensionOf(file)));

/** The files named, and the `.iris` files under the folders named, but for hidden folders and node_modules. */
export function findIrisFiles(paths: readonly string[]): string[] {
  const isFolder = (path: string): boolean => accessing("read", path, () => statSync(path).isDirectory());
  return [...new Set(paths.flatMap((path) => isFolder(path) ? irisFilesUnder(path) : [path]))];
}

/** Also for a file that has not been saved yet. */
export function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return dirname(path) === path ? path : join(realPathOf(dirname(path)), basename(path));
  }
}
