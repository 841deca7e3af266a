// The findings for files, whether or not they load.
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { IrisError } from "../../sandbox/errors.ts";
import { loadPrimitives } from "../guest/primitives.ts";
import { parseModule } from "../syntax/parser.ts";
import type { Module } from "../syntax/tree.ts";
import { checkUnlinked } from "./check/check.ts";
import type { Finding } from "./check/report.ts";
import type { TestSetting } from "./editor/project.ts";
import { readText } from "./files.ts";
import { helpersFor, Observations } from "./testing/assertions.ts";
import { definitionsOf, dependenciesOf, isTest, parsedIfTested } from "./testing/discovery.ts";
import type { OpenModule, Workspace } from "./workspace.ts";

function findingOf({ code, message, trace, sourceLine = "" }: IrisError, path: string): Finding {
  const { file, line, column } = trace[0] ?? { file: path, line: 0, column: 0 };
  return { severity: "error", code, message, file, line, column, length: 1, sourceLine };
}

/** Undefined for a file with no tests. */
export function testSettingOf(syntax: Module): TestSetting | undefined {
  if (!definitionsOf(syntax).some(isTest)) return undefined;
  const assertions = helpersFor(new Observations(), syntax).filter(({ name }) => name.startsWith("assert_"));
  return {
    prelude: assertions.map(({ name }) => `val ${name} : Any`).join("\n"),
    dependencies: dependenciesOf(syntax),
  };
}

async function surroundingsOf(workspace: Workspace, path: string): Promise<OpenModule | undefined> {
  const syntax = workspace.isOtherGuest(path) ? undefined : parsedIfTested(path, workspace.edition);
  const setting = syntax && testSettingOf(syntax);
  if (setting === undefined) return undefined;
  let around = await workspace.load(setting.prelude);
  for (const dependency of setting.dependencies) {
    around = await around.extend(await workspace.projectFile(dependency));
  }
  return around;
}

/** Loading stops at the first unknown name. With only its imports linked, the rest of the file can still be checked. */
async function findingsWithoutLoading(workspace: Workspace, path: string): Promise<readonly Finding[]> {
  try {
    const syntax = parseModule(readText(path), workspace.edition);
    const content = syntax.items.filter(({ kind }) => kind === "import")
      .map(({ start, end }) => syntax.source.text.slice(start, end)).join("\n");
    const around = await surroundingsOf(workspace, path);
    const unit = around ? await workspace.projectFile(path) : { name: path, realPath: realpathSync(path) };
    const { imports, base } = (await (around ?? await workspace.load("")).extend({ ...unit, content })).module;
    const primitives = await loadPrimitives(syntax.edition, syntax.qualifiers);
    return checkUnlinked({ syntax, imports, base, primitives }).findings;
  } catch (error) {
    if (error instanceof IrisError) return [];
    throw error;
  }
}

export async function checkFile(workspace: Workspace, path: string): Promise<readonly Finding[]> {
  try {
    const around = await surroundingsOf(workspace, path);
    const extended = await around?.extend(await workspace.projectFile(path));
    await using plugin = extended?.plugin ?? await workspace.loadFile(path);
    return (await plugin.check()).findings;
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    const refusal = findingOf(error, path);
    const findings = workspace.isOtherGuest(path) || error.code === "MemoryLimit"
      ? []
      : await findingsWithoutLoading(workspace, path);
    const isKnown = findings.some(({ file, line, code }) =>
      file === refusal.file && line === refusal.line && code === refusal.code
    );
    return isKnown ? findings : [refusal, ...findings];
  }
}

/** A module that several of the files import is reported once. */
export async function checkFiles(workspace: Workspace, paths: readonly string[]): Promise<Finding[]> {
  const distinct = new Map<string, Finding>();
  for (const path of paths) {
    for (const finding of await checkFile(workspace, path)) {
      distinct.set([resolve(finding.file), finding.line, finding.column, finding.message].join(), finding);
    }
  }
  return [...distinct.values()];
}
