#!/bin/sh
// 2>/dev/null; command -v bun >/dev/null && exec bun --no-env-file --no-install --config=/dev/null -- "$0" "$@"
// 2>/dev/null; command -v deno >/dev/null && exec deno run --allow-all --no-config --no-lock --ext=js "$0" "$@"
// 2>/dev/null; echo "iris needs Bun or Deno, and neither is on the PATH." >&2; exit 127

// This file is both a shell script and a module, because no one runtime is sure to be installed. The shell runs the
// lines above, on which `//` fails silently. Their flags stop the runtime from obeying a bunfig.toml, deno.json or
// .env in the current folder, which may be a stranger's.
import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";

const self = realpathSync(fileURLToPath(import.meta.url));
const root = dirname(dirname(self));

if (process.versions.bun || process.versions.deno) {
  // A checkout runs its source, which is never stale. So does Bun's install from git, which builds nothing.
  const withBytecode = join(root, "dist", `bun-${process.versions.bun}`, "cli.js");
  const bundle = existsSync(withBytecode) ? withBytecode : join(root, "dist", "cli.js");
  const useSource = existsSync(join(root, ".git")) || !existsSync(bundle);
  await import(pathToFileURL(useSource ? join(root, "lib", "cli", "main.ts") : bundle).href);
} else {
  // Some package managers start every command with Node.
  const { spawnSync } = await import("node:child_process");
  process.on("SIGINT", () => {});
  process.exit(spawnSync("sh", [self, ...process.argv.slice(2)], { stdio: "inherit" }).status ?? 1);
}
