import { build } from "esbuild";
import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "../tools.mjs";
import { writeNotices } from "./notices.mjs";

const SOURCE = join(root, "editors", "vscode");
const COPIED = ["package.json", "README.md", "iris.tmLanguage.json", "language-configuration.json"];

/** Fills a folder with the VS Code extension as it is installed, with its client library bundled in. */
export async function buildExtension(folder) {
  mkdirSync(folder, { recursive: true });
  for (const file of COPIED) copyFileSync(join(SOURCE, file), join(folder, file));
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: [join(SOURCE, "extension.js")],
    outfile: join(folder, "extension.cjs"),
    bundle: true,
    minify: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
    metafile: true,
  });
  writeNotices(Object.keys(metafile.inputs), join(folder, "NOTICES.txt"));
}
