// Where the `iris` command is. A workspace that is not trusted has no say in that.
import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join, resolve, sep } from "node:path";

export class CommandNotFound extends Error {}

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A relative entry would stand for a folder of the workspace. */
const onPath = (name, searchPath) => searchPath.split(delimiter).filter(isAbsolute).map((folder) => join(folder, name));

function placesOfSetting(setting, folders, searchPath) {
  if (setting.startsWith("~/")) return [join(homedir(), setting.slice(2))];
  if (isAbsolute(setting)) return [setting];
  if (!setting.includes("/") && !setting.includes(sep)) return onPath(setting, searchPath);
  return folders.map((folder) => resolve(folder, setting));
}

/** Gives the path of the command: the setting if there is one, else the workspace's own copy, else one on the PATH. */
export function findCommand({ setting, folders, isTrusted, searchPath }) {
  const trusted = isTrusted ? folders : [];
  const places = setting ? placesOfSetting(setting, trusted, searchPath) : [
    ...trusted.map((folder) => join(folder, "node_modules", ".bin", "iris")),
    ...onPath("iris", searchPath),
  ];
  const found = places.find(isExecutable);
  if (found !== undefined) return found;
  const fault = setting
    ? `The setting iris.path is "${setting}", which is not an executable file. Correct it or clear it.`
    : `The iris command is not ${trusted.length > 0 ? "in the workspace's node_modules or " : ""}on the PATH. ` +
      "Install the package iris-sandbox, or set iris.path.";
  const isIgnored = !isTrusted && folders.length > 0;
  throw new CommandNotFound(isIgnored ? `${fault} A copy in this workspace is used only once you trust it.` : fault);
}
