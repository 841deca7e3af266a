import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { checkFile } from "../../lib/iris/tools/check-file.ts";
import { workspaceOf } from "../../lib/runtime/tooling.ts";
import { createRuntime } from "../../mod.ts";
import { assertEquals, assertStringIncludes } from "../support/assert.ts";
import { assertFails, ROOT, tempFolder } from "../support/harness.ts";
import { readCases } from "./cases.ts";

const FOLDER = join(ROOT, "tests/check/cases");
const place = ({ line, column, severity, code }) => `${line}:${column} ${severity} ${code}`;

for (const file of readdirSync(FOLDER)) {
  describe(`check/${file}`, () => {
    for (const { title, source, marks } of readCases(join(FOLDER, file))) {
      test(title, async () => {
        using folder = tempFolder();
        const path = join(folder.path, "case.iris");
        writeFileSync(path, source);
        await using runtime = createRuntime();
        const wantsNotes = marks.some(({ severity }) => severity === "note") || file === "costs.txt";
        const findings = (await checkFile(workspaceOf(runtime), path)).filter(({ severity, code }) =>
          severity !== "note" || (wantsNotes && (code !== "Edition" || file === "traps.txt"))
        );
        assertEquals(
          findings.map(place),
          marks.map(place),
          findings.map((f) => `${place(f)}: ${f.message}`).join("\n") || "none",
        );
        marks.forEach(({ words }, index) => assertStringIncludes(findings[index].message, words));

        // The engine has the last word: an error must really happen, and what is sound must really run.
        const run = async () => await (await runtime.loadFile(path)).call("main");
        const error = marks.find(({ severity }) => severity === "error");
        if (error) await assertFails(run, error.code);
        else if (file.endsWith("sound.txt")) await run();
      });
    }
  });
}
