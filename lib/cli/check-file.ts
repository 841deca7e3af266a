// The findings for one file, whether or not it loads.
import { realpathSync } from "node:fs";
import type { Plugin, Runtime } from "../../mod.ts";
import { checkUnlinked } from "../iris/tools/check/check.ts";
import type { Finding } from "../iris/tools/check/report.ts";
import { parseModule } from "../iris/syntax/parser.ts";
import { otherGuestFor } from "../runtime/link/languages.ts";
import { LocalPlugin } from "../runtime/plugin.ts";
import { IrisError } from "../sandbox/errors.ts";
import { readText } from "./files.ts";
import { moduleOf } from "./inspect.ts";
import { projectUnit } from "./project.ts";
import { helpersFor, Observations } from "./testing/assertions.ts";
import { definitionsOf, dependenciesOf, isTest, mentionsTests } from "./testing/discovery.ts";

function findingOf({ code, message, trace, sourceLine = "" }: IrisError, path: string): Finding {
  const { file, line, column } = trace[0] ?? { file: path, line: 0, column: 0 };
  return { severity: "error", code, message, file, line, column, length: 1, sourceLine };
}

/** For a file with tests, what `iris test` puts in scope: the assertions, and the files that it depends on. */
async function surroundingsOf(runtime: Runtime, path: string): Promise<Plugin | undefined> {
  const source = otherGuestFor(path) ? undefined : readText(path);
  const syntax = source && mentionsTests(source.text) ? parseModule(source) : undefined;
  if (syntax === undefined || !definitionsOf(syntax).some(isTest)) return undefined;
  const assertions = helpersFor(new Observations()).filter(({ name }) => name.startsWith("assert_"));
  let plugin = await runtime.load(assertions.map(({ name }) => `val ${name} : Any`).join("\n"));
  for (const dependency of dependenciesOf(syntax)) {
    plugin = await LocalPlugin.extend(plugin, await projectUnit(dependency));
  }
  return plugin;
}

/** Loading stops at the first unknown name. With only its imports linked, the rest of the file can still be checked. */
async function findingsWithoutLoading(runtime: Runtime, path: string): Promise<readonly Finding[]> {
  try {
    const syntax = parseModule(readText(path));
    const content = syntax.items.filter(({ kind }) => kind === "import")
      .map(({ start, end }) => syntax.source.text.slice(start, end)).join("\n");
    const around = await surroundingsOf(runtime, path);
    const unit = around ? await projectUnit(path) : { name: path, realPath: realpathSync(path) };
    const { imports, base } = moduleOf(
      await LocalPlugin.extend(around ?? await runtime.load(""), { ...unit, content }),
    )!;
    return checkUnlinked({ syntax, imports, base }).findings;
  } catch (error) {
    if (error instanceof IrisError) return [];
    throw error;
  }
}

export async function checkFile(runtime: Runtime, path: string): Promise<readonly Finding[]> {
  try {
    const around = await surroundingsOf(runtime, path);
    await using plugin = await (around ? LocalPlugin.extend(around, await projectUnit(path)) : runtime.loadFile(path));
    return (await plugin.check()).findings;
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    const refusal = findingOf(error, path);
    const findings = otherGuestFor(path) || error.code === "MemoryLimit"
      ? []
      : await findingsWithoutLoading(runtime, path);
    const isKnown = findings.some(({ file, line, code }) =>
      file === refusal.file && line === refusal.line && code === refusal.code
    );
    return isKnown ? findings : [refusal, ...findings];
  }
}
