import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";
import { root } from "../tools.mjs";

const WORKER_URL = /new URL\("[^"]*?([\w-]+\.worker)\.ts", import\.meta\.url\)/g;

/** Every output sits in one folder, so a worker's entry is found beside whichever chunk starts it. */
const workerUrls = {
  name: "worker-urls",
  setup(builder) {
    builder.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(WORKER_URL, 'new URL("./$1.js", import.meta.url)'),
      loader: "ts",
    }));
  },
};

/** blake3-wasm reads its module from a file, which takes a permission on Deno and is lost in a re-bundle. */
const embeddedBlake3 = {
  name: "embedded-blake3",
  setup(builder) {
    builder.onLoad({ filter: /nodejs[\\/]blake3_js\.js$/ }, ({ path }) => {
      const wasm = readFileSync(join(dirname(path), "blake3_js_bg.wasm")).toString("base64");
      const contents = readFileSync(path, "utf8")
        .replace(/^const path = .*$/m, "")
        .replace(/^const bytes = .*$/m, `const bytes = Uint8Array.from(atob("${wasm}"), (c) => c.charCodeAt(0));`)
        .replace(/require\((String\.raw)?.util.\)/, "globalThis");
      if (contents.includes("require(")) throw new Error("blake3-wasm has changed the way that it loads");
      return { contents };
    });
  },
};

function workerEntries() {
  const paths = readdirSync(join(root, "lib"), { recursive: true }).filter((path) => path.endsWith(".worker.ts"));
  return paths.map((path) => ({ in: join("lib", path), out: basename(path, ".ts") }));
}

/** Writes mod.js, cli.js, the workers and a chunk for each part that loads on first use. Gives the paths it read. */
export async function bundle(outdir) {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: [{ in: "mod.ts", out: "mod" }, { in: "lib/cli/main.ts", out: "cli" }, ...workerEntries()],
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "es2023",
    external: ["bun:*"],
    loader: { ".wasm": "binary", ".iris": "text" },
    plugins: [workerUrls, embeddedBlake3],
    metafile: true,
    logLevel: "warning",
  });
  return Object.keys(metafile.inputs);
}
