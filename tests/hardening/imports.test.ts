// The layout's rules, read from the source.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { test } from "node:test";
import { assert, assertEquals } from "../support/assert.ts";
import { ROOT } from "../support/harness.ts";

/** From the top down. A layer may import itself and the layers below its own. */
const LAYERS = [
  "lib/cli/",
  "mod.ts",
  "lib/runtime/",
  "lib/iris/tools/",
  "lib/iris/guest/",
  "lib/iris/reflect/",
  "lib/iris/library/",
  "lib/iris/boundary/",
  "lib/iris/engine/",
  "lib/iris/lower/",
  "lib/iris/resolve/",
  "lib/iris/graph/",
  "lib/iris/syntax/",
  "lib/iris/values/",
  "lib/ivy/",
  "lib/alan/",
  "lib/reversible/",
  "ffi/",
  "lib/effects/",
  "lib/sandbox/",
  "lib/platform/",
];

const slashed = (path) => path.replaceAll(sep, "/");
const sourcesIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true }).filter((path) => path.endsWith(".ts"))
    .map((path) => slashed(join(folder, path)));

const FILES = ["mod.ts", ...sourcesIn("lib"), ...sourcesIn("ffi")].map((path) => {
  const code = readFileSync(join(ROOT, path), "utf8").replace(/\/\*\*[^]*?\*\/|^\s*\/\/.*/gm, "");
  const specifiers = [...code.matchAll(/(?:\bfrom |\bimport ?\(?|\bnew URL\()"(\.[^"]*\.ts)"/g)];
  return { path, code, imports: specifiers.map(([, to]) => slashed(relative(ROOT, join(ROOT, dirname(path), to)))) };
});

const layerOf = (path) => LAYERS.findIndex((layer) => path.startsWith(layer));
const guestOf = (path) => /^lib\/(iris|ivy|alan|reversible)\//.exec(path)?.[1];
const EDGES = FILES.flatMap(({ path, imports }) => imports.map((target) => [path, target]));
const filesWith = (pattern) => FILES.filter(({ code }) => pattern.test(code)).map(({ path }) => path).sort();

test("imports point one way, those of types too", () => {
  assertEquals(FILES.map(({ path }) => path).filter((path) => layerOf(path) < 0), []);
  assert(EDGES.length > FILES.length);
  assertEquals(EDGES.filter(([from, to]) => layerOf(to) < layerOf(from)), []);
});

test("guests do not import each other", () => {
  assertEquals(EDGES.filter(([from, to]) => guestOf(from) && guestOf(to) && guestOf(from) !== guestOf(to)), []);
});

test("the command line uses only the package, the tools' entry points, the platform and one bridge", () => {
  const entryPoint = /^lib\/iris\/tools\/(?:[\w-]+|([\w-]+)\/\1)\.ts$/;
  const isOpen = (path) =>
    entryPoint.test(path) || /^(?:mod\.ts|lib\/(?:cli\/|platform\/|runtime\/tooling\.ts))/.test(path);
  assertEquals(EDGES.filter(([from, to]) => from.startsWith("lib/cli/") && !isOpen(to)), []);
});

test("every source file is reached from the package or the command line", () => {
  const reached = new Set(["mod.ts", "lib/cli/main.ts"]);
  for (const path of reached) {
    for (const target of FILES.find((file) => file.path === path)?.imports ?? []) reached.add(target);
  }
  assertEquals(FILES.map(({ path }) => path).filter((path) => !reached.has(path)), []);
});

test("the package imports no `node:` module, and reaches the process and the event loop through the platform", () => {
  const isInside = (path) => !/^lib\/(?:cli|platform)\/|\.worker\.ts$/.test(path);
  const reached = new Set(["mod.ts"]);
  for (const path of reached) {
    const { imports } = FILES.find((file) => file.path === path);
    for (const target of imports.filter((each) => !each.endsWith(".worker.ts"))) reached.add(target);
  }
  const importsNode = /^import (?!type )[^;]*"node:|await import\("node:/m;
  assertEquals(filesWith(importsNode).filter((path) => reached.has(path)), []);
  assertEquals(filesWith(/\bsetImmediate\b|\bglobalThis\b|versions\.bun/).filter(isInside), []);
  const given = filesWith(/\bprocess\b[^;]* from "[./]*(?:lib\/)?platform\/node\.ts"/);
  assertEquals(filesWith(/(?<!\/)\bprocess\.[a-z]/).filter((path) => isInside(path) && !given.includes(path)), []);
});

test("only the adapters use Deno's or Bun's own API", () => {
  const users = filesWith(/\b(Deno|Bun)(\.[a-zA-Z]|:| })|"bun:|\bdenoApi\b/);
  assertEquals(users.filter((path) => !path.startsWith("lib/platform/")), [
    "ffi/bun.ts",
    "ffi/deno.ts",
    "lib/effects/database/engine.ts",
  ]);
});

test("one file turns text into JavaScript", () => {
  assertEquals(filesWith(/\bnew Function\(|(?<![\w.])eval\(/), ["lib/sandbox/codegen.ts"]);
});
