// What the language service takes after a keystroke in a file of 1,000 lines. The aim is under 100 ms for each.
import { analyse } from "../lib/runtime/editing.ts";
import { HOST, medianNs, rounded, tableHeader, tableRow } from "./measure.ts";
import { firstEditionSection, moduleOf, secondEditionSection } from "./sections.ts";

const LINES = 1000;
const EDITIONS = [
  { edition: 1, text: moduleOf(LINES, firstEditionSection), field: "price0" },
  { edition: 2, text: moduleOf(LINES, secondEditionSection), field: "price" },
] as const;

console.log(`${HOST}, milliseconds\n`);
console.log(tableHeader(["Edition", "Diagnostics", "With a syntax error", "Completing a name", "Completing a field"]));
for (const { edition, text, field } of EDITIONS) {
  const diagnosing = (text: string, errors: number) => async (): Promise<void> => {
    const found = (await analyse(text, { edition })).diagnostics.filter(({ severity }) => severity === "error");
    if (found.length !== errors) throw new Error(`expected ${errors} errors, found ${JSON.stringify(found)}`);
  };
  const completing = (typed: string, wanted: string) => async (): Promise<void> => {
    const { items } = await (await analyse(text + typed, { edition })).complete(text.length + typed.length);
    if (!items.some(({ label }) => label === wanted)) throw new Error(`${wanted} is not offered`);
  };
  const runs = [
    diagnosing(text, 0),
    diagnosing(text.replace("let rate25 tier", "let rate25 (tier"), 1),
    completing("let last = subt", "subtotal49"),
    completing("let last item : Item0 -> Int = item.", field),
  ];
  const cells = [String(edition)];
  for (const run of runs) cells.push(rounded(await medianNs(run) / 1e6));
  console.log(tableRow(cells));
}
