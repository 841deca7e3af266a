// Packs editors/vscode into iris.vsix, or into the file that is named. `--unpacked FOLDER` only builds it.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { buildExtension } from "./build/extension.mjs";
import { root, runOrExit } from "./tools.mjs";

// Fetched when it is wanted, since it brings 250 packages that nothing else needs.
const VSCE = "@vscode/vsce@3.9.2";

const [first, second] = process.argv.slice(2);
if (first === "--unpacked") {
  await buildExtension(resolve(second));
  process.exit(0);
}

const target = resolve(first ?? join(root, "iris.vsix"));
const folder = mkdtempSync(join(tmpdir(), "iris-vsix-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

await buildExtension(folder);
mkdirSync(dirname(target), { recursive: true });
const flags = ["--no-dependencies", "--allow-missing-repository", "--skip-license", "--out", target];
runOrExit(["npx", "--yes", "--ignore-scripts", VSCE, "package", ...flags], { cwd: folder });
