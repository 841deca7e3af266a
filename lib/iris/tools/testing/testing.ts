// The test runner.
import { IrisError, unlessRefused } from "../../../sandbox/errors.ts";
import { parseModule } from "../../syntax/parser.ts";
import type { Edition } from "../../syntax/tree.ts";
import { findIrisFiles, readText } from "../files.ts";
import { withImports } from "../imports.ts";
import { dependenciesOf, parsedIfTested, testsOf } from "./discovery.ts";
import { type Fault, type OpenWorkspace, Suite } from "./suite.ts";

export type { Fault };
export { countHit, Coverage, type FileCoverage } from "./coverage.ts";
export { formatLcov, isLcov } from "./lcov.ts";
export { MISSING_HOST_FUNCTION } from "./throws.ts";

export interface TestOptions {
  readonly open: OpenWorkspace;
  /** That of the files that name none. */
  readonly edition: Edition;
  /** Only the tests whose names contain this run. */
  readonly filter: string;
  readonly signal?: AbortSignal;
  /** Told of each file that has tests, before their results. */
  onFile(path: string): void;
  /** There are no faults if the test passed. */
  onResult(title: string, faults: readonly Fault[]): void;
}

/** Runs the tests of each file in turn, and counts the outcomes. */
export async function runTests(
  paths: readonly string[],
  { open, edition, filter, signal, onFile, onResult }: TestOptions,
): Promise<{ passed: number; failed: number; brokenFiles: number }> {
  const totals = { passed: 0, failed: 0, brokenFiles: 0 };
  for (const path of paths) {
    try {
      const module = parsedIfTested(path, edition);
      const tests = module ? testsOf(module).filter(({ name }) => name.text.includes(filter)) : [];
      if (tests.length === 0) continue;
      await using suite = new Suite(module!, open);
      await suite.load();
      onFile(path);
      for (const test of tests) {
        const faults = await suite.run(test, signal);
        totals[faults.length === 0 ? "passed" : "failed"]++;
        onResult(test.name.text, faults);
      }
    } catch (error) {
      if (!(error instanceof IrisError) || signal?.aborted) throw error;
      totals.brokenFiles++;
      onFile(path);
      onResult("the file does not load", [error]);
    }
  }
  return totals;
}

/** As `findIrisFiles`, for a watcher: the run reports any fault. */
export const filesIfAny = (paths: readonly string[]): string[] => unlessRefused(() => findIrisFiles(paths)) ?? [];

/** The files on which the results of the tests under these paths hang. */
export function inputsOfTests(paths: readonly string[], usual: Edition): string[] {
  const files = filesIfAny(paths);
  const dependencies = files.flatMap((file) =>
    unlessRefused(() => dependenciesOf(parseModule(readText(file), usual))) ?? []
  );
  return [...files, ...dependencies].flatMap((file) => withImports(file, usual));
}
