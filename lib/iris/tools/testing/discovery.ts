import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { parseModule } from "../../syntax/parser.ts";
import type { Definition, Edition, Module } from "../../syntax/tree.ts";
import { readText } from "../files.ts";

const DEPENDS = /^--\s*depends:/;

/** A file that holds no tests is not the runner's to find fault with, so it is not parsed. */
export function parsedIfTested(path: string, usual: Edition): Module | undefined {
  const source = readText(path);
  return /\b(?:let|rec|and)\s+test_/.test(source.text) ? parseModule(source, usual) : undefined;
}

/** A test takes nothing, or one parameter that it ignores. */
export const isTest = ({ name, params }: Definition): boolean => name.text.startsWith("test_") && params.length <= 1;

export const MOCK_PREFIX = "mock_";

export const isMock = ({ name }: Definition): boolean => name.text.startsWith(MOCK_PREFIX);

export const definitionsOf = (module: Module): Definition[] =>
  module.items.flatMap((item) => item.kind === "let" ? item.definitions : []);

export function testsOf(module: Module): Definition[] {
  const tests = definitionsOf(module).filter(isTest);
  const names = new Set<string>();
  for (const { name } of tests) {
    if (names.has(name.text)) {
      throw module.source.error("NameError", `two tests are called \`${name.text}\`; rename one`, name.start);
    }
    names.add(name.text);
  }
  return tests;
}

/** The places where a project's root may be: the test's own folder, those above it, and the current one. */
function* roots(testFile: string): Generator<string> {
  for (let folder = resolve(testFile); folder !== dirname(folder);) yield folder = dirname(folder);
  yield ".";
}

/** The files that the `-- depends:` lines of a module's opening comments name. */
export function dependenciesOf(module: Module): string[] {
  const { source, comments, capabilities, items } = module;
  const codeStart = (capabilities[0] ?? items[0])?.start ?? Infinity;
  return comments.flatMap(({ start, end }) => {
    const comment = source.text.slice(start, end);
    if (start > codeStart || !DEPENDS.test(comment)) return [];
    return comment.replace(DEPENDS, "").split(",").map((path) => path.trim()).filter(Boolean).map((path) => {
      const offset = start + comment.indexOf(path);
      if (!/\.iris$/i.test(path)) {
        throw source.error("SyntaxError", `a test depends on .iris files, not ${path}`, offset);
      }
      const found = [...roots(source.name)].map((root) => join(root, path)).find((file) => existsSync(file));
      if (found !== undefined) return relative(".", found);
      const message = `there is no ${path} in the test's folder, one above it, or the current folder`;
      throw source.error("IoError", message, offset);
    });
  });
}
