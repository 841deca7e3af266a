import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { runOrExit, SELF } from "../tools.mjs";

const RELATIVE_IMPORT = /(?<=from |import\()"(\.[^"]*)\.ts"/g;
const HEADER = '/// <reference lib="esnext.disposable" />\n';

/** Copies the declarations that `module` reaches, with imports spelt as every TypeScript resolver expects. */
function copyReachable(module, from, to, copied = new Set()) {
  if (copied.has(module)) return;
  copied.add(module);
  const text = readFileSync(join(from, `${module}.d.ts`), "utf8");
  mkdirSync(dirname(join(to, module)), { recursive: true });
  const header = module === "mod" ? HEADER : "";
  writeFileSync(join(to, `${module}.d.ts`), header + text.replace(RELATIVE_IMPORT, '"$1.js"'));
  for (const [, path] of text.matchAll(RELATIVE_IMPORT)) copyReachable(join(dirname(module), path), from, to, copied);
}

export function writeDeclarations(folder) {
  const scratch = mkdtempSync(join(tmpdir(), "iris-types-"));
  try {
    runOrExit([
      ...SELF,
      "node_modules/typescript/bin/tsc",
      "mod.ts",
      ...["--ignoreConfig", "--noCheck", "--declaration", "--emitDeclarationOnly", "--allowImportingTsExtensions"],
      ...["--strict", "--target", "esnext", "--module", "nodenext", "--types", "node"],
      ...["--rootDir", ".", "--outDir", scratch],
    ]);
    copyReachable("mod", scratch, folder);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
