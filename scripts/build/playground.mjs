import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { marked } from "marked";
import { root } from "../tools.mjs";
import { embeddedBlake3 } from "./bundle.mjs";

const FOLDER = join(root, "examples/playground");
/** For a browser that lacks them, these are the symbols that esbuild's form of `using` looks for. */
const DISPOSE_SYMBOLS =
  'for (const name of ["dispose", "asyncDispose"]) Symbol[name] ??= Symbol.for(`Symbol.${name}`);';

/** The contents of the playground's files, by name. */
export async function buildPlayground() {
  const { outputFiles } = await build({
    absWorkingDir: FOLDER,
    entryPoints: ["main.ts", "worker.ts", "style.css"],
    outdir: "site",
    write: false,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    target: "es2023",
    banner: { js: DISPOSE_SYMBOLS },
    external: ["bun:*"],
    plugins: [embeddedBlake3],
    logLevel: "warning",
  });
  const card = marked.parse(readFileSync(join(root, "docs/card.md"), "utf8"));
  const page = readFileSync(join(FOLDER, "index.html"), "utf8").replace("<!-- docs/card.md -->", () => card);
  return new Map([["index.html", page], ...outputFiles.map(({ path, text }) => [basename(path), text])]);
}
