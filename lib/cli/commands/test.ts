import { IrisError, type RuntimeOptions } from "../../../mod.ts";
import { parseModule } from "../../iris/syntax/parser.ts";
import type { Module } from "../../iris/syntax/tree.ts";
import { extensionOf } from "../../runtime/link/languages.ts";
import { DEFAULT_LIMITS } from "../../sandbox/limits.ts";
import { type CommandLine, UsageError } from "../args.ts";
import { defineCommand } from "../command.ts";
import { findIrisFiles, readText } from "../files.ts";
import { withImports } from "../imports.ts";
import { printable } from "../report.ts";
import { runtimeOptions, SANDBOX_FLAGS } from "../sandbox-flags.ts";
import { counted, stderr, stdout } from "../terminal.ts";
import { dependenciesOf, mentionsTests, testsOf } from "../testing/discovery.ts";
import { formatFault } from "../testing/faults.ts";
import { type Fault, Suite } from "../testing/suite.ts";
import { watch } from "../watch.ts";

const FLAGS = {
  filter: { value: "TEXT", help: "Run only the tests whose names contain this" },
  watch: { help: "Run again whenever a file changes" },
  ...SANDBOX_FLAGS,
} as const;

type TestLine = CommandLine<typeof FLAGS>;

const filesOf = ({ operands }: TestLine): string[] => findIrisFiles(operands.length > 0 ? operands : ["."]);

/** A file that holds no tests is not this command's to find fault with. */
function parsedIfTested(file: string): Module | undefined {
  const source = readText(file);
  return mentionsTests(source.text) ? parseModule(source) : undefined;
}

class TestRun {
  passed = 0;
  failed = 0;
  brokenFiles = 0;

  constructor(
    private readonly options: RuntimeOptions,
    private readonly filter: string,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async file(path: string): Promise<void> {
    try {
      const module = parsedIfTested(path);
      const tests = module ? testsOf(module).filter(({ name }) => name.text.includes(this.filter)) : [];
      if (tests.length === 0) return;
      await using suite = new Suite(module!, this.options);
      await suite.load();
      stdout.line(stdout.style.bold(printable(path)));
      for (const test of tests) {
        const faults = await suite.run(test, this.signal);
        if (faults.length === 0) this.passed++;
        else this.failed++;
        this.#report(test.name.text, faults);
      }
    } catch (error) {
      if (!(error instanceof IrisError) || this.signal?.aborted) throw error;
      this.brokenFiles++;
      stdout.line(stdout.style.bold(printable(path)));
      this.#report("the file does not load", [error]);
    }
  }

  #report(title: string, faults: readonly Fault[]): void {
    const { style } = stdout;
    stdout.endLine();
    stdout.line(`  ${faults.length === 0 ? style.green("ok  ") : style.red("FAIL")}  ${title}`);
    for (const fault of faults) stdout.line(formatFault(fault, style).replace(/^/gm, " ".repeat(8)));
  }
}

async function runTests(line: TestLine, signal?: AbortSignal): Promise<number> {
  const { filter = "" } = line.flags;
  const base = runtimeOptions(line.flags, DEFAULT_LIMITS);
  // A test that reads must not hang on the terminal.
  const run = new TestRun({ ...base, io: { ...base.io, stdin: new Uint8Array() } }, filter, signal);
  const files = filesOf(line);
  const foreign = files.find((file) => ![".iris", ""].includes(extensionOf(file)));
  if (foreign) throw new UsageError(`${foreign} is not an .iris file`);
  for (const file of files) await run.file(file);

  const { passed, failed, brokenFiles } = run;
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

/** The run reports any fault in getting these. */
function orNone(list: () => string[]): string[] {
  try {
    return list();
  } catch (error) {
    if (error instanceof IrisError) return [];
    throw error;
  }
}

function watchedFiles(line: TestLine): string[] {
  const files = orNone(() => filesOf(line));
  const dependencies = files.flatMap((file) => orNone(() => dependenciesOf(parseModule(readText(file)))));
  return [...files, ...dependencies].flatMap(withImports).concat(line.flags.manifest ?? []);
}

export const command = defineCommand({
  operands: "[PATH…]",
  description: `Runs the definitions called test_* in .iris files. A folder stands for the files under it,
and the default is the current folder. A test passes if it gives true or a positive Int and
no assertion fails: assert_eq, assert_neq, assert_gt, assert_gte, assert_lt and assert_lte take
ACTUAL EXPECTED [LABEL]; assert_true and assert_false take VALUE [LABEL]. A definition called
mock_NAME stands in for the host function NAME. Each test has the limits that an application's
call has by default. Exits 1 if a test fails or there is none.`,
  flags: FLAGS,
  examples: ["iris test", "iris test plugins --filter discount --watch"],
  run: (line) =>
    line.flags.watch
      ? watch(() => watchedFiles(line), (signal) => runTests(line, signal), () => orNone(() => filesOf(line)))
      : runTests(line),
});
