// Builds the package's bundle and declarations into dist/, or into the folder given.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { bundle } from "./build/bundle.mjs";
import { writeBytecode } from "./build/bytecode.mjs";
import { writeDeclarations } from "./build/declarations.mjs";
import { writeNotices } from "./build/notices.mjs";
import { root } from "./tools.mjs";

const dist = join(root, "dist");
const folder = resolve(process.argv[2] ?? dist);
if (folder === dist) rmSync(dist, { recursive: true, force: true });
if (existsSync(folder) && readdirSync(folder).length > 0) {
  console.error(`${folder} is not empty; name a new folder.`);
  process.exit(2);
}

const { inputs, outputs } = await bundle(folder);
writeBytecode(folder, outputs);
writeNotices(Object.keys(inputs), join(folder, "THIRD-PARTY-NOTICES.txt"));
writeDeclarations(join(folder, "types"));
