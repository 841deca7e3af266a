// Finds what `import "path"` names: a file under the plugin's folder, a module of the host's, or the built-in library.
import { STDLIB_MODULES, stdlibSource } from "../../iris/library/stdlib/index.ts";
import { builtin } from "../../platform/process.ts";
import { clip, IrisError } from "../../sandbox/errors.ts";
import { didYouMean } from "../../sandbox/suggest.ts";
import type { RuntimeOptions } from "../options.ts";
import { ALAN_LIBRARY, isLoadable } from "./languages.ts";
import { checkedSource, readSource, type Unit } from "./sources.ts";

const STDLIB_PATH = /^(?:src\/iris-programs\/)?stdlib\/(\w+)\.iris$/;

/** A module's name without `.` and `..`, as on POSIX whatever the host. */
function normalized(name: string): string {
  const root = name.startsWith("/") ? "/" : "";
  const kept: string[] = [];
  for (const segment of name.split("/")) {
    if (segment === ".." && (root || (kept.at(-1) ?? "..") !== "..")) kept.pop();
    else if (segment !== "" && segment !== ".") kept.push(segment);
  }
  return root + kept.join("/") + (name.endsWith("/") && kept.length > 0 ? "/" : "");
}

/** Only a plugin that was read from a file needs it, so any other can import in a browser. */
const paths = () => builtin("node:path");
const pathBeside = (importer: Unit, path: string): string => paths().resolve(importer.realPath!, "..", path);

export function isInside(folder: string, path: string): boolean {
  const { isAbsolute, relative, sep } = paths();
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

function outsideFolder(path: string): IrisError {
  const remedy = "move it there, or have the host offer it in `modules`";
  return new IrisError("PermissionDenied", `"${clip(path)}" is outside the plugin's folder; ${remedy}`);
}

async function fileUnit(path: string, importer: Unit, folder: string): Promise<Unit | undefined> {
  const { dirname, join, relative } = paths();
  const wanted = pathBeside(importer, path);
  // Decided before the disk is touched, so that an import cannot learn what exists elsewhere.
  if (!isInside(folder, wanted)) return undefined;
  const realPath = await builtin("node:fs/promises").realpath(wanted).catch(() => undefined);
  if (realPath === undefined) return undefined;
  if (!isInside(folder, realPath)) throw outsideFolder(path);
  if (!isLoadable(wanted) || !isLoadable(realPath)) {
    throw new IrisError(
      "PermissionDenied",
      `"${clip(path)}" is not a program; only .iris, .iv, .aga, .agc and .rev import`,
    );
  }
  return await readSource(realPath, join(dirname(importer.name), relative(dirname(importer.realPath!), wanted)));
}

function hostUnit(path: string, importer: Unit, modules: NonNullable<RuntimeOptions["modules"]>): Unit | undefined {
  const beside = importer.provider === "host" ? [normalized(`${importer.name}/../${path}`)] : [];
  const name = [...beside, path, normalized(path)].find((candidate) => Object.hasOwn(modules, candidate));
  return name === undefined ? undefined : { ...checkedSource(name, modules[name]), provider: "host" };
}

function libraryUnit(path: string, importer: Unit): Unit | undefined {
  const full = importer.provider === "library" && !path.includes("/") ? `stdlib/${path}` : normalized(path);
  const module = STDLIB_PATH.exec(full)?.[1];
  if (module === undefined) return undefined;
  const name = `stdlib/${module}.iris`;
  const content = name === ALAN_LIBRARY ? "" : stdlibSource(module);
  return content === undefined ? undefined : { name, content, provider: "library" };
}

export async function findImport(
  path: string,
  importer: Unit,
  plugin: Unit,
  modules: RuntimeOptions["modules"] = {},
): Promise<Unit> {
  const folder = importer.realPath === undefined ? undefined : plugin.importRoot ?? paths().dirname(plugin.realPath!);
  const file = folder === undefined ? undefined : await fileUnit(path, importer, folder);
  const unit = file ?? (importer.provider === "library" ? undefined : hostUnit(path, importer, modules)) ??
    libraryUnit(path, importer);
  if (unit !== undefined) return unit;

  if (folder !== undefined && !isInside(folder, pathBeside(importer, path))) throw outsideFolder(path);
  const known = [...Object.keys(modules), ...STDLIB_MODULES.map((name) => `stdlib/${name}.iris`), ALAN_LIBRARY];
  const isLibrary = STDLIB_PATH.test(path);
  const noFolder = "; source given as a string has no folder, so use loadFile or the runtime's `modules`";
  const remedy = didYouMean(path, known) || (folder === undefined && !isLibrary ? noFolder : "");
  throw new IrisError("NameError", `there is no module "${clip(path)}"${remedy}`);
}
