import { createRuntime } from "../../../mod.ts";
import { findIrisFiles, foreignAmong } from "../../iris/tools/files.ts";
import { counted } from "../../iris/tools/messages.ts";
import { type Fault, filesIfAny, inputsOfTests, runTests } from "../../iris/tools/testing/testing.ts";
import { workspaceOf } from "../../runtime/tooling.ts";
import { type CommandLine, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { editionFrom } from "../loading-flags.ts";
import { formatDiagnostic, printable } from "../report.ts";
import { runtimeOptions, SANDBOX_FLAGS } from "../sandbox-flags.ts";
import { stderr, stdout } from "../terminal.ts";
import { watch } from "../watch.ts";

const FLAGS = {
  filter: { value: "TEXT", help: "Run only the tests whose names contain this" },
  watch: { help: "Run again whenever a file changes" },
  ...SANDBOX_FLAGS,
} as const;

type TestLine = CommandLine<typeof FLAGS>;

const MISSING_HOST_FUNCTION = /^(the host offers no function `(\w+)`).*/s;

const pathsOf = ({ operands }: TestLine): readonly string[] => operands.length > 0 ? operands : ["."];

function formatFault(fault: Fault): string {
  const { style } = stdout;
  if ("moreFailures" in fault) return `… and ${counted(fault.moreFailures, "more failed assertion")}`;
  if ("code" in fault) {
    const { code, trace, sourceLine, length, data } = fault;
    const message = fault.message.replace(MISSING_HOST_FUNCTION, "$1; define `mock_$2` in the test file");
    return formatDiagnostic({ code, message, trace, sourceLine, length, data }, style);
  }
  const { label, actual, relation, expected, frame, sourceLine } = fault;
  return [
    formatDiagnostic({ code: "TestFailure", message: label, trace: [frame], sourceLine }, style),
    `    actual: ${style.red(printable(actual))}`,
    `  expected: ${style.green(relation + printable(expected))}`,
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

  const { passed, failed, brokenFiles } = await runTests(files, {
    open: (functions) => workspaceOf(createRuntime({ ...options, io, functions }), edition),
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
assert_lte take ACTUAL EXPECTED [LABEL]; assert_true and assert_false take VALUE [LABEL].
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
