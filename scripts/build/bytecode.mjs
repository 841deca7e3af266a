// Deno caches the bytecode of what it imports, but Bun parses every file each time, which is most of a first load.
// Bun does take bytecode that comes with a CommonJS file, if the same version made it. So Bun gets a second copy of the
// bundle, in which the files that most loads need are of that kind.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { root, runOrExit, tool } from "../tools.mjs";

const ENTRY = "for-bun.js";
/** These and what they import. Bytecode is several times the size of its source, so the rest goes without. */
const COMMON = /^(mod|lib\/runtime\/core|lib\/iris\/library\/(edition2\/table|namespaces\/\w+))\.ts$/;

const IMPORTS = /^(?:\/\/ @bun\n)?((?:\s*import\s*(?:\{[^}]*\}\s*from\s*)?"[^"]+";)*)/;
const IMPORT = /import\s*(?:(\{[^}]*\})\s*from\s*)?("[^"]+");/g;
const EXPORTS = /export\s*(\{[^}]*\});\s*$/;

/** For a chunk as esbuild writes it. A bundler would put a getter behind every imported name, hot ones too. */
function asCommonJs(text) {
  const [head, imports] = IMPORTS.exec(text);
  const required = imports.replace(
    IMPORT,
    (_, names, path) => `${names ? `var${names.replace(/\s+as\s+/g, ":")}=` : ""}require(${path});`,
  );
  const rest = text.slice(head.length).replace(
    EXPORTS,
    (_, names) => `module.exports=${names.replace(/([\w$]+)\s+as\s+([\w$]+)/g, "$2:$1")};`,
  );
  return `"use strict";${required}${rest}`;
}

/** Not if it awaits at its top, uses `import.meta`, or exports a variable, which would be copied before it changes. */
function canBeCommonJs(text, inputs) {
  if (inputs.some((input) => /^export let /m.test(readFileSync(join(root, input), "utf8")))) return false;
  try {
    new Function(asCommonJs(text));
    return true;
  } catch {
    return false;
  }
}

/** The names of the common chunks, apart from those that need an ES module. */
function chunksToCompile(folder, outputs) {
  const withImports = (entry) => {
    const paths = new Set([entry]);
    for (const each of paths) {
      for (const { path, kind, external } of outputs[each].imports) {
        if (kind === "import-statement" && !external) paths.add(path);
      }
    }
    return [...paths];
  };
  const isFit = (path) =>
    canBeCommonJs(readFileSync(join(folder, basename(path)), "utf8"), Object.keys(outputs[path].inputs));
  const groups = Object.keys(outputs).filter((path) => COMMON.test(outputs[path].entryPoint ?? "")).map(withImports);
  const fit = new Set([...new Set(groups.flat())].filter(isFit));
  return new Set(groups.filter((paths) => paths.every((path) => fit.has(path))).flat().map((path) => basename(path)));
}

/** A bundler sees only the plain bundle in it, and an application's own bundle has another name. */
const entryText = (version, names) =>
  `const hasBytecode = Bun.version === "${version}" && import.meta.file === "${ENTRY}";
const compiled = "./bun-" + Bun.version + "/mod.js";
export const { ${names.join(", ")} } = hasBytecode ? import.meta.require(compiled) : require("./mod.js");
`;

/** Adds Bun's entry and its copy to the bundle in `folder`. `outputs` is from esbuild's metafile. */
export function writeBytecode(folder, outputs) {
  const { status, stdout } = spawnSync(tool("bun"), ["--version"], { encoding: "utf8" });
  if (status !== 0) {
    console.warn("Bun is not installed here, so the package will have no bytecode and start more slowly on Bun.");
    return writeFileSync(join(folder, ENTRY), 'export * from "./mod.js";\n');
  }
  const version = stdout.trim();
  const copy = join(folder, `bun-${version}`);
  mkdirSync(copy);
  for (const path of Object.keys(outputs)) cpSync(join(folder, basename(path)), join(copy, basename(path)));

  const scratch = mkdtempSync(join(tmpdir(), "iris-bytecode-"));
  try {
    const names = [...chunksToCompile(folder, outputs)];
    for (const name of names) writeFileSync(join(scratch, name), asCommonJs(readFileSync(join(folder, name), "utf8")));
    const flags = ["--target=bun", "--bytecode", "--external=*", `--outdir=${copy}`];
    runOrExit([tool("bun"), "build", ...flags, ...names.map((name) => `./${name}`)], {
      cwd: scratch,
      stdio: ["ignore", "ignore", "inherit"],
    });
  } finally {
    rmSync(scratch, { recursive: true });
  }
  const { exports } = Object.values(outputs).find(({ entryPoint }) => entryPoint === "mod.ts");
  writeFileSync(join(folder, ENTRY), entryText(version, exports));
}
