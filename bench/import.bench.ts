// How long a new process takes to import the package as installed from a tarball, load a rule and call it, beside the
// same in quickjs-emscripten. Each sample needs a process of its own, which times itself, so mitata has nothing to do.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { installPacked } from "../scripts/install-copy.mjs";
import { root } from "../scripts/tools.mjs";
import { HOST, median, rounded, tableHeader, tableRow } from "./measure.ts";

const SAMPLES = 21;
const PEER = "quickjs-emscripten";
const ORDER = JSON.stringify({ lines: [{ count: 2, price: 21 }, { count: 0, price: 5 }] });
const TOTAL = 42;

const ours = (source: string): [string, string] => [
  'const { createRuntime } = await import("iris-sandbox");',
  `const plugin = await createRuntime().load(${JSON.stringify(source)});
  const value = await plugin.call("total", [${ORDER}]);`,
];

/** For each contender, the code that imports it and the code that gives the rule's value. */
const PROBES: Readonly<Record<string, [string, string]>> = {
  "Edition 2": ours(`edition 2
let total order = order.lines |> List.filter (\\l -> l.count > 0) |> List.map (\\l -> l.count * l.price) |> List.sum`),
  "Edition 1": ours(
    "let total order = fold 0 (+) (map (\\l -> l.count * l.price) (filter (\\l -> l.count > 0) order.lines))",
  ),
  [PEER]: [
    `const { getQuickJS } = await import("${PEER}");`,
    `const context = (await getQuickJS()).newContext();
    const total = "(order) => order.lines.filter((l) => l.count > 0).map((l) => l.count * l.price).reduce((a, b) => a + b)";
    const value = context.getNumber(context.unwrapResult(context.evalCode("(" + total + ')(${ORDER})')));`,
  ],
};

const probeText = ([importing, calling]: [string, string]): string =>
  `const start = performance.now();
  ${importing}
  const imported = performance.now() - start;
  ${calling}
  const called = performance.now() - start;
  console.log(JSON.stringify({ value, imported, called }));`;

function sample(project: string, file: string): { imported: number; called: number } {
  // The peer reads its WebAssembly from a file.
  const args = ["run", ...process.versions.bun ? [] : ["--allow-read"], file];
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { cwd: project, encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  const { value, ...times } = JSON.parse(stdout);
  if (value !== TOTAL) throw new Error(`${file} gave ${value}`);
  return times;
}

const project = mkdtempSync(join(tmpdir(), "iris-import-"));
try {
  installPacked(project);
  symlinkSync(join(root, "node_modules", PEER), join(project, "node_modules", PEER));
  const files = Object.values(PROBES).map((probe, index) => {
    writeFileSync(join(project, `probe-${index}.js`), probeText(probe));
    return `probe-${index}.js`;
  });
  // The first turn fills Deno's code cache, so it is shown apart.
  const [first, ...turns] = Array.from({ length: 1 + SAMPLES }, () => files.map((file) => sample(project, file)));
  const medianOf = (index: number, stage: "imported" | "called"): number =>
    median(turns.map((turn) => turn[index][stage]));
  console.log(tableHeader([`${HOST}, ms`, "Import", "Import, load and call", "First run", `Time against ${PEER}`]));
  for (const [index, name] of Object.keys(PROBES).entries()) {
    const times = [medianOf(index, "imported"), medianOf(index, "called"), first[index].called];
    console.log(
      tableRow([name, ...times.map(rounded), `${rounded(times[1] / medianOf(files.length - 1, "called"))}×`]),
    );
  }
} finally {
  rmSync(project, { recursive: true, force: true });
}
