import { isAscii } from "node:buffer";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";
import { root } from "../tools.mjs";

const CORE = "lib/runtime/core.ts";
const EDITION_2 = "lib/iris/library/edition2/table.ts";
const NEEDS_EDITION_2 =
  /[\\/]lib[\\/](?:iris.library.namespaces.[\w-]+|runtime.tools.[\w-]+|iris.guest.host-tools)\.ts$/;
const WORKER_URL = /new URL\("[^"]*?([\w-]+\.worker)\.ts", import\.meta\.url\)/g;
/** Deno sets up much of Node for this import. The global is the same object, and costs nothing until it is used. */
const PROCESS_IMPORT = /^import process from "node:process";$/m;

/**
 * Every output sits in one folder, so a worker's entry is found beside whichever chunk starts it. Each of `lazyEntries`
 * also imports the core, which is loaded by then anyway: esbuild cuts a chunk for each set of entries that share code,
 * and would otherwise make thirty of what the first load needs. So it is with edition 2, for a namespace or tools.
 */
const sources = (lazyEntries) => ({
  name: "sources",
  setup(builder) {
    builder.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const loaded = !lazyEntries.has(path) ? [] : NEEDS_EDITION_2.test(path) ? [CORE, EDITION_2] : [CORE];
      const imports = loaded.map((entry) => `import ${JSON.stringify(join(root, entry))};`).join("");
      const text = readFileSync(path, "utf8").replace(PROCESS_IMPORT, "").replace(
        WORKER_URL,
        'new URL("./$1.js", import.meta.url)',
      );
      return { contents: imports + text, loader: "ts" };
    });
  },
});

/** blake3-wasm reads its module from a file, which takes a permission on Deno and is lost in a re-bundle. */
export const embeddedBlake3 = {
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

/** The editor's libraries are CommonJS, and an ES module has no `require` for the host's modules that they ask for. */
const requiredBuiltins = {
  name: "required-builtins",
  setup(builder) {
    builder.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind, importer }) => {
      if (kind !== "require-call" || !isBuiltin(path) || !/node_modules[\\/]@?vscode/.test(importer)) return undefined;
      return { path, namespace: "builtin" };
    });
    builder.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule(${JSON.stringify(path)});`,
    }));
  },
};

function workerEntries() {
  const paths = readdirSync(join(root, "lib"), { recursive: true }).filter((path) => path.endsWith(".worker.ts"));
  return paths.map((path) => ({ in: join("lib", path), out: basename(path, ".ts") }));
}

function buildWith(outdir, lazyEntries) {
  return build({
    absWorkingDir: root,
    entryPoints: [{ in: "mod.ts", out: "mod" }, { in: "lib/cli/main.ts", out: "cli" }, ...workerEntries()],
    outdir,
    write: false,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "es2023",
    external: ["bun:*"],
    // Most of the time that an import takes is parsing. Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    plugins: [sources(lazyEntries), embeddedBlake3, requiredBuiltins],
    metafile: true,
    logLevel: "warning",
  });
}

/** The modules of the library that load on first use, after the core. */
function lazyEntriesOf({ inputs, outputs }) {
  const eager = new Set(["mod.ts", CORE]);
  for (const input of eager) {
    for (const { path, kind, external } of inputs[input].imports) {
      if (kind === "import-statement" && !external) eager.add(path);
    }
  }
  const entries = Object.values(outputs).flatMap(({ entryPoint }) => entryPoint ?? []);
  return new Set(
    entries.filter((path) => !eager.has(path) && !/^lib\/cli\/main|\.worker\.ts$/.test(path)).map((path) =>
      join(root, path)
    ),
  );
}

/** Writes mod.js, cli.js, the workers and a chunk for each part that loads on first use. Gives esbuild's metafile. */
export async function bundle(outdir) {
  const survey = await buildWith(outdir, new Set());
  const { metafile, outputFiles } = await buildWith(outdir, lazyEntriesOf(survey.metafile));
  mkdirSync(outdir, { recursive: true });
  for (const { path, text, contents } of outputFiles) {
    // With this line Bun does not transpile a file again, but then it reads only ASCII.
    writeFileSync(path, isAscii(contents) ? `// @bun\n${text}` : text);
  }
  return metafile;
}
