// Bun is told to import ./mod.js, and takes mod.ts if there is none. A packed copy has one, which leads to the bundle,
// as that loads several times faster. A checkout has none, so it is never stale, and neither has Bun's own install
// from git, which builds nothing.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { root } from "./tools.mjs";

const entry = join(root, "mod.js");
if (process.argv[2] === "add") writeFileSync(entry, 'export * from "./dist/for-bun.js";\n');
else rmSync(entry, { force: true });
