// Hosts that forbid code generation, or that are one bundled file with no permissions.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { assertEquals } from "../support/assert.ts";
import { ROOT, tempFolder } from "../support/harness.ts";
import { GUESTS } from "./guests.ts";
import { runHost } from "./support.ts";

test("with code generation forbidden, every language and engine gives the same values and steps", () => {
  const free = runHost("every-language.ts");
  const forbidden = runHost("every-language.ts", ["forbidden"], { v8Flags: "--disallow-code-generation-from-strings" });
  assertEquals([free.canGenerateCode, forbidden.canGenerateCode], [true, false]);
  assertEquals(forbidden.results, free.results);
  assertEquals(free.results.at(-1).value, [2584, 8_997_000, 4_501_500, '[1,"a"]', 42]);
});

test("an application bundled into one file runs every language, with no permissions and no other file", () => {
  const guests = Object.entries(GUESTS).map(([extension, guest]) => ({ name: `guest.${extension}`, ...guest }));
  guests.push({
    name: "library.iris",
    source: `import "stdlib/list_ops.iris" as L let main = (reverse (1, 2), graph_get_root self_graph != 0)`,
    value: [[2, 1], 1],
  }, {
    name: "namespaces.iris",
    source: `edition 2 let main = Regex.replace "(..).*" "$1" (Hex.encode (Crypto.blake3 ""))`,
    value: "af",
  });
  using folder = tempFolder({
    "app.js": `
      import { createRuntime } from "./package/mod.js";
      const runtime = createRuntime({ manifest: { allow: ["Print"] }, io: { stdout() {} } });
      const values = [];
      for (const { name, source, args } of ${JSON.stringify(guests)}) {
        values.push((await (await runtime.load(source, { name })).run(undefined, args)).value);
      }
      console.log(JSON.stringify(values));`,
  });
  using alone = tempFolder();
  const outfile = join(alone.path, "app.mjs");
  const build = `
    import { build } from "esbuild";
    import { bundle } from "./scripts/build/bundle.mjs";
    const [folder, outfile] = process.argv.slice(1);
    await bundle(folder + "/package");
    await build({ entryPoints: [folder + "/app.js"], outfile, bundle: true, format: "esm", platform: "node", external: ["bun:*"] });`;
  const built = spawnSync("node", ["--input-type=module", "-e", build, folder.path, outfile], { cwd: ROOT });
  assertEquals(built.status, 0, String(built.stderr));

  const launcher = process.versions.bun ? ["run", "--no-install"] : ["run", "--no-prompt"];
  const { stdout, stderr } = spawnSync(process.execPath, [...launcher, outfile], { cwd: alone.path, encoding: "utf8" });
  assertEquals(stdout, `${JSON.stringify(guests.map(({ value }) => value))}\n`, stderr);
});
