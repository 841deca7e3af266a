// Installs the development tools (Deno and Bun among them) unless they already work.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import process from "node:process";
import { root, tool } from "./tools.mjs";

function npm(...args) {
  const { status } = spawnSync("npm", args, {
    cwd: root,
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
  });
  if (status !== 0) process.exit(status ?? 1);
}

const manifest = JSON.parse(readFileSync(`${root}/package.json`, "utf8"));
const packages = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });
if (!packages.every((name) => existsSync(`${root}/node_modules/${name}`))) npm("ci", "--ignore-scripts");

// These packages put their binary in place from an install script.
const unready = ["deno", "bun"].filter((name) => spawnSync(tool(name), ["--version"]).status !== 0);
if (unready.length > 0) npm("rebuild", ...unready);
