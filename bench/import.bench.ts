// How long a new process takes to import the package as installed from a tarball. The target is under 30 ms.
// Each sample needs a process of its own, which times itself, so mitata has nothing to do here.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { installPacked } from "../scripts/install-copy.mjs";
import { HOST, rounded, tableHeader, tableRow } from "./measure.ts";

const SAMPLES = 31;
const PROBE = `const start = performance.now();
const { createRuntime } = await import("iris-sandbox");
const imported = performance.now();
const value = await (await createRuntime().load("let twice n = 2 * n")).call("twice", [21]);
if (value !== 42) throw new Error("the plugin gave " + value);
const called = performance.now();
console.log(JSON.stringify([imported - start, called - start]));`;

function sample(project: string): number[] {
  const { stdout, stderr, status } = spawnSync(process.execPath, ["run", "probe.js"], {
    cwd: project,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

const project = mkdtempSync(join(tmpdir(), "iris-import-"));
try {
  installPacked(project);
  writeFileSync(join(project, "probe.js"), PROBE);
  // The first run fills the host's code cache, so it is shown apart.
  const first = sample(project);
  const samples = Array.from({ length: SAMPLES }, () => sample(project));
  console.log(tableHeader([`${HOST}, ms`, "First run", "Fastest", `Median of ${SAMPLES}`]));
  for (const [index, title] of ["Import", "Import, load and call"].entries()) {
    const times = samples.map((each) => each[index]).sort((a, b) => a - b);
    console.log(tableRow([title, ...[first[index], times[0], times[SAMPLES >> 1]].map(rounded)]));
  }
} finally {
  rmSync(project, { recursive: true, force: true });
}
