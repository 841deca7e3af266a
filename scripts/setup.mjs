// Installs the development tools (Deno and Bun among them) unless they already work.
// Any arguments are then run as a command of one of the two: `setup.mjs deno lint`.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { root, runOrExit, SELF, tool } from "./tools.mjs";

const ON_STDERR = { stdio: ["ignore", 2, 2] };
const INSTALL_SCRIPTS = { deno: "install.cjs", bun: "install.js" };

function installPackages() {
  if (process.versions.bun) runOrExit([process.execPath, "install", "--no-save", "--ignore-scripts"], ON_STDERR);
  else if (process.versions.deno) runOrExit([process.execPath, "install"], ON_STDERR);
  else runOrExit(["npm", "ci", "--ignore-scripts"], { ...ON_STDERR, shell: process.platform === "win32" });
}

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const packages = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });
if (!packages.every((name) => existsSync(join(root, "node_modules", name)))) installPackages();

// These packages put their binary in place from an install script.
for (const [name, script] of Object.entries(INSTALL_SCRIPTS)) {
  if (spawnSync(tool(name), ["--version"]).status === 0) continue;
  runOrExit([...SELF, script], { ...ON_STDERR, cwd: join(root, "node_modules", name) });
}

const [host, ...args] = process.argv.slice(2);
if (host) runOrExit([tool(host), ...args]);
