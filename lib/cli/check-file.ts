// The findings for one file, whether or not it loads.
import { realpathSync } from "node:fs";
import type { Runtime } from "../../mod.ts";
import { checkUnlinked } from "../iris/check/check.ts";
import type { Finding } from "../iris/check/report.ts";
import { parseModule } from "../iris/syntax/parser.ts";
import { otherGuestFor } from "../runtime/languages.ts";
import { LocalPlugin } from "../runtime/plugin.ts";
import { IrisError } from "../sandbox/errors.ts";
import { readText } from "./files.ts";
import { moduleOf } from "./inspect.ts";

function findingOf({ code, message, trace, sourceLine = "" }: IrisError, path: string): Finding {
  const { file, line, column } = trace[0] ?? { file: path, line: 0, column: 0 };
  return { severity: "error", code, message, file, line, column, length: 1, sourceLine };
}

/** Loading stops at the first unknown name. With only its imports linked, the rest of the file can still be checked. */
async function findingsWithoutLoading(runtime: Runtime, path: string): Promise<readonly Finding[]> {
  try {
    const syntax = parseModule(readText(path));
    const lines = syntax.items.filter(({ kind }) => kind === "import")
      .map(({ start, end }) => syntax.source.text.slice(start, end));
    const unit = { name: path, realPath: realpathSync(path), content: lines.join("\n") };
    const { imports } = moduleOf(await LocalPlugin.extend(await runtime.load(""), unit))!;
    return checkUnlinked({ syntax, imports }).findings;
  } catch (error) {
    if (error instanceof IrisError) return [];
    throw error;
  }
}

export async function checkFile(runtime: Runtime, path: string): Promise<readonly Finding[]> {
  try {
    await using plugin = await runtime.loadFile(path);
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
