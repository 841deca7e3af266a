// These scripts run on Node, Bun or Deno, so that any one of the three is enough to start from.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** The command that runs a script on the runtime that is running this one. */
export const SELF = process.versions.deno ? [process.execPath, "run", "-A"] : [process.execPath];

const BINARIES = { bun: "bun/bin/bun.exe", deno: process.platform === "win32" ? "deno/deno.exe" : "deno/deno" };

/** The binary of Bun or Deno that is installed as a development dependency. Its wrapper in .bin may need Node. */
export const tool = (name) => join(root, "node_modules", BINARIES[name]);

/** Runs a command, in the project's root by default, and ends this process if it fails. */
export function runOrExit([command, ...args], options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** The tests and the benchmark of remote calls start a Redis of their own. */
export const hasRedis = () => spawnSync("redis-server", ["--version"]).status === 0;

/** The browser that the playground is tested in: the one that CHROMIUM names, or else the one on PATH. */
export function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return process.env.CHROMIUM || folders.map((folder) => join(folder, "chromium")).find((path) => existsSync(path));
}
