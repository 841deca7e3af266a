// Times programs in edition 2 beside JavaScript that does the same job. A time includes passing the data in and out.
import { deepStrictEqual } from "node:assert";
import { readFileSync } from "node:fs";
import { createRuntime } from "iris-sandbox";
import { geometricMean, HOST, mediansInTurns, rounded, tableHeader, tableRow } from "./measure.ts";
import { LIMITS } from "./peers.ts";

export interface Job {
  /** Of its two files, `NAME.iris` and `NAME.js`, each of which has a `main`. */
  readonly name: string;
  readonly title: string;
  readonly input: unknown;
}

const TURNS = 7;

export async function compareWithJavaScript(folder: URL, jobs: readonly Job[]): Promise<void> {
  await using runtime = createRuntime();
  console.log(tableHeader([`${HOST}, milliseconds`, "iris-sandbox", "JavaScript", "Time against JavaScript"]));
  const ratios: number[] = [];
  for (const { name, title, input } of jobs) {
    const plugin = await runtime.load(readFileSync(new URL(`${name}.iris`, folder), "utf8"), { limits: LIMITS });
    const { main } = await import(new URL(`${name}.js`, folder).href);
    const runs = [() => plugin.callSync("main", [input]), () => main(input)];
    deepStrictEqual(runs[0](), runs[1]());
    const [ours, theirs] = await mediansInTurns(runs, TURNS);
    ratios.push(ours / theirs);
    console.log(tableRow([title, rounded(ours / 1e6), rounded(theirs / 1e6), `${rounded(ours / theirs)}×`]));
  }
  console.log(tableRow(["**Geometric mean**", "", "", `**${rounded(geometricMean(ratios))}×**`]));
}
