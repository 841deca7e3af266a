import { test } from "node:test";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";
import { runCli } from "../support/harness.ts";
import { assertKeeps, fixture, readJson } from "./support.ts";

const identityOf = ({ file, line, column, message }) => [file, line, column, message].join();

function withoutAddedNotes(report, released) {
  if (released.findings === undefined) return report;
  const known = new Set(released.findings.map(identityOf));
  const findings = report.findings.filter((finding) => finding.severity !== "note" || known.has(identityOf(finding)));
  return { ...report, findings };
}

for (const { output, args, status } of readJson("reports.json")) {
  test(`iris ${args.join(" ")} says all that it did`, () => {
    const result = runCli(args, { cwd: fixture("reports") });
    assertEquals(result.status, status, result.stderr);
    const released = readJson("reports", output);
    assertKeeps(withoutAddedNotes(JSON.parse(result.stdout), released), released);
  });
}

for (const [name, output] of [["edited", "program-edited.json"], ["every_kind", "program-every-kind.json"]]) {
  test(`the Program \`${name}\` keeps its JSON and its hash`, async () => {
    await using runtime = createRuntime();
    const program = await (await runtime.loadFile(fixture("reports/forms.iris"))).call(name);
    const released = readJson("reports", output);
    assertKeeps(JSON.parse(JSON.stringify(program)), released);
    assertEquals(program.hash, released.hash);
  });
}
