import { createRuntime } from "../../../mod.ts";
import { findIrisFiles, foreignAmong } from "../../iris/tools/files.ts";
import { counted } from "../../iris/tools/messages.ts";
import {
  Coverage,
  type Fault,
  filesIfAny,
  formatLcov,
  inputsOfTests,
  MISSING_HOST_FUNCTION,
  runTests,
} from "../../iris/tools/testing/testing.ts";
import { instrument, workspaceOf } from "../../runtime/tooling.ts";
import { type CommandLine, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { checkLcovPath, formatCoverage } from "../coverage.ts";
import { editionFrom } from "../loading-flags.ts";
import { reserveFile } from "../log-file.ts";
import { formatDiagnostic, printable } from "../report.ts";
import { runtimeOptions, SANDBOX_FLAGS } from "../sandbox-flags.ts";
import { stderr, stdout } from "../terminal.ts";
import { watch } from "../watch.ts";

const FLAGS = {
  filter: { value: "TEXT", help: "Run only the tests whose names contain this" },
  coverage: { help: "Show what the tests ran, and write it to lcov.info" },
  lcov: { value: "FILE", help: "As --coverage, but write to this file" },
  watch: { help: "Run again whenever a file changes" },
  ...SANDBOX_FLAGS,
} as const;

type TestLine = CommandLine<typeof FLAGS>;

const USUAL_LCOV = "lcov.info";

const pathsOf = ({ operands }: TestLine): readonly string[] => operands.length > 0 ? operands : ["."];

function formatFault(fault: Fault): string {
  const { style } = stdout;
  if ("moreFailures" in fault) return `… and ${counted(fault.moreFailures, "more failed assertion")}`;
  if ("code" in fault) {
    const { code, trace, sourceLine, length, data } = fault;
    const message = fault.message.replace(MISSING_HOST_FUNCTION, "$1; define `mock_$2` in the test file");
    return formatDiagnostic({ code, message, trace, sourceLine, length, data }, style);
  }
  const { label, actual, relation, expected, differences = [], hasMoreDifferences, frame, sourceLine } = fault;
  const parts = differences.map(({ path, actual = "missing", expected = "nothing" }) =>
    `${printable(path)} is ${style.red(printable(actual))}, expected ${style.green(printable(expected))}`
  ).concat(hasMoreDifferences ? "… and more" : []);
  return [
    formatDiagnostic({ code: "TestFailure", message: label, trace: [frame], sourceLine }, style),
    `    actual: ${style.red(printable(actual))}`,
    `  expected: ${style.green(relation + printable(expected))}`,
    ...parts.map((part, index) => `${index === 0 ? "   differs:" : " ".repeat(11)} ${part}`),
  ].join("\n");
}

function printResult(title: string, faults: readonly Fault[]): void {
  stdout.endLine();
  stdout.line(`  ${faults.length === 0 ? stdout.style.green("ok  ") : stdout.style.red("FAIL")}  ${title}`);
  for (const fault of faults) stdout.line(formatFault(fault).replace(/^/gm, " ".repeat(8)));
}

async function runOnce(line: TestLine, signal?: AbortSignal): Promise<number> {
  const { filter = "" } = line.flags;
  const options = runtimeOptions(line.flags, {});
  const edition = editionFrom(line.flags);
  // A test that reads must not hang on the terminal.
  const io = { ...options.io, stdin: new Uint8Array() };
  const files = findIrisFiles(pathsOf(line));
  const foreign = foreignAmong(files);
  if (foreign) throw new UsageError(`${foreign} is not an .iris file`);
  const lcovPath = line.flags.lcov ?? (line.flags.coverage ? USUAL_LCOV : undefined);
  if (lcovPath !== undefined) checkLcovPath(lcovPath);
  using lcov = lcovPath === undefined ? undefined : reserveFile(lcovPath, 0o666);
  const coverage = lcov && new Coverage();

  const { passed, failed, brokenFiles } = await runTests(files, {
    open(functions) {
      const runtime = createRuntime({ ...options, io, functions });
      if (coverage) instrument(runtime, coverage.instrumenter);
      return workspaceOf(runtime, edition);
    },
    edition,
    filter,
    signal,
    onFile: (path) => stdout.line(stdout.style.bold(printable(path))),
    onResult: printResult,
  });
  if (passed + failed + brokenFiles === 0) {
    const remedy = filter ? ` has "${printable(filter)}" in its name` : "; write one as `let test_sum = 1 + 1 == 2`";
    stderr.line(`${stderr.style.red("error")}: no test in ${counted(files.length, ".iris file")}${remedy}`);
    return 1;
  }
  if (coverage) {
    const covered = coverage.files();
    stdout.line(`\n${formatCoverage(covered)}`);
    // A test may have written to the file.
    checkLcovPath(lcovPath!);
    lcov.write(formatLcov(covered));
  }
  const ok = failed + brokenFiles === 0;
  const broken = brokenFiles > 0 ? `, ${counted(brokenFiles, "file")} did not load` : "";
  stdout.line(`\n${stdout.style[ok ? "green" : "red"](`${passed} passed, ${failed} failed${broken}`)}`);
  return ok ? 0 : 1;
}

export const command = defineCommand({
  operands: "[PATH…]",
  description: `Runs the definitions called test_* in .iris files. A folder stands for the files under it,
and the default is the current folder. A test passes if it gives true (in edition 1, also a
positive Int) and no assertion fails: assert_eq, assert_neq, assert_gt, assert_gte, assert_lt and
assert_lte take ACTUAL EXPECTED [LABEL]; assert_true and assert_false take VALUE [LABEL];
assert_throws takes FUNCTION [CODE or part of the message] [LABEL].
A definition called mock_NAME stands in for the host function NAME. Each test has the limits
that an application's call has by default. Exits 1 if a test fails or there is none.`,
  flags: FLAGS,
  examples: ["iris test", "iris test plugins --filter discount --watch"],
  run(line) {
    if (!line.flags.watch) return runOnce(line);
    const inputs = (): string[] =>
      inputsOfTests(pathsOf(line), editionFrom(line.flags)).concat(line.flags.manifest ?? []);
    return watch(inputs, (signal) => runOnce(line, signal), () => filesIfAny(pathsOf(line)));
  },
});
