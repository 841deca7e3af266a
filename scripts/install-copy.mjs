// Installs this checkout into another folder without a registry, for the tests and benchmarks of the package.
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { root, tool } from "./tools.mjs";

const SOURCES = ["bin", "docs", "examples", "ffi", "lib", "scripts", "mod.ts", "package.json"];

function run(command, args, cwd) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${error ?? stdout + stderr}`);
}

function copySources(folder) {
  for (const name of SOURCES) cpSync(join(root, name), join(folder, name), { recursive: true });
}

function newProject(project) {
  const installed = join(project, "node_modules/iris-sandbox");
  mkdirSync(installed, { recursive: true });
  writeFileSync(join(project, "package.json"), '{ "type": "module", "dependencies": { "iris-sandbox": "*" } }');
  return installed;
}

/** As from a tarball. Its dependencies are left out, because the bundle holds them. Packing a copy spares `dist`. */
export function installPacked(project) {
  const copy = join(project, "checkout");
  copySources(copy);
  symlinkSync(join(root, "node_modules"), join(copy, "node_modules"));
  run(tool("bun"), ["pm", "pack", "--filename", "package.tgz"], copy);
  run("tar", ["-xzf", join(copy, "package.tgz"), "--strip-components=1"], newProject(project));
  rmSync(copy, { recursive: true });
}

/** As Bun installs from git: the source, with nothing built. */
export function installSource(project) {
  copySources(newProject(project));
  for (const name of Object.keys(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).dependencies)) {
    const link = join(project, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(root, "node_modules", name), link);
  }
}
