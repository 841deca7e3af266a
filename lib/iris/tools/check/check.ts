// The checker's entry points. This module loads on first use.
import { counted, type ErrorCode, IrisError } from "../../../sandbox/errors.ts";
import type { Sandbox } from "../../../sandbox/sandbox.ts";
import type { SourceFile } from "../../../sandbox/source.ts";
import { Job } from "../../../sandbox/stages.ts";
import { PRIMITIVES } from "../../guest/primitives.ts";
import { type LinkedModule, modulesOf } from "../../lower/linked-module.ts";
import { parseExpression } from "../../syntax/parser.ts";
import { Analysis, type Unlinked } from "./analysis.ts";
import { tryContracts } from "./contracts.ts";
import type { CheckReport, Finding } from "./report.ts";
import { showType } from "./show.ts";

/** Checks a module and the IRIS files that it imports. Guest code runs only to try contracts, with no effects. */
export async function checkModule(
  module: LinkedModule,
  { name, share }: Pick<Sandbox, "name"> & Partial<Pick<Sandbox, "share">>,
): Promise<CheckReport> {
  const analysis = new Analysis();
  const job = new Job(share);
  await job.run(analysis.moduleInStages(module));
  await tryContracts(
    job,
    analysis,
    modulesOf(module).filter(({ syntax, origin }) => syntax && !origin.isLibrary),
    name,
  );
  return analysis.findings.report();
}

/** For source that parses but does not load, so that one unknown name does not hide the rest. */
export function checkUnlinked(unlinked: Unlinked): CheckReport {
  const analysis = new Analysis();
  analysis.unlinked(unlinked);
  return analysis.findings.report();
}

function asError({ code, message, file, line, column, sourceLine }: Finding, addition = ""): IrisError {
  const isErrorCode = code.endsWith("Error") || code === "DivisionByZero" || code === "PermissionDenied";
  const error = new IrisError(isErrorCode ? code as ErrorCode : "TypeError", message + addition);
  error.trace.push({ function: "<module>", file, line, column });
  error.sourceLine = sourceLine;
  return error;
}

/** Throws the first error or, without one, the first warning. */
export async function requireStrict(module: LinkedModule, sandbox: Sandbox): Promise<void> {
  const refused = (await checkModule(module, sandbox)).findings.filter(({ severity }) => severity !== "note");
  if (refused.length === 0) return;
  const others = refused.length > 1
    ? `, and for ${counted(refused.length - 1, "more finding")} that check() lists`
    : "";
  throw asError(refused.find(({ severity }) => severity === "error") ?? refused[0], ` (refused as strict${others})`);
}

/** The type of one expression that sees the names of `module`. Nothing runs. */
export function typeOfExpression(module: LinkedModule | undefined, source: SourceFile): string {
  const primitives = module?.origin.primitives ?? PRIMITIVES;
  const analysis = new Analysis();
  const type = analysis.expression(source, parseExpression(source, primitives.edition), module, primitives);
  const error = analysis.findings.report(source).findings.find(({ severity }) => severity === "error");
  if (error) throw asError(error);
  return showType(type, primitives.edition);
}
